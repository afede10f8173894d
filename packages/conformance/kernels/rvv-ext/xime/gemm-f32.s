# kernel(c, a, b, m, n, k)

        .include "panels.inc"

        .global kernel
kernel: multiply_panels mgemm0.f, a5
        ret
