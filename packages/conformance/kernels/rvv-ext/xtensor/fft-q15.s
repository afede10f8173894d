# kernel(y, x, w, n), a whole stage at a time. Each stage reads what the one before wrote.

        .include "tensors.inc"

# Does the real or the imaginary part of every butterfly. t is `combine` of two products.
        .macro  part offset, combine, first_w, second_w
        mul     ta20, ta16, \first_w, ca0, 0
        mul     ta21, ta17, \second_w, ca0, 0
        rounding HALF_UP
        \combine ta22, ta20, ta21, ca1, 1
        addi    t3, a1, \offset
        load    23, I16, t3, t6, t6, a4, 4
        rounding FLOOR
        add     ta24, ta23, ta22, ca2, 0
        addi    t3, a0, \offset
        store   24, I16, t3, t6, t6, a4, 2
        sub     ta24, ta23, ta22, ca2, 0
        add     t3, t3, a5
        store   24, I16, t3, t6, t6, a4, 2
        .endm

        .global kernel
kernel: li      t6, 1                           # the butterflies in a stage
        constant ca1, -15
        constant ca2, -1
        srli    a4, a3, 1
        slli    a5, a3, 1                       # the bytes from a sum to its difference
        local   20, I32, t6, t6, a4
        local   21, I32, t6, t6, a4
        local   22, I16, t6, t6, a4
        local   24, I16, t6, t6, a4
stage:  addi    t3, a1, 4                       # b
        load    16, I16, t3, t6, t6, a4, 4
        addi    t3, a1, 6                       # w
        load    17, I16, t3, t6, t6, a4, 4
        load    18, I16, a2, t6, t6, a4, 2
        addi    t3, a2, 2
        load    19, I16, t3, t6, t6, a4, 2
        part    0, sub, ta18, ta19
        part    2, add, ta19, ta18
        mv      a1, a0
        add     a0, a0, a5
        add     a0, a0, a5
        add     a2, a2, a5
        srli    a3, a3, 1
        bgtu    a3, t6, stage
        ret
