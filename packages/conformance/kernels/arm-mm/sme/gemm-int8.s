// kernel(c, a, b, m, n, k), by outer products of four bytes. UNSIGNED says that a is unsigned.

        .include "tiles.inc"

        .macro  multiply                        // the bytes of k that are done
        madd    x11, x9, x5, x2
        mov     x10, #0
5:      whilelo p0.b, x10, x5
        load_rows za1, x1, x5, x7
        load_rows za2, x11, x5, x8
        mov     w12, #0
6:      mova    z1.s, p2/m, za1v.s[w12, 0]
        mova    z2.s, p2/m, za2v.s[w12, 0]
        .if     UNSIGNED
        usmopa  za0.s, p2/m, p2/m, z1.b, z2.b
        .else
        smopa   za0.s, p2/m, p2/m, z1.b, z2.b
        .endif
        add     x10, x10, #4
        add     w12, w12, #1
        cmp     x10, x5
        ccmp    x12, x6, #2, lo
        b.lo    6b
        cmp     x10, x5
        b.lo    5b
        .endm

        .global kernel
kernel: for_each_tile multiply, 0
        ret
