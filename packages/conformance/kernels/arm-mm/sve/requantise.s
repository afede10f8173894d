// kernel(y, x, parameters, n). SVE has no rounding multiply, so this works in 64-bit lanes.

        .global kernel
kernel: ptrue   p1.d                            // multiplier
        ld1rsw  {z1.d}, p1/z, [x2]
        ld1rsw  {z2.d}, p1/z, [x2, #4]          // shift
        ld1rsw  {z3.d}, p1/z, [x2, #8]          // zero point
        sub     z2.d, z2.d, #1
        mov     x9, #0
        whilelo p0.d, x9, x3
next:   ld1sw   {z0.d}, p0/z, [x1, x9, lsl #2]  // each shift stops one bit short, to round
        mul     z0.d, p0/m, z0.d, z1.d
        asr     z0.d, z0.d, #30
        add     z0.d, z0.d, #1
        asr     z0.d, z0.d, #1
        asr     z0.d, p0/m, z0.d, z2.d
        add     z0.d, z0.d, #1
        asr     z0.d, z0.d, #1
        add     z0.d, z0.d, z3.d
        smin    z0.d, z0.d, #127
        smax    z0.d, z0.d, #-128
        st1b    {z0.d}, p0, [x0, x9]
        incd    x9
        whilelo p0.d, x9, x3
        b.first next
        ret
