// kernel(c, a, b, m, n, k), with a lane for each column.

        .global kernel
kernel:
row:    mov     x9, #0
        whilelo p0.s, x9, x4
columns:
        mov     z0.s, #0
        mov     x10, x1
        mov     x11, x2
        mov     x12, x5
depth:  ld1rw   {z1.s}, p0/z, [x10]
        ld1w    {z2.s}, p0/z, [x11, x9, lsl #2]
        fmla    z0.s, p0/m, z1.s, z2.s
        add     x10, x10, #4
        add     x11, x11, x4, lsl #2
        subs    x12, x12, #1
        b.ne    depth
        st1w    {z0.s}, p0, [x0, x9, lsl #2]
        incw    x9
        whilelo p0.s, x9, x4
        b.first columns
        add     x0, x0, x4, lsl #2
        mov     x1, x10
        subs    x3, x3, #1
        b.ne    row
        ret
