// kernel(c, a, b, m, n, k), by dot products of 16 bytes. UNSIGNED says that a is unsigned.

        .macro  accumulate
        .if     UNSIGNED
        usdot   v0.4s, v1.16b, v2.16b
        .else
        sdot    v0.4s, v1.16b, v2.16b
        .endif
        .endm

        .global kernel
kernel:
row:    mov     x9, x2                          // walks through all of b
        mov     x10, x4
column: mov     x11, x1
        movi    v0.4s, #0
        lsr     x12, x5, #4
        cbz     x12, tail
vector: ldr     q1, [x11], #16
        ldr     q2, [x9], #16
        accumulate
        subs    x12, x12, #1
        b.ne    vector
tail:   ands    x12, x5, #15
        b.eq    sum
byte:   ldr     b1, [x11], #1                   // clears the other lanes
        ldr     b2, [x9], #1
        accumulate
        subs    x12, x12, #1
        b.ne    byte
sum:    addv    s0, v0.4s
        str     s0, [x0], #4
        subs    x10, x10, #1
        b.ne    column
        add     x1, x1, x5
        subs    x3, x3, #1
        b.ne    row
        ret
