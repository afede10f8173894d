// kernel(c, a, b, m, n, k), four columns at a time.

        .include "strip.inc"

        .global kernel
kernel: ld.w    t0, (sp, 0)
row:    mov     t1, a2
        mov     t2, t0
columns:
        strip   t2, 4
        vmovi.8 vr0, 0
        mov     t3, a1
        mov     t4, t1
        ld.w    t5, (sp, 4)
depth:  vldu.32.1 vr1, (t3)
        vdup.32.1 vr1, vr1, 0
        vldx.32 vr2, (t4), t9
        vfmula.f32 vr0, vr1, vr2
        ixw     t4, t4, t0
        bnezad  t5, depth
        vstx.32 vr0, (a0), t9
        ixw     a0, a0, t9
        ixw     t1, t1, t9
        bnez    t2, columns
        mov     a1, t3
        bnezad  a3, row
        rts
