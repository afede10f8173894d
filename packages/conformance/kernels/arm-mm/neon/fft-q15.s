// kernel(y, x, w, n). Each stage reads what the one before wrote, four butterflies at a time if it has four.

// From a in v0 and v1, b in v2 and v3, and w in v4 and v5, to the sum in v16 and v17 and the difference in v18 and v19.
        .macro  butterflies
        smull   v6.4s, v2.4h, v4.4h
        smlsl   v6.4s, v3.4h, v5.4h
        smull   v7.4s, v2.4h, v5.4h
        smlal   v7.4s, v3.4h, v4.4h
        sqrshrn v6.4h, v6.4s, #15
        sqrshrn v7.4h, v7.4s, #15
        shadd   v16.4h, v0.4h, v6.4h
        shadd   v17.4h, v1.4h, v7.4h
        shsub   v18.4h, v0.4h, v6.4h
        shsub   v19.4h, v1.4h, v7.4h
        .endm

        .global kernel
kernel: lsr     x9, x3, #1                      // halves at each stage
stage:  mov     x10, x0                         // the sums
        add     x11, x0, x3, lsl #1             // the differences
        lsr     x12, x3, #1
        cmp     x12, #4
        b.lo    one
four:   ld4     {v0.4h, v1.4h, v2.4h, v3.4h}, [x1], #32
        ld2     {v4.4h, v5.4h}, [x2], #16
        butterflies
        st2     {v16.4h, v17.4h}, [x10], #16
        st2     {v18.4h, v19.4h}, [x11], #16
        subs    x12, x12, #4
        b.ne    four
        b       next
one:    ld4     {v0.h, v1.h, v2.h, v3.h}[0], [x1], #8
        ld2     {v4.h, v5.h}[0], [x2], #4
        butterflies
        st2     {v16.h, v17.h}[0], [x10], #4
        st2     {v18.h, v19.h}[0], [x11], #4
        subs    x12, x12, #1
        b.ne    one
next:   mov     x1, x0
        mov     x0, x11
        lsr     x9, x9, #1
        cbnz    x9, stage
        ret
