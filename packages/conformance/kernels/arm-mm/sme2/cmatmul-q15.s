// kernel(c, a, b, m, n, k), by outer products of pairs of halfwords, each a complex number.
// ZA0 sums re × re - im × im, and ZA1 sums the products with b's parts swapped.

        .include "../sme/tiles.inc"

        .macro  multiply                        // the bytes in a row of a or b
        lsl     x13, x5, #2
        madd    x11, x9, x13, x2                // the real parts
        ptrue   p3.s
        not     p4.b, p2/z, p3.b                // and the imaginary ones
        mov     x10, #0                         // the bytes of k that are done
5:      whilelo p0.b, x10, x13
        load_rows za2, x1, x13, x7
        load_rows za3, x11, x13, x8
        mov     w12, #0
6:      mova    z1.s, p2/m, za2v.s[w12, 0]
        mova    z2.s, p2/m, za3v.s[w12, 0]
        smopa   za0.s, p3/m, p3/m, z1.h, z2.h
        smops   za0.s, p4/m, p4/m, z1.h, z2.h
        revh    z2.s, p2/m, z2.s
        smopa   za1.s, p2/m, p2/m, z1.h, z2.h
        add     x10, x10, #4
        add     w12, w12, #1
        cmp     x10, x13
        ccmp    x12, x6, #2, lo
        b.lo    6b
        cmp     x10, x13
        b.lo    5b
        mov     w12, #0                         // packs each row of results into ZA0
7:      mova    z1.s, p2/m, za0h.s[w12, 0]
        mova    z2.s, p2/m, za1h.s[w12, 0]
        sqrshrnb z0.h, z1.s, #15
        sqrshrnt z0.h, z2.s, #15
        mova    za0h.s[w12, 0], p2/m, z0.s
        add     w12, w12, #1
        cmp     x12, x7
        b.lo    7b
        .endm

        .global kernel
kernel: for_each_tile multiply, 2
        ret
