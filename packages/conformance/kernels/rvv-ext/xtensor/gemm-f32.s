# kernel(c, a, b, m, n, k)

        .include "tensors.inc"

        .global kernel
kernel: li      t6, 1
        load    16, F32, a1, a3, t6, a5
        load    17, F32, a2, a5, t6, a4
        local   18, F32, a3, t6, a4
        fmm.nn  ta18, ta16, ta17, ca0, 0
        store   18, F32, a0, a3, t6, a4
        ret
