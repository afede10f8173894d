// kernel(y, x, weights, h, w), four pixels at a time.

        .include "strip.inc"

        .global kernel
kernel: ld.w    t0, (sp, 0)
row:    mov     t1, t0
pixels: strip   t1, 4                           // to the start of the window's next row
        vmovi.8 vr0, 0
        mov     t2, a1
        .irp    dy, 0, 1, 2
        .irp    dx, 0, 1, 2
        vldx.8  vr2, (t2), t9
        vmov.s8.e vr2, vr2
        ld.bs   t3, (a2, 3 * \dy + \dx)
        vdupg.16 vr4, t3
        vmula.s16.e vr0, vr2, vr4
        addi    t2, 1
        .endr
        addu    t2, t0
        subi    t2, 1
        .endr
        vstx.32 vr0, (a0), t9
        ixw     a0, a0, t9
        addu    a1, t9
        bnez    t1, pixels
        addi    a1, 2
        bnezad  a3, row
        rts
