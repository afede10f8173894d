# Calls dgemm for c = 2 * a × b + c, with a 2 x 3 and a 3 x 4 matrix.

        .global main
main:   mv      s2, ra
        li      a0, 2                   # m
        li      a1, 4                   # n
        li      a2, 3                   # k
        la      a3, a
        la      a4, b
        la      a5, c
        li      t0, 2
        fcvt.d.w fa0, t0                # alpha
        li      t0, 1
        fcvt.d.w fa1, t0                # beta
        call    dgemm
        li      a0, 0
        jr      s2

        .data
a:      .double 1, 2, 3
        .double -1, 0.5, 4
b:      .double 1, 0, 2, -1
        .double 0, 1, 2, -2
        .double 3, -1, 2, 0
c:      .double 100, 100, 100, 100
        .double 200, 200, 200, 200
