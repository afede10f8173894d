// kernel(c, a, b, m, n, k). A complex number is one word, and each part of a product one instruction.

        .macro  store_q15 sum
        asri.s32.r \sum, \sum, 15
        clipi.s32 \sum, \sum, 16
        stbi.h  \sum, (a0)
        .endm

        .global kernel
kernel:
row:    mov     t4, a2                          // walks through all of b
        ld.w    t5, (sp, 0)
column: mov     t6, a1
        ld.w    t7, (sp, 4)
        movi    t0, 0
        movi    t1, 0
depth:  ldbi.w  t2, (t6)
        ldbi.w  t3, (t4)
        mulcs.s16 t8, t2, t3
        addu    t0, t8
        mulacax.s16.s t1, t2, t3
        bnezad  t7, depth
        store_q15 t0
        store_q15 t1
        bnezad  t5, column
        mov     a1, t6
        bnezad  a3, row
        rts
