// kernel(y, x, h, n, taps), eight outputs at a time. The sums are in vr0 and vr1.

        .include "strip.inc"

        .global kernel
kernel: strip   a3, 8
        vmovi.8 vr0, 0
        vmovi.8 vr1, 0
        mov     t0, a1
        mov     t1, a2
        ld.w    t2, (sp, 0)
tap:    vldx.16 vr2, (t0), t9
        vldu.16.1 vr3, (t1)
        vmulai.s16.e vr0, vr2, vr3, 0
        addi    t0, 2
        bnezad  t2, tap
        vshri.s32.r vr0, vr0, 15
        vshri.s32.r vr1, vr1, 15
        vmov.s32.sl vr0, vr0, vr1
        vstx.16 vr0, (a0), t9
        ixh     a0, a0, t9
        ixh     a1, a1, t9
        bnez    a3, kernel
        rts
