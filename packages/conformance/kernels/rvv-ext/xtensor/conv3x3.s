# kernel(y, x, weights, h, w), as a depthwise convolution of one channel.

        .include "tensors.inc"

        .global kernel
kernel: li      t6, 1
        addi    a5, a3, 2
        addi    a6, a4, 2
        li      a7, 3
        load    16, I8, a1, t6, a5, a6
        load    17, I8, a2, t6, a7, a7
        local   18, I32, t6, a3, a4
        li      t0, 0x0101 << 32 | 3 << 16 | 3  # steps of 1, and a 3 × 3 window
        cfg.stencil t0
        dwconv  ta18, ta16, ta17, ca0, 0
        store   18, I32, a0, t6, a3, a4
        ret
