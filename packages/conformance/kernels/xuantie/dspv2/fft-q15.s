// kernel(y, x, w, n). Each stage reads what the one before wrote.

        .macro  to_q15 part
        asri.s32.r \part, \part, 15
        clipi.s32 \part, \part, 16
        .endm

        .global kernel
kernel: lsri    t0, a3, 1                       // halves at each stage
stage:  mov     t1, a0                          // the sums
        ixh     t2, a0, a3                      // the differences
        lsri    t3, a3, 1
butterfly:
        ldbi.w  t4, (a1)
        ldbi.w  t5, (a1)
        ldbi.w  t6, (a2)
        mulcs.s16 t7, t5, t6
        mulcax.s16.s t8, t5, t6
        to_q15  t7
        to_q15  t8
        ins     t7, t8, 31, 16
        paddh.s16 t5, t4, t7
        psubh.s16 t6, t4, t7
        stbi.w  t5, (t1)
        stbi.w  t6, (t2)
        bnezad  t3, butterfly
        mov     a1, a0
        mov     a0, t2
        lsri    t0, t0, 1
        bnez    t0, stage
        rts
