// kernel(y, x, weights, h, w). SMLAL sums the even pixels in one ZA vector and the odd ones in the next.

        .global kernel
kernel: smstart
        mov     w8, #0
        mov     w12, #0
        ptrue   p1.s
row:    mov     x9, #0
        whilelo p0.h, x9, x4
pixels: zero    {za}                            // to the start of the window's next row
        mov     x10, x1
        .irp    dy, 0, 1, 2
        .irp    dx, 0, 1, 2
        ld1sb   {z1.h}, p0/z, [x10, x9]
        ld1rsb  {z2.h}, p0/z, [x2, #3 * \dy + \dx]
        smlal   za.s[w8, 0:1], z1.h, z2.h
        add     x10, x10, #1
        .endr
        add     x10, x10, x4
        sub     x10, x10, #1
        .endr
        mova    z2.s, p1/m, za0h.s[w12, 0]
        mova    z3.s, p1/m, za1h.s[w12, 0]
        zip1    z0.s, z2.s, z3.s
        zip2    z1.s, z2.s, z3.s
        whilelo pn8.s, x9, x4, vlx2
        st1w    {z0.s, z1.s}, pn8, [x0, x9, lsl #2]
        inch    x9
        whilelo p0.h, x9, x4
        b.first pixels
        add     x0, x0, x4, lsl #2
        add     x1, x1, x4
        add     x1, x1, #2
        subs    x3, x3, #1
        b.ne    row
        smstop
        ret
