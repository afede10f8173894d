// kernel(y, x, parameters, n), two vectors at a time.

        .global kernel
kernel: smstart sm                              // multiplier
        ptrue   p1.s
        ld1rw   {z2.s}, p1/z, [x2]
        ld1rw   {z3.s}, p1/z, [x2, #4]          // shift
        ld1rw   {z4.s}, p1/z, [x2, #8]          // zero point
        neg     z3.s, p1/m, z3.s
        mov     z5.s, #-128
        mov     z6.s, #127
        mov     x9, #0
next:   whilelo pn8.s, x9, x3, vlx2
        ld1w    {z0.s, z1.s}, pn8/z, [x1, x9, lsl #2]
        sqrdmulh z0.s, z0.s, z2.s
        sqrdmulh z1.s, z1.s, z2.s
        srshl   z0.s, p1/m, z0.s, z3.s
        srshl   z1.s, p1/m, z1.s, z3.s
        add     {z0.s, z1.s}, {z0.s, z1.s}, z4.s
        sclamp  {z0.s, z1.s}, z5.s, z6.s
        uzp1    z0.h, z0.h, z1.h
        whilelo p0.h, x9, x3
        st1b    {z0.h}, p0, [x0, x9]
        inch    x9
        cmp     x9, x3
        b.lo    next
        smstop  sm
        ret
