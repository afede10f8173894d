# kernel(y, x, w, n), with a complex lane for each butterfly. Each stage reads what the one before wrote.

        .set    MULSFT, 3

        .global kernel
kernel: li      t0, 15 << MULSFT                # halves at each stage
        csrw    vcsr, t0
        srli    a4, a3, 1
        slli    a5, a3, 1                       # the bytes from a sum to its difference
stage:  mv      t0, a0
        srli    t1, a3, 1
strip:  vsetvli t2, t1, e32, m1, ta, ma         # half-up
        vlseg2e32.v v2, (a1)
        vle32.v v4, (a2)
        csrwi   vxrm, 0
        vdscmul.vv v3, v3, v4                   # floor
        slli    t3, t2, 1
        vsetvli zero, t3, e16, m1, ta, ma
        csrwi   vxrm, 2
        vaadd.vv v4, v2, v3
        vasub.vv v5, v2, v3
        vse16.v v4, (t0)
        add     t3, t0, a5
        vse16.v v5, (t3)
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
