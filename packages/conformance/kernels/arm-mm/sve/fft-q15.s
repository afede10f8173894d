// kernel(y, x, w, n), with a lane for each butterfly. Each stage reads what the one before wrote.

        .include "q15.inc"

// Stores (a `combine` t) >> 1, from a in z0 and z16, and t in z6 and z7.
        .macro  halve combine, to
        \combine z2.s, z0.s, z6.s
        \combine z3.s, z16.s, z7.s
        asr     z2.s, z2.s, #1
        asr     z3.s, z3.s, #1
        trn1    z2.h, z2.h, z3.h
        st1w    {z2.s}, p0, [\to, x10, lsl #2]
        .endm

        .global kernel
kernel: lsr     x4, x3, #1                      // the butterflies in a stage
        mov     x9, x4                          // halves at each stage
stage:  add     x11, x0, x4, lsl #2             // the differences
        mov     x10, #0
        whilelo p0.s, x10, x4
butterflies:
        ld2w    {z0.s, z1.s}, p0/z, [x1]
        ld1w    {z4.s}, p0/z, [x2, x10, lsl #2]
        unpack  z0.s, z16.s
        unpack  z1.s, z17.s
        unpack  z4.s, z5.s
        mov     z6.s, #0
        mov     z7.s, #0
        mla     z6.s, p0/m, z1.s, z4.s
        mls     z6.s, p0/m, z17.s, z5.s
        mla     z7.s, p0/m, z1.s, z5.s
        mla     z7.s, p0/m, z17.s, z4.s
        to_q15  z6.s
        to_q15  z7.s
        halve   add, x0
        halve   sub, x11
        addvl   x1, x1, #2
        incw    x10
        whilelo p0.s, x10, x4
        b.first butterflies
        mov     x1, x0
        add     x0, x11, x4, lsl #2
        add     x2, x2, x4, lsl #2
        lsr     x9, x9, #1
        cbnz    x9, stage
        ret
