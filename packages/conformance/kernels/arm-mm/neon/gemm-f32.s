// kernel(c, a, b, m, n, k), four columns at a time and then singly.

// `part` is as much of v2 as holds `count` floats.
        .macro  columns part, count
        movi    v0.4s, #0
        mov     x11, x9
        mov     x12, #0
1:      ldr     s1, [x1, x12, lsl #2]
        ldr     \part, [x11]
        fmla    v0.4s, v2.4s, v1.s[0]
        add     x11, x11, x4, lsl #2
        add     x12, x12, #1
        cmp     x12, x5
        b.lo    1b
        mov     v2.16b, v0.16b
        str     \part, [x0], #4 * \count
        add     x9, x9, #4 * \count
        sub     x10, x10, #\count
        .endm

        .global kernel
kernel:
row:    mov     x9, x2
        mov     x10, x4
four:   cmp     x10, #4
        b.lo    one
        columns q2, 4
        b       four
one:    cbz     x10, next
        columns s2, 1
        b       one
next:   add     x1, x1, x5, lsl #2
        subs    x3, x3, #1
        b.ne    row
        ret
