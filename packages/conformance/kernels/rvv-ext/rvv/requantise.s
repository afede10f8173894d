# kernel(y, x, parameters, n)

        .global kernel
kernel: csrwi   vxrm, 0                         # half-up
        lw      t0, 0(a2)                       # multiplier
        lw      t1, 4(a2)                       # shift
        lw      t2, 8(a2)                       # zero point
strip:  vsetvli t3, a3, e32, m2, ta, ma
        vle32.v v8, (a1)
        vsmul.vx v8, v8, t0
        vssra.vx v8, v8, t1
        vsadd.vx v8, v8, t2
        vsetvli zero, zero, e16, m1, ta, ma
        vnclip.wi v4, v8, 0
        vsetvli zero, zero, e8, mf2, ta, ma
        vnclip.wi v2, v4, 0
        vse8.v  v2, (a0)
        add     a0, a0, t3
        sub     a3, a3, t3
        slli    t3, t3, 2
        add     a1, a1, t3
        bnez    a3, strip
        ret
