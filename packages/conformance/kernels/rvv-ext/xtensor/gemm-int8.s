# kernel(c, a, b, m, n, k). UNSIGNED says that a is unsigned.

        .include "tensors.inc"
        .set    A_TYPE, I8 - UNSIGNED

        .global kernel
kernel: li      t6, 1
        load    16, A_TYPE, a1, a3, t6, a5
        load    17, I8, a2, a4, t6, a5
        local   18, I32, a3, t6, a4
        mm.nt   ta18, ta16, ta17, ca0, 0, 0
        store   18, I32, a0, a3, t6, a4
        ret
