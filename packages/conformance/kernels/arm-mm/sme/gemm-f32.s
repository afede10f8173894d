// kernel(c, a, b, m, n, k), by one outer product for each k.

        .include "tiles.inc"

        .macro  multiply                        // this row of b
        mov     x11, x2
        lsl     x13, x5, #2                     // the bytes in a row of a
        mov     x10, #0                         // and those of them that are done
5:      whilelo p0.b, x10, x13
        load_rows za1, x1, x13, x7
        mov     w12, #0
6:      mova    z1.s, p2/m, za1v.s[w12, 0]
        ld1w    {z2.s}, p1/z, [x11, x9, lsl #2]
        fmopa   za0.s, p2/m, p1/m, z1.s, z2.s
        add     x11, x11, x4, lsl #2
        add     x10, x10, #4
        add     w12, w12, #1
        cmp     x10, x13
        ccmp    x12, x6, #2, lo
        b.lo    6b
        cmp     x10, x13
        b.lo    5b
        .endm

        .global kernel
kernel: for_each_tile multiply, 2
        ret
