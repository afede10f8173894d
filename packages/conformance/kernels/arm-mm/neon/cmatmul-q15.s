// kernel(c, a, b, m, n, k). LD2 parts four complex numbers into their real and imaginary halves.

        .macro  accumulate
        smlal   v0.4s, v2.4h, v4.4h
        smlsl   v0.4s, v3.4h, v5.4h
        smlal   v1.4s, v2.4h, v5.4h
        smlal   v1.4s, v3.4h, v4.4h
        .endm

        .global kernel
kernel:
row:    mov     x9, x2                          // walks through all of b
        mov     x10, x4
column: mov     x11, x1
        movi    v0.4s, #0
        movi    v1.4s, #0
        lsr     x12, x5, #2
        cbz     x12, tail
four:   ld2     {v2.4h, v3.4h}, [x11], #16
        ld2     {v4.4h, v5.4h}, [x9], #16
        accumulate
        subs    x12, x12, #1
        b.ne    four
tail:   ands    x12, x5, #3
        b.eq    sum
        movi    v2.4h, #0
        movi    v3.4h, #0
one:    ld2     {v2.h, v3.h}[0], [x11], #4
        ld2     {v4.h, v5.h}[0], [x9], #4
        accumulate
        subs    x12, x12, #1
        b.ne    one
sum:    addp    v0.4s, v0.4s, v1.4s
        addp    v0.4s, v0.4s, v0.4s
        sqrshrn v0.4h, v0.4s, #15
        str     s0, [x0], #4
        subs    x10, x10, #1
        b.ne    column
        add     x1, x1, x5, lsl #2
        subs    x3, x3, #1
        b.ne    row
        ret
