// Mixes two Q15 signals: mixed = 0.75 * voice + music.
// Run it to see which lanes saturate, and on which line.

        .global main
main:   adr     x0, voice
        adr     x1, music
        adr     x2, mixed
        mov     x3, #16                 // samples
        movi    v2.8h, #0x60, lsl #8    // 0.75

next:   ldr     q0, [x0], #16
        ldr     q1, [x1], #16
        sqrdmulh v3.8h, v0.8h, v2.8h
        sqadd   v4.8h, v3.8h, v1.8h
        str     q4, [x2], #16
        subs    x3, x3, #8
        b.ne    next

        mov     w0, #0
        ret

        .data
voice:  .hword  0, 4000, 8000, 4000, 0, -4000, -8000, -4000
        .hword  0, 16000, 32000, 16000, 0, -16000, -32000, -16000
music:  .hword  100, 200, 300, 400, 500, 600, 700, 800
        .hword  9000, 9000, 9000, 9000, -9000, -9000, -9000, -9000
mixed:  .zero   32
