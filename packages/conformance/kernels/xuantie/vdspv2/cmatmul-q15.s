// kernel(c, a, b, m, n, k), four complex products at a time. The sums are in vr0 and vr1.

        .include "strip.inc"

        .global kernel
kernel:
row:    mov     t4, a2                          // walks through all of b
        ld.w    t5, (sp, 0)
column: mov     t6, a1
        ld.w    t7, (sp, 4)
        vmovi.8 vr0, 0
        vmovi.8 vr1, 0
depth:  strip   t7, 4                           // the other lanes are cleared
        vldx.32 vr2, (t6), t9
        vldx.32 vr3, (t4), t9
        vrcmula.s16.e vr0, vr2, vr3, 0
        ixw     t6, t6, t9
        ixw     t4, t4, t9
        bnez    t7, depth
        vadd.s32 vr0, vr0, vr1
        vrevd   vr1, vr0
        vadd.s32 vr0, vr0, vr1
        vshri.s32.lrs vr0, vr0, 15
        vstu.32.1 vr0, (a0)
        bnezad  t5, column
        mov     a1, t6
        bnezad  a3, row
        rts
