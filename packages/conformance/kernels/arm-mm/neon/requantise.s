// kernel(y, x, parameters, n), four at a time and then singly.

        .macro  requantise from, to, count
        ldr     \from, [x1], #4 * \count
        sqrdmulh v0.4s, v0.4s, v1.4s
        srshl   v0.4s, v0.4s, v2.4s
        sqadd   v0.4s, v0.4s, v3.4s
        sqxtn   v0.4h, v0.4s
        sqxtn   v0.8b, v0.8h
        str     \to, [x0], #\count
        sub     x3, x3, #\count
        .endm

        .global kernel
kernel: ld3r    {v1.4s, v2.4s, v3.4s}, [x2]     // multiplier, shift, zero point
        neg     v2.4s, v2.4s
four:   cmp     x3, #4
        b.lo    one
        requantise q0, s0, 4
        b       four
one:    cbz     x3, done
        requantise s0, b0, 1
        b       one
done:   ret
