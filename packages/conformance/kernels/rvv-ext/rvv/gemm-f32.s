# kernel(c, a, b, m, n, k), with a lane for each column.

        .global kernel
kernel: slli    a6, a4, 2                       # the bytes in a row of b
        slli    a5, a5, 2                       # and in a row of a
row:    mv      t0, a4
        mv      t1, a2
columns:
        vsetvli t5, t0, e32, m2, ta, ma
        vmv.v.i v8, 0
        mv      t2, t1
        mv      t3, a1
        add     t4, a1, a5
depth:  vle32.v v2, (t2)
        flw     ft0, (t3)
        vfmacc.vf v8, ft0, v2
        add     t2, t2, a6
        addi    t3, t3, 4
        bltu    t3, t4, depth
        vse32.v v8, (a0)
        sub     t0, t0, t5
        slli    t5, t5, 2
        add     a0, a0, t5
        add     t1, t1, t5
        bnez    t0, columns
        mv      a1, t4
        addi    a3, a3, -1
        bnez    a3, row
        ret
