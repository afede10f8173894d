# kernel(y, x, h, n, taps), with a lane for each output.

        .global kernel
kernel: csrwi   vxrm, 0                         # half-up
strip:  vsetvli t0, a3, e32, m2, ta, ma
        vmv.v.i v8, 0
        vsetvli zero, zero, e16, m1, ta, ma
        mv      t1, a1
        mv      t2, a2
        mv      t3, a4
tap:    vle16.v v1, (t1)
        lh      t4, (t2)
        vwmacc.vx v8, t4, v1
        addi    t1, t1, 2
        addi    t2, t2, 2
        addi    t3, t3, -1
        bnez    t3, tap
        vnclip.wi v1, v8, 15
        vse16.v v1, (a0)
        sub     a3, a3, t0
        slli    t0, t0, 1
        add     a0, a0, t0
        add     a1, a1, t0
        bnez    a3, strip
        ret
