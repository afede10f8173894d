// kernel(c, a, b, m, n, k), two vectors of k at a time into a pair of ZA vectors. UNSIGNED says that a is unsigned.

        .global kernel
kernel: smstart
        ptrue   p1.s
        mov     w8, #0
row:    mov     x9, x2                          // walks through the rows of b
        mov     x10, x4
column: zero    {za}
        mov     x11, #0
        whilelo pn8.b, x11, x5, vlx2
depth:  ld1b    {z0.b, z1.b}, pn8/z, [x1, x11]
        ld1b    {z2.b, z3.b}, pn8/z, [x9, x11]
        .if     UNSIGNED
        usdot   za.s[w8, 0, vgx2], {z0.b, z1.b}, {z2.b, z3.b}
        .else
        sdot    za.s[w8, 0, vgx2], {z0.b, z1.b}, {z2.b, z3.b}
        .endif
        addvl   x11, x11, #2
        whilelo pn8.b, x11, x5, vlx2
        b.first depth
        mova    {z0.d, z1.d}, za.d[w8, 0, vgx2]
        add     z0.s, z0.s, z1.s
        uaddv   d0, p1, z0.s
        str     s0, [x0], #4
        add     x9, x9, x5
        subs    x10, x10, #1
        b.ne    column
        add     x1, x1, x5
        subs    x3, x3, #1
        b.ne    row
        smstop
        ret
