// kernel(c, a, b, m, n, k), in 2 × 2 blocks. An odd last row or column is paired with itself.
// UNSIGNED says that a is unsigned.

// Loads from two rows of a and two of b, into lanes 0 and `second` of type `lane`.
        .macro  accumulate lane, second, bytes
        ld1     {v1.\lane}[0], [x11], #\bytes
        ld1     {v1.\lane}[\second], [x12], #\bytes
        ld1     {v2.\lane}[0], [x9], #\bytes
        ld1     {v2.\lane}[\second], [x13], #\bytes
        .if     UNSIGNED
        usmmla  v0.4s, v1.16b, v2.16b
        .else
        smmla   v0.4s, v1.16b, v2.16b
        .endif
        .endm

        .global kernel
kernel:
rows:   cmp     x3, #1                          // from the first row of a to the second
        csel    x6, x5, xzr, gt
        csel    x7, x4, xzr, gt                 // and the same in c
        mov     x9, x2
        mov     x10, x4
columns:
        cmp     x10, #1
        csel    x13, x5, xzr, gt
        add     x13, x9, x13
        mov     x11, x1
        add     x12, x1, x6
        movi    v0.4s, #0
        lsr     x14, x5, #3
        cbz     x14, tail
eight:  accumulate d, 1, 8
        subs    x14, x14, #1
        b.ne    eight
tail:   ands    x14, x5, #7
        b.eq    store
        movi    v1.4s, #0
byte:   accumulate b, 8, 1
        subs    x14, x14, #1
        b.ne    byte
store:  add     x15, x0, x7, lsl #2
        st1     {v0.s}[0], [x0], #4
        st1     {v0.s}[2], [x15], #4
        subs    x10, x10, #2
        b.lt    next
        st1     {v0.s}[1], [x0], #4
        st1     {v0.s}[3], [x15], #4
        mov     x9, x13
        b.gt    columns
next:   mov     x0, x15
        mov     x1, x12
        subs    x3, x3, #2
        b.gt    rows
        ret
