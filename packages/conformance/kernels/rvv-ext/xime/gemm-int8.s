# kernel(c, a, b, m, n, k). The tiles have one element width, so a is widened and b transposed on the stack.
# UNSIGNED says that a is unsigned.

        .include "panels.inc"

        .global kernel
kernel: add     t0, a3, a4
        mul     t0, t0, a5
        reserve t0
        mul     a6, a3, a5
        li      a7, 1
        .if     UNSIGNED
        widen   vzext.vf4, a1, a7, a6
        .else
        widen   vsext.vf4, a1, a7, a6
        .endif
        mv      a1, sp
        mv      a6, a2
        add     a7, a2, a5
        mv      a2, t2
column: widen   vsext.vf4, a6, a5, a4
        addi    a6, a6, 1
        bltu    a6, a7, column
        multiply_panels mgemm0.i, a5
        mv      sp, t6
        ret
