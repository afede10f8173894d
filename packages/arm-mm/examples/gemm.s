// void gemm(const uint8_t *a, const int8_t *b, int32_t *c, size_t rows, size_t columns, size_t depth)
//
// c[i][j] = the sum over k of a[i][k] * b[j][k]. All three are row-major, so b holds the transpose.
// rows and columns are multiples of 4, and depth is a multiple of 16.

a_rows  .req x0
b_start .req x1
c_rows  .req x2
rows    .req x3
columns .req x4
depth   .req x5
column  .req x6
k       .req x7
b_rows  .req x8
c_pitch .req x9
cursor  .req x10

// Loads 16 bytes from each of two rows. USMMLA wants 8 from each, so `low` and `high` get half each.
.macro load_row_pair low, high
    ld1     {v24.16b}, [cursor], depth
    ld1     {v25.16b}, [cursor], depth
    zip1    \low\().2d, v24.2d, v25.2d
    zip2    \high\().2d, v24.2d, v25.2d
.endm

// Stores two rows of four sums, from two 2x2 blocks that stand side by side.
.macro store_row_pair left, right
    zip1    v24.2d, \left\().2d, \right\().2d
    zip2    v25.2d, \left\().2d, \right\().2d
    st1     {v24.4s}, [cursor], c_pitch
    st1     {v25.4s}, [cursor], c_pitch
.endm

    .global gemm
gemm:
    lsl     c_pitch, columns, #2
.Lnext_rows:
    mov     b_rows, b_start
    mov     column, #0
.Lnext_tile:
    .irp sums, v16, v17, v18, v19
    movi    \sums\().4s, #0
    .endr
    mov     k, #0
.Lnext_depth:
    add     cursor, a_rows, k
    load_row_pair v0, v1
    load_row_pair v2, v3
    add     cursor, b_rows, k
    load_row_pair v4, v5
    load_row_pair v6, v7
    usmmla  v16.4s, v0.16b, v4.16b
    usmmla  v17.4s, v0.16b, v6.16b
    usmmla  v18.4s, v2.16b, v4.16b
    usmmla  v19.4s, v2.16b, v6.16b
    usmmla  v16.4s, v1.16b, v5.16b
    usmmla  v17.4s, v1.16b, v7.16b
    usmmla  v18.4s, v3.16b, v5.16b
    usmmla  v19.4s, v3.16b, v7.16b
    add     k, k, #16
    cmp     k, depth
    b.lo    .Lnext_depth

    add     cursor, c_rows, column, lsl #2
    store_row_pair v16, v17
    store_row_pair v18, v19
    add     b_rows, b_rows, depth, lsl #2
    add     column, column, #4
    cmp     column, columns
    b.lo    .Lnext_tile

    add     a_rows, a_rows, depth, lsl #2
    add     c_rows, c_rows, c_pitch, lsl #2
    subs    rows, rows, #4
    b.hi    .Lnext_rows
    ret
