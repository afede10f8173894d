// void gemm(const float *a, const float *b, float *c, size_t rows, size_t columns, size_t depth)
//
// c[i][j] = the sum over k of a[i][k] * b[k][j], for any sizes and any vector length.
// Each pass makes two vectors of one row of c. Predicates cover the ragged edge, so there is no tail loop.

a_row   .req x0
b_top   .req x1
c_row   .req x2
rows    .req x3
columns .req x4
depth   .req x5
j       .req x6
k       .req x7
at      .req x8

    .global gemm
gemm:
    cbz     rows, .Ldone
.Lnext_row:
    mov     j, #0
.Lnext_columns:
    whilelo p0.s, j, columns
    b.none  .Lrow_done
    add     at, b_top, j, lsl #2
    add     x9, c_row, j, lsl #2
    incw    j
    whilelo p1.s, j, columns
    incw    j
    mov     z0.s, #0
    mov     z1.s, #0
    mov     k, #0
    cbz     depth, 2f
1:  ldr     s2, [a_row, k, lsl #2]
    mov     z2.s, s2
    ld1w    {z3.s}, p0/z, [at]
    ld1w    {z4.s}, p1/z, [at, #1, mul vl]
    fmla    z0.s, p0/m, z2.s, z3.s
    fmla    z1.s, p1/m, z2.s, z4.s
    add     at, at, columns, lsl #2
    add     k, k, #1
    cmp     k, depth
    b.lo    1b
2:  st1w    {z0.s}, p0, [x9]
    st1w    {z1.s}, p1, [x9, #1, mul vl]
    b       .Lnext_columns
.Lrow_done:
    add     a_row, a_row, depth, lsl #2
    add     c_row, c_row, columns, lsl #2
    subs    rows, rows, #1
    b.ne    .Lnext_row
.Ldone:
    ret
