# kernel(y, x, h, n, taps), as a depthwise convolution that requantises its sums.

        .include "tensors.inc"

        .global kernel
kernel: li      t6, 1
        rounding HALF_UP
        add     a5, a3, a4
        addi    a5, a5, -1
        load    16, I16, a1, t6, t6, a5
        load    17, I16, a2, t6, t6, a4
        local   18, I16, t6, t6, a3
        li      t0, 0x0101 << 32 | 1 << 16      # steps of 1, and a window of 1 × taps
        or      t0, t0, a4
        cfg.stencil t0
        li      t0, (-15 & 0xff) << 32 | 1      # times 1, and shifted right by 15
        cfgcr   ca1, t0
        cfg.quant ca1
        dwconv  ta18, ta16, ta17, ca0, 1
        store   18, I16, a0, t6, t6, a3
        ret
