// kernel(c, a, b, m, n, k). UNSIGNED says that a is unsigned: it is then moved down by 128, and 128 × Σ b put back.

        .include "strip.inc"

        .global kernel
kernel: vmovi.8 vr3, 128
row:    mov     t4, a2                          // walks through all of b
        ld.w    t5, (sp, 0)
column: mov     t6, a1
        ld.w    t7, (sp, 4)
        vmovi.8 vr0, 0
        vmovi.8 vr4, 0
depth:  strip   t7, 16                          // the other lanes are cleared
        vldx.8  vr1, (t6), t9
        vldx.8  vr2, (t4), t9
        .if     UNSIGNED
        vsub.s8 vr1, vr1, vr3
        vmulacaa.s8 vr4, vr3, vr2
        .endif
        vmulacaa.s8 vr0, vr1, vr2
        addu    t6, t9
        addu    t4, t9
        bnez    t7, depth
        vsub.s32 vr0, vr0, vr4
        vpadd.s32 vr0, vr0, vr0
        vpadd.s32 vr0, vr0, vr0
        vstu.32.1 vr0, (a0)
        bnezad  t5, column
        mov     a1, t6
        bnezad  a3, row
        rts
