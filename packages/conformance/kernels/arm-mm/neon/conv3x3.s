// kernel(y, x, weights, h, w), eight pixels at a time and then singly.

// Leaves the sums in v0 and v1, having loaded pixels into `part`, which is some of v2.
        .macro  convolve part, count
        movi    v0.4s, #0
        movi    v1.4s, #0
        mov     x10, x1
        mov     x11, x2
        .rept   3
        .irp    dx, 0, 1, 2
        ldur    \part, [x10, #\dx]
        ld1r    {v3.8b}, [x11], #1
        smull   v2.8h, v2.8b, v3.8b
        saddw   v0.4s, v0.4s, v2.4h
        saddw2  v1.4s, v1.4s, v2.8h
        .endr
        add     x10, x10, x5
        .endr
        add     x1, x1, #\count
        sub     x9, x9, #\count
        .endm

        .global kernel
kernel: add     x5, x4, #2                      // the bytes in a row of x
row:    mov     x9, x4
eight:  cmp     x9, #8
        b.lo    one
        convolve d2, 8
        stp     q0, q1, [x0], #32
        b       eight
one:    cbz     x9, next
        convolve b2, 1
        str     s0, [x0], #4
        b       one
next:   add     x1, x1, #2
        subs    x3, x3, #1
        b.ne    row
        ret
