# kernel(c, a, b, m, n, k), for any MLEN and RLEN. The load of b transposes it.

        .global kernel
kernel: msettypei zero, e8, accq                # the bytes in a row of c
        slli    a6, a4, 2
rows:   msettilem t0, a3                        # the first column
        li      t1, 0
columns:
        sub     t2, a4, t1
        msettilen t2, t2
        mqemulc.mi acc0, acc0, 0
        li      t3, 0
depth:  sub     t4, a5, t3
        msettilek t4, t4
        add     t5, a1, t3
        mlae8.m tr0, (t5), a5
        mul     t5, t1, a5
        add     t5, t5, t3
        add     t5, t5, a2
        mlbte8.m tr1, (t5), a5
        mqma.mm acc0, tr0, tr1
        add     t3, t3, t4
        bltu    t3, a5, depth
        slli    t5, t1, 2
        add     t5, t5, a0
        msce32.m acc0, (t5), a6
        add     t1, t1, t2
        bltu    t1, a4, columns
        mul     t5, t0, a6
        add     a0, a0, t5
        mul     t5, t0, a5
        add     a1, a1, t5
        sub     a3, a3, t0
        bnez    a3, rows
        ret
