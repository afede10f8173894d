// kernel(c, a, b, m, n, k), for any vector length. UNSIGNED says that a is unsigned.

        .global kernel
kernel: ptrue   p1.s
row:    mov     x9, x2                          // walks through the rows of b
        mov     x10, x4
column: mov     z0.s, #0
        mov     x11, #0
        whilelo p0.b, x11, x5
depth:  ld1b    {z1.b}, p0/z, [x1, x11]
        ld1b    {z2.b}, p0/z, [x9, x11]
        .if     UNSIGNED
        usdot   z0.s, z1.b, z2.b
        .else
        sdot    z0.s, z1.b, z2.b
        .endif
        incb    x11
        whilelo p0.b, x11, x5
        b.first depth
        uaddv   d0, p1, z0.s
        str     s0, [x0], #4
        add     x9, x9, x5
        subs    x10, x10, #1
        b.ne    column
        add     x1, x1, x5
        subs    x3, x3, #1
        b.ne    row
        ret
