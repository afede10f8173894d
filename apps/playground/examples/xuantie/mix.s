// Mixes two Q15 signals: mixed = 0.75 * voice + music.
// Run it to see which lanes saturate, and on which line.

        .global main
main:   lrw     r0, voice
        lrw     r1, music
        lrw     r2, mixed
        movi    r3, 0x6000              // 0.75
        vdupg.16 vr2, r3
        movi    r3, 2                   // vectors of eight samples

next:   vldmu.16 vr0-vr0, (r0)
        vldmu.16 vr1-vr1, (r1)
        vrmulh.s16.rs vr3, vr0, vr2
        vadd.s16.s vr4, vr3, vr1
        vstmu.16 vr4-vr4, (r2)
        bnezad  r3, next

        movi    r0, 0
        rts

        .data
voice:  .short  0, 4000, 8000, 4000, 0, -4000, -8000, -4000
        .short  0, 16000, 32000, 16000, 0, -16000, -32000, -16000
music:  .short  100, 200, 300, 400, 500, 600, 700, 800
        .short  9000, 9000, 9000, 9000, -9000, -9000, -9000, -9000
mixed:  .zero   32
