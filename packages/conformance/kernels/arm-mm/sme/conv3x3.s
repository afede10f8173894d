// kernel(y, x, weights, h, w). Each outer product adds a weight times a run of pixels to row 0 of a tile.
// Only the first byte of each word is active.

        .global kernel
kernel: smstart
        mov     w12, #0
row:    mov     x9, #0
        whilelo p0.s, x9, x4
pixels: zero    {za}                            // to the start of the window's next row
        mov     x10, x1
        .irp    dy, 0, 1, 2
        .irp    dx, 0, 1, 2
        ld1b    {z1.s}, p0/z, [x10, x9]
        ld1rb   {z2.s}, p0/z, [x2, #3 * \dy + \dx]
        smopa   za0.s, p0/m, p0/m, z2.b, z1.b
        add     x10, x10, #1
        .endr
        add     x10, x10, x4
        sub     x10, x10, #1
        .endr
        st1w    {za0h.s[w12, 0]}, p0, [x0, x9, lsl #2]
        incw    x9
        whilelo p0.s, x9, x4
        b.first pixels
        add     x0, x0, x4, lsl #2
        add     x1, x1, x4
        add     x1, x1, #2
        subs    x3, x3, #1
        b.ne    row
        smstop
        ret
