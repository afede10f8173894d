// kernel(y, x, h, n, taps), eight outputs at a time and then singly.

// `part` is as much of v2 as holds `count` samples.
        .macro  filter part, count
        movi    v0.4s, #0
        movi    v1.4s, #0
        mov     x9, #0
1:      ldr     \part, [x1, x9]
        ldr     h3, [x2, x9]
        smlal   v0.4s, v2.4h, v3.h[0]
        smlal2  v1.4s, v2.8h, v3.h[0]
        add     x9, x9, #2
        cmp     x9, x4, lsl #1
        b.lo    1b
        sqrshrn v2.4h, v0.4s, #15
        sqrshrn2 v2.8h, v1.4s, #15
        str     \part, [x0], #2 * \count
        add     x1, x1, #2 * \count
        sub     x3, x3, #\count
        .endm

        .global kernel
kernel: cmp     x3, #8
        b.lo    one
        filter  q2, 8
        b       kernel
one:    cbz     x3, done
        filter  h2, 1
        b       one
done:   ret
