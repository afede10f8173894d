# kernel(y, x, w, n), with a lane for each butterfly. Each stage reads what the one before wrote.

        .global kernel
kernel: srli    a4, a3, 1                       # halves at each stage
        slli    a5, a3, 1                       # the bytes from a sum to its difference
stage:  mv      t0, a0
        srli    t1, a3, 1
strip:  vsetvli t2, t1, e16, m1, ta, ma         # a is v0 and v1, and b is v2 and v3
        vlseg4e16.v v0, (a1)
        vlseg2e16.v v4, (a2)                    # half-up
        vneg.v  v6, v5
        vwmul.vv v8, v2, v4
        vwmacc.vv v8, v3, v6
        vwmul.vv v10, v2, v5
        vwmacc.vv v10, v3, v4
        csrwi   vxrm, 0
        vnclip.wi v2, v8, 15                    # floor
        vnclip.wi v3, v10, 15
        csrwi   vxrm, 2
        vaadd.vv v4, v0, v2
        vaadd.vv v5, v1, v3
        vasub.vv v6, v0, v2
        vasub.vv v7, v1, v3
        vsseg2e16.v v4, (t0)
        add     t3, t0, a5
        vsseg2e16.v v6, (t3)
        sub     t1, t1, t2
        slli    t2, t2, 2
        add     t0, t0, t2
        add     a2, a2, t2
        slli    t2, t2, 1
        add     a1, a1, t2
        bnez    t1, strip
        mv      a1, a0
        add     a0, t0, a5
        srli    a4, a4, 1
        bnez    a4, stage
        ret
