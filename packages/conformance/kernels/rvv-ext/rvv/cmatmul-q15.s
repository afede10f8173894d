# kernel(c, a, b, m, n, k), with a lane for each column. Segment loads part real from imaginary.

        .global kernel
kernel: csrwi   vxrm, 0                         # half-up
        slli    a5, a5, 2                       # the bytes in a row of a or b
row:    li      t0, 0                           # the first column
columns:
        sub     t1, a4, t0                      # Σ ar × br
        vsetvli t1, t1, e32, m2, ta, ma
        vmv.v.i v8, 0
        vmv.v.i v10, 0                          # Σ ai × bi
        vmv.v.i v12, 0                          # the imaginary part
        vsetvli zero, zero, e16, m1, ta, ma
        mul     t2, t0, a5
        add     t2, t2, a2
        mv      t3, a1
        add     t4, a1, a5
depth:  vlsseg2e16.v v2, (t2), a5
        lh      t5, 0(t3)
        lh      t6, 2(t3)
        vwmacc.vx v8, t5, v2
        vwmacc.vx v10, t6, v3
        vwmacc.vx v12, t5, v3
        vwmacc.vx v12, t6, v2
        addi    t2, t2, 4
        addi    t3, t3, 4
        bltu    t3, t4, depth
        vsetvli zero, zero, e32, m2, ta, ma
        vsub.vv v8, v8, v10
        vsetvli zero, zero, e16, m1, ta, ma
        vnclip.wi v2, v8, 15
        vnclip.wi v3, v12, 15
        vsseg2e16.v v2, (a0)
        add     t0, t0, t1
        slli    t1, t1, 2
        add     a0, a0, t1
        bltu    t0, a4, columns
        mv      a1, t4
        addi    a3, a3, -1
        bnez    a3, row
        ret
