// kernel(c, a, b, m, n, k), with two vectors of columns in a pair of ZA vectors.

        .global kernel
kernel: smstart
        ptrue   p1.s
        mov     w8, #0
row:    mov     x9, #0
        whilelo pn8.s, x9, x4, vlx2
columns:
        zero    {za}
        mov     x10, x1
        mov     x11, x2
        mov     x12, x5
depth:  ld1rw   {z2.s}, p1/z, [x10]
        ld1w    {z0.s, z1.s}, pn8/z, [x11, x9, lsl #2]
        fmla    za.s[w8, 0, vgx2], {z0.s, z1.s}, z2.s
        add     x10, x10, #4
        add     x11, x11, x4, lsl #2
        subs    x12, x12, #1
        b.ne    depth
        mova    {z0.d, z1.d}, za.d[w8, 0, vgx2]
        st1w    {z0.s, z1.s}, pn8, [x0, x9, lsl #2]
        incw    x9, all, mul #2
        whilelo pn8.s, x9, x4, vlx2
        b.first columns
        add     x0, x0, x4, lsl #2
        mov     x1, x10
        subs    x3, x3, #1
        b.ne    row
        smstop
        ret
