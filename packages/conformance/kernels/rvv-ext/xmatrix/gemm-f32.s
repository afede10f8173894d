# kernel(c, a, b, m, n, k), for any MLEN and RLEN.

        .global kernel
kernel: msettypei zero, e32                     # the bytes in a row of b or c
        slli    a6, a4, 2
        slli    a7, a5, 2                       # and in a row of a
rows:   msettilem t0, a3                        # the first column
        li      t1, 0
columns:
        sub     t2, a4, t1
        msettilen t2, t2
        memulc.mi acc0, acc0, 0
        slli    t6, t1, 2
        li      t3, 0
depth:  sub     t4, a5, t3
        msettilek t4, t4
        slli    t5, t3, 2
        add     t5, t5, a1
        mlae32.m tr0, (t5), a7
        mul     t5, t3, a6
        add     t5, t5, t6
        add     t5, t5, a2
        mlbe32.m tr1, (t5), a6
        mfma.mm acc0, tr0, tr1
        add     t3, t3, t4
        bltu    t3, a5, depth
        add     t5, t6, a0
        msce32.m acc0, (t5), a6
        add     t1, t1, t2
        bltu    t1, a4, columns
        mul     t5, t0, a6
        add     a0, a0, t5
        mul     t5, t0, a7
        add     a1, a1, t5
        sub     a3, a3, t0
        bnez    a3, rows
        ret
