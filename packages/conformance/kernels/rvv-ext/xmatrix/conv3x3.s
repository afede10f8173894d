# kernel(y, x, weights, h, w). A tile of A whose rows are one byte apart holds a run of windows,
# and a row of weights is a column of B.

        .global kernel
kernel: msettypei zero, e8, accq                # the bytes in a row of x
        li      a6, 1
        li      a7, 4
        msettilen zero, a6
        addi    a5, a4, 2
row:    mv      t0, a4
pixels: msettilem t1, t0                        # a small tile takes a row of weights in parts
        mqemulc.mi acc0, acc0, 0
        mv      t2, a1
        mv      t3, a2
        .rept   3
        li      t4, 3
1:      msettilek t5, t4
        mlae8.m tr0, (t2), a6
        mlbe8.m tr1, (t3), a6
        mqma.mm acc0, tr0, tr1
        add     t2, t2, t5
        add     t3, t3, t5
        sub     t4, t4, t5
        bnez    t4, 1b
        add     t2, t2, a5
        addi    t2, t2, -3
        .endr
        msce32.m acc0, (a0), a7
        add     a1, a1, t1
        sub     t0, t0, t1
        slli    t1, t1, 2
        add     a0, a0, t1
        bnez    t0, pixels
        addi    a1, a1, 2
        addi    a3, a3, -1
        bnez    a3, row
        ret
