# kernel(y, x, parameters, n). RQ1 rounds once, so the multiplier and the shift go in separately.

        .include "tensors.inc"

        .global kernel
kernel: li      t6, 1                           # the shift, to the left
        rounding HALF_UP
        load    16, I32, a1, t6, t6, a3
        load    17, I32, a2, t6, t6, t6
        constant ca1, -31
        mul     ta16, ta16, ta17, ca1, 1
        lw      t1, 4(a2)
        neg     t1, t1
        andi    t1, t1, 0xff
        slli    t1, t1, 32
        lhu     t2, 8(a2)                       # the zero point
        slli    t2, t2, 40
        or      t1, t1, t2                      # a multiplier of 1
        ori     t1, t1, 1
        cfgcr   ca2, t1
        local   18, I8, t6, t6, a3
        rq1     ta18, ta16, ca2
        store   18, I8, a0, t6, t6, a3
        ret
