# C = alpha * A × B + beta * C, as in Figures 1 and 2 of IME Option C, for every VLEN, λ and L.
#
# void dgemm(long m, long n, long k, double alpha, const double *a, const double *b, double beta, double *c),
# on row-major matrices with m and n above 0. dgemm.js runs it.

        .global dgemm
dgemm:  addi    sp, sp, -16
        sd      s0, 0(sp)
        sd      s1, 8(sp)
        vsetvli t0, zero, e64, m1
        mlambda a6                      # λ
        mtiles  a7                      # L

        li      s0, 0                   # I, the first row of a panel of 4λ × 4λL
rows:   sub     t5, a0, s0
        li      s1, 0                   # J, its first column
columns:
        sub     t6, a1, s1
        vsetvli t0, zero, e64, m8
        vmv.v.i v16, 0
        vmv.v.i v24, 0
        vsetvli t0, zero, e64, m1
        li      t2, 0                   # k
        j       next_depth

depth:  sub     t3, a2, t2
        mul     t0, s0, a2
        add     t0, t0, t2
        slli    t0, t0, 3
        add     t0, t0, a3
        msetlim t5, t3
        mload   v8, (t0), a2, 4, 1      # 4λ × λL of A
        li      t4, 0                   # x
tile:   sub     t3, a2, t2
        mul     t0, t2, a1
        add     t0, t0, s1
        slli    t0, t0, 3
        add     t0, t0, a4
        msetlim t3, t6
        mload   v12, (t0), a1, 1, 4     # λ × 4λL of B
        mgemmx.f v16, v8, v12, t4
        mgemmx.f v17, v8, v13, t4
        mgemmx.f v18, v8, v14, t4
        mgemmx.f v19, v8, v15, t4
        mgemmx.f v20, v9, v12, t4
        mgemmx.f v21, v9, v13, t4
        mgemmx.f v22, v9, v14, t4
        mgemmx.f v23, v9, v15, t4
        mgemmx.f v24, v10, v12, t4
        mgemmx.f v25, v10, v13, t4
        mgemmx.f v26, v10, v14, t4
        mgemmx.f v27, v10, v15, t4
        mgemmx.f v28, v11, v12, t4
        mgemmx.f v29, v11, v13, t4
        mgemmx.f v30, v11, v14, t4
        mgemmx.f v31, v11, v15, t4
        add     t2, t2, a6
        addi    t4, t4, 1
        blt     t4, a7, tile
next_depth:
        blt     t2, a2, depth

        mul     t0, s0, a1
        add     t0, t0, s1
        slli    t0, t0, 3
        add     t0, t0, a5
        msetlim t5, t6
        mload   v0, (t0), a1, 4, 4
        vsetvli t1, zero, e64, m8
        vfmul.vf v16, v16, fa0
        vfmul.vf v24, v24, fa0
        vfmacc.vf v16, fa1, v0
        vfmacc.vf v24, fa1, v8
        mstore  v16, (t0), a1, 4, 4

        slli    t0, a6, 2
        mul     t1, t0, a7
        add     s1, s1, t1
        blt     s1, a1, columns
        add     s0, s0, t0
        blt     s0, a0, rows

        ld      s0, 0(sp)
        ld      s1, 8(sp)
        addi    sp, sp, 16
        ret
