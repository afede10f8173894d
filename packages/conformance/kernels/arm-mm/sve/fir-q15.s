// kernel(y, x, h, n, taps), with a lane for each output.

        .include "q15.inc"

        .global kernel
kernel: mov     x9, #0
        whilelo p0.s, x9, x3
outputs:
        mov     z0.s, #0
        mov     x10, x1
        mov     x11, x2
        mov     x12, x4
tap:    ld1sh   {z1.s}, p0/z, [x10, x9, lsl #1]
        ld1rsh  {z2.s}, p0/z, [x11]
        mla     z0.s, p0/m, z1.s, z2.s
        add     x10, x10, #2
        add     x11, x11, #2
        subs    x12, x12, #1
        b.ne    tap
        to_q15  z0.s
        st1h    {z0.s}, p0, [x0, x9, lsl #1]
        incw    x9
        whilelo p0.s, x9, x3
        b.first outputs
        ret
