# kernel(c, a, b, m, n, k), with a complex accumulator for each column.

        .set    ACCSFT, 8

        .global kernel
kernel: li      t0, 15 << ACCSFT                # the bytes in a row of a or b
        csrw    vcsr, t0
        slli    a5, a5, 2
row:    li      t0, 0                           # the first column
columns:
        sub     t1, a4, t0
        vsetvli t1, t1, e32, m1, ta, ma
        vdsmacini.i 0
        mul     t2, t0, a5
        add     t2, t2, a2
        mv      t3, a1
        add     t4, a1, a5
depth:  vlse32.v v1, (t2), a5
        lw      t5, (t3)
        vmv.s.x v2, t5
        addi    t3, t3, 4
        beq     t3, t4, last
        vdscmac.vs v1, v2
        addi    t2, t2, 4
        j       depth
last:   vdscmaco.vs v8, v1, v2
        vse32.v v8, (a0)
        add     t0, t0, t1
        slli    t1, t1, 2
        add     a0, a0, t1
        bltu    t0, a4, columns
        mv      a1, t4
        addi    a3, a3, -1
        bnez    a3, row
        ret
