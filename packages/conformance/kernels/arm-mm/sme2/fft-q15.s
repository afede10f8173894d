// kernel(y, x, w, n), with a word for each butterfly. Each stage reads what the one before wrote.
// One two-way dot product gives both parts of t: b with w conjugated, and b with w's parts swapped.

        .global kernel
kernel: smstart                                 // the imaginary parts
        mov     w8, #0
        ptrue   p2.b
        ptrue   p3.s
        not     p3.b, p2/z, p3.b
        lsr     x4, x3, #1                      // the butterflies in a stage
        mov     x9, x4                          // halves at each stage
stage:  add     x11, x0, x4, lsl #2             // the differences
        mov     x10, #0
        whilelo p0.s, x10, x4
butterflies:
        ld2w    {z1.s, z2.s}, p0/z, [x1]
        ld1w    {z4.s}, p0/z, [x2, x10, lsl #2]
        revh    z5.s, p2/m, z4.s
        neg     z4.h, p3/m, z4.h
        zero    {za}
        sdot    za.s[w8, 0, vgx2], {z4.h, z5.h}, z2.h
        mova    {z6.d, z7.d}, za.d[w8, 0, vgx2]
        sqrshrnb z2.h, z6.s, #15
        sqrshrnt z2.h, z7.s, #15
        mov     z0.d, z1.d
        shadd   z0.h, p2/m, z0.h, z2.h
        shsub   z1.h, p2/m, z1.h, z2.h
        st1w    {z0.s}, p0, [x0, x10, lsl #2]
        st1w    {z1.s}, p0, [x11, x10, lsl #2]
        addvl   x1, x1, #2
        incw    x10
        whilelo p0.s, x10, x4
        b.first butterflies
        mov     x1, x0
        add     x0, x11, x4, lsl #2
        add     x2, x2, x4, lsl #2
        lsr     x9, x9, #1
        cbnz    x9, stage
        smstop
        ret
