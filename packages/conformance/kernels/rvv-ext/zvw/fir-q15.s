# kernel(y, x, h, n, taps), with an accumulator for each output. The last tap reads them out and clears them.

        .set    ACCSFT, 8

        .global kernel
kernel: li      t0, 15 << ACCSFT
        csrw    vcsr, t0
strip:  vsetvli t0, a3, e16, m1, ta, ma
        vdsmacini.i 0
        mv      t1, a1
        mv      t2, a2
        mv      t3, a4
tap:    vle16.v v1, (t1)
        lh      t4, (t2)
        vmv.s.x v2, t4
        addi    t3, t3, -1
        beqz    t3, last
        vdsmac.vs v1, v2
        addi    t1, t1, 2
        addi    t2, t2, 2
        j       tap
last:   vdsmaco.vs v8, v1, v2
        vse16.v v8, (a0)
        sub     a3, a3, t0
        slli    t0, t0, 1
        add     a0, a0, t0
        add     a1, a1, t0
        bnez    a3, strip
        ret
