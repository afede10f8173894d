// kernel(y, x, parameters, n)

        .global kernel
kernel: ld.w    t0, (a2, 0)                     // multiplier
        ld.w    t1, (a2, 4)                     // shift
        ld.w    t2, (a2, 8)                     // zero point
next:   ldbi.w  t3, (a1)
        rmul.s32.rh t3, t3, t0
        asr.s32.r t3, t3, t1
        add.s32.s t3, t3, t2
        clipi.s32 t3, t3, 8
        stbi.b  t3, (a0)
        bnezad  a3, next
        rts
