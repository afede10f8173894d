// kernel(y, x, weights, h, w), with a lane for each pixel of a row.

        .global kernel
kernel:
row:    mov     x9, #0
        whilelo p0.s, x9, x4
pixels: mov     z0.s, #0                        // to the start of the window's next row
        mov     x10, x1
        .irp    dy, 0, 1, 2
        .irp    dx, 0, 1, 2
        ld1sb   {z1.s}, p0/z, [x10, x9]
        ld1rsb  {z2.s}, p0/z, [x2, #3 * \dy + \dx]
        mla     z0.s, p0/m, z1.s, z2.s
        add     x10, x10, #1
        .endr
        add     x10, x10, x4
        sub     x10, x10, #1
        .endr
        st1w    {z0.s}, p0, [x0, x9, lsl #2]
        incw    x9
        whilelo p0.s, x9, x4
        b.first pixels
        add     x0, x0, x4, lsl #2
        add     x1, x1, x4
        add     x1, x1, #2
        subs    x3, x3, #1
        b.ne    row
        ret
