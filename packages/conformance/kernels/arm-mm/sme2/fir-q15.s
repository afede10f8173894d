// kernel(y, x, h, n, taps). SMLAL sums the even outputs in one ZA vector and the odd ones in the next.

        .global kernel
kernel: smstart
        mov     w8, #0
        mov     w12, #0
        ptrue   p1.s
        mov     x9, #0
        whilelo p0.h, x9, x3
outputs:
        zero    {za}
        mov     x10, x1
        mov     x11, x2
        mov     x13, x4
tap:    ld1h    {z1.h}, p0/z, [x10, x9, lsl #1]
        ld1rh   {z2.h}, p0/z, [x11]
        smlal   za.s[w8, 0:1], z1.h, z2.h
        add     x10, x10, #2
        add     x11, x11, #2
        subs    x13, x13, #1
        b.ne    tap
        mova    z2.s, p1/m, za0h.s[w12, 0]
        mova    z3.s, p1/m, za1h.s[w12, 0]
        sqrshrnb z0.h, z2.s, #15
        sqrshrnt z0.h, z3.s, #15
        st1h    {z0.h}, p0, [x0, x9, lsl #1]
        inch    x9
        whilelo p0.h, x9, x3
        b.first outputs
        smstop
        ret
