# kernel(c, a, b, m, n, k), as four real products. Strided loads part real from imaginary.

        .include "tensors.inc"

# Stores one part of c, which is `combine` of two products.
        .macro  part combine, first_a, first_b, second_a, second_b
        mm.nt   ta20, \first_a, \first_b, ca0, 0, 0
        mm.nt   ta21, \second_a, \second_b, ca0, 0, 0
        \combine ta22, ta20, ta21, ca1, 1
        store   22, I16, a0, a3, t6, a4, 2
        addi    a0, a0, 2
        .endm

        .global kernel
kernel: li      t6, 1
        rounding HALF_UP
        constant ca1, -15
        load    16, I16, a1, a3, t6, a5, 2
        load    18, I16, a2, a4, t6, a5, 2
        addi    a1, a1, 2
        addi    a2, a2, 2
        load    17, I16, a1, a3, t6, a5, 2
        load    19, I16, a2, a4, t6, a5, 2
        local   20, I32, a3, t6, a4
        local   21, I32, a3, t6, a4
        local   22, I16, a3, t6, a4
        part    sub, ta16, ta18, ta17, ta19
        part    add, ta16, ta19, ta17, ta18
        ret
