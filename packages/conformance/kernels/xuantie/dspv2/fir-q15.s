// kernel(y, x, h, n, taps), two taps at a time.

        .global kernel
kernel: ld.w    t0, (sp, 0)
output: mov     t1, a1
        mov     t2, a2
        movi    t3, 0
        lsri    t4, t0, 1
        bez     t4, odd
pair:   ldbi.w  t5, (t1)
        ldbi.w  t6, (t2)
        mulaca.s16.s t3, t5, t6
        bnezad  t4, pair
odd:    andi    t4, t0, 1
        bez     t4, store
        ld.h    t5, (t1, 0)
        ld.h    t6, (t2, 0)
        mulaca.s16.s t3, t5, t6
store:  asri.s32.r t3, t3, 15
        clipi.s32 t3, t3, 16
        stbi.h  t3, (a0)
        addi    a1, 2
        bnezad  a3, output
        rts
