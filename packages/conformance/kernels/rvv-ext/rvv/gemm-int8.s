# kernel(c, a, b, m, n, k), with a lane for each column. UNSIGNED says that a is unsigned.

        .global kernel
kernel:
row:    li      t0, 0                           # the first column
columns:
        sub     t1, a4, t0
        vsetvli t1, t1, e32, m2, ta, ma
        vmv.v.i v8, 0
        vsetvli zero, zero, e16, m1, ta, ma
        mul     t2, t0, a5
        add     t2, t2, a2
        mv      t3, a1
        add     t4, a1, a5
depth:  vlse8.v v1, (t2), a5
        vsext.vf2 v2, v1
        .if     UNSIGNED
        lbu     t5, (t3)
        .else
        lb      t5, (t3)
        .endif
        vwmacc.vx v8, t5, v2
        addi    t2, t2, 1
        addi    t3, t3, 1
        bltu    t3, t4, depth
        vse32.v v8, (a0)
        add     t0, t0, t1
        slli    t1, t1, 2
        add     a0, a0, t1
        bltu    t0, a4, columns
        mv      a1, t4
        addi    a3, a3, -1
        bnez    a3, row
        ret
