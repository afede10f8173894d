# kernel(y, x, parameters, n). VDSMUL shifts by a field of vcsr, and the converting store saturates.

        .set    MULSFT, 3

        .global kernel
kernel: lw      t0, 0(a2)                       # multiplier
        lw      t1, 4(a2)                       # shift
        lw      t2, 8(a2)                       # zero point
        slli    t1, t1, MULSFT
        li      t4, 31 << MULSFT
        vsetvli t3, zero, e32, m1, ta, ma
        vmv.v.x v2, t0
        vmv.v.i v3, 1
strip:  vsetvli t3, a3, e32, m1, ta, ma
        vle32.v v8, (a1)
        csrw    vcsr, t4
        vdsmul.vs v8, v8, v2
        csrw    vcsr, t1
        vdsmul.vs v8, v8, v3
        vsadd.vx v8, v8, t2
        vsfcw2b.v v8, (a0)
        add     a0, a0, t3
        sub     a3, a3, t3
        slli    t3, t3, 2
        add     a1, a1, t3
        bnez    a3, strip
        ret
