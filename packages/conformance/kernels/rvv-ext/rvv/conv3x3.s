# kernel(y, x, weights, h, w), with a lane for each pixel of a row.

        .global kernel
kernel: addi    a5, a4, 2                       # the bytes in a row of x
row:    mv      t0, a4
strip:  vsetvli t1, t0, e32, m2, ta, ma
        vmv.v.i v8, 0
        vsetvli zero, zero, e16, m1, ta, ma
        mv      t2, a1
        .irp    dy, 0, 1, 2
        .irp    dx, 0, 1, 2
        addi    t3, t2, \dx
        vle8.v  v1, (t3)
        vsext.vf2 v2, v1
        lb      t4, 3 * \dy + \dx(a2)
        vwmacc.vx v8, t4, v2
        .endr
        add     t2, t2, a5
        .endr
        vse32.v v8, (a0)
        add     a1, a1, t1
        sub     t0, t0, t1
        slli    t1, t1, 2
        add     a0, a0, t1
        bnez    t0, strip
        addi    a1, a1, 2
        addi    a3, a3, -1
        bnez    a3, row
        ret
