# kernel(y, x, weights, h, w), as the product of the 1 × 9 weights and a 9 × hw matrix of windows on the stack.

        .include "panels.inc"

        .global kernel
kernel: mul     t0, a3, a4                      # the bytes in a row of x
        addi    t0, t0, 1
        li      a6, 9
        mul     t0, t0, a6
        reserve t0
        li      a7, 1
        widen   vsext.vf4, a2, a7, a6
        mv      a2, t2
        addi    a5, a4, 2
        .rept   3
        .irp    dx, 0, 1, 2
        addi    a6, a1, \dx
        mv      t0, a3
1:      widen   vsext.vf4, a6, a7, a4
        add     a6, a6, a5
        addi    t0, t0, -1
        bnez    t0, 1b
        .endr
        add     a1, a1, a5
        .endr
        mv      a1, sp
        mul     a4, a3, a4
        li      a3, 1
        li      a5, 9
        multiply_panels mgemm0.i, a5
        mv      sp, t6
        ret
