// kernel(c, a, b, m, n, k), with a lane for each step of k.

        .include "q15.inc"

        .global kernel
kernel: ptrue   p1.s
row:    mov     x9, x2                          // walks through the rows of b
        mov     x10, x4
column: mov     z0.s, #0
        mov     z1.s, #0
        mov     x11, #0
        whilelo p0.s, x11, x5
depth:  ld1w    {z2.s}, p0/z, [x1, x11, lsl #2]
        ld1w    {z4.s}, p0/z, [x9, x11, lsl #2]
        unpack  z2.s, z3.s
        unpack  z4.s, z5.s
        mla     z0.s, p0/m, z2.s, z4.s
        mls     z0.s, p0/m, z3.s, z5.s
        mla     z1.s, p0/m, z2.s, z5.s
        mla     z1.s, p0/m, z3.s, z4.s
        incw    x11
        whilelo p0.s, x11, x5
        b.first depth
        .irp    part, 0, 1
        uaddv   d\part, p1, z\part\().s
        to_q15  z\part\().s
        str     h\part, [x0], #2
        .endr
        add     x9, x9, x5, lsl #2
        subs    x10, x10, #1
        b.ne    column
        add     x1, x1, x5, lsl #2
        subs    x3, x3, #1
        b.ne    row
        ret
