// kernel(y, x, w, n), up to two butterflies at a time. Each stage reads what the one before wrote.

        .include "strip.inc"

        .global kernel
kernel: lsri    t0, a3, 1                       // halves at each stage
stage:  mov     t1, a0                          // the sums
        ixh     t2, a0, a3                      // the differences
        lsri    t3, a3, 1
butterflies:
        strip   t3, 2                           // a to vr2, and b to vr3
        lsli    t4, t9, 1
        vldx.32 vr0, (a1), t4
        vldx.32 vr4, (a2), t9
        vdtl.32.2 vr2, vr0   
        vmovi.8 vr6, 0
        vrcmula.s16.e vr6, vr3, vr4, 0
        vshri.s32.lrs vr3, vr6, 15
        vaddh.s16 vr0, vr2, vr3
        vsubh.s16 vr1, vr2, vr3
        vstx.32 vr0, (t1), t9
        vstx.32 vr1, (t2), t9
        ixw     a1, a1, t4
        ixw     a2, a2, t9
        ixw     t1, t1, t9
        ixw     t2, t2, t9
        bnez    t3, butterflies
        mov     a1, a0
        mov     a0, t2
        lsri    t0, t0, 1
        bnez    t0, stage
        rts
