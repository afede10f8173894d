// void gemm(const int8_t *a, const int8_t *b, int32_t *c, size_t rows, size_t columns, size_t depth)
//
// c[i][j] = the sum over k of a[i][k] * b[j][k], for any sizes and any streaming length.
// SMOPA wants four bytes from each of many rows in one vector. Tiles za1 and za2 do that packing:
// rows go in as horizontal slices and come out as vertical ones. The sums gather in za0.

a_top   .req x0
b_top   .req x1
c_top   .req x2
rows    .req x3
columns .req x4
depth   .req x5
i       .req x6
j       .req x7
k       .req x8
side    .req x9                         // of a tile, in 32-bit elements
row     .req x10
at      .req x11

// Fills a tile from the rows of a matrix, starting at row \first and column k.
    .macro  load_tile slices, matrix, first, limit
    mov     row, \first
    madd    at, row, depth, \matrix
    mov     x12, #0
1:  ld1b    {z0.b}, p1/z, [at, k]
    mova    \slices[w12, 0], p0/m, z0.s
    add     at, at, depth
    add     row, row, #1
    add     x12, x12, #1
    cmp     x12, side
    ccmp    row, \limit, #2, lo
    b.lo    1b
    .endm

    .global gemm
gemm:
    cbz     rows, .Lreturn
    cbz     columns, .Lreturn
    // Changing mode clears the vector registers, and d8 to d15 belong to the caller.
    stp     d8, d9, [sp, #-64]!
    stp     d10, d11, [sp, #16]
    stp     d12, d13, [sp, #32]
    stp     d14, d15, [sp, #48]
    smstart
    ptrue   p0.b
    cntw    side
    mov     i, #0
.Lnext_rows:
    mov     j, #0
.Lnext_tile:
    zero    {za}
    mov     k, #0
.Lnext_depth:
    whilelo p1.b, k, depth
    b.none  .Lstore
    load_tile za1h.s, a_top, i, rows
    load_tile za2h.s, b_top, j, columns
    mov     x12, #0
1:  mova    {z0.s-z3.s}, za1v.s[w12, 0:3]
    mova    {z4.s-z7.s}, za2v.s[w12, 0:3]
    smopa   za0.s, p0/m, p0/m, z0.b, z4.b
    smopa   za0.s, p0/m, p0/m, z1.b, z5.b
    smopa   za0.s, p0/m, p0/m, z2.b, z6.b
    smopa   za0.s, p0/m, p0/m, z3.b, z7.b
    add     x12, x12, #4
    cmp     x12, side
    b.lo    1b
    incb    k
    b       .Lnext_depth
.Lstore:
    whilelo p1.s, j, columns
    mov     row, i
    mov     x12, #0
1:  madd    at, row, columns, j
    st1w    {za0h.s[w12, 0]}, p1, [c_top, at, lsl #2]
    add     row, row, #1
    add     x12, x12, #1
    cmp     x12, side
    ccmp    row, rows, #2, lo
    b.lo    1b

    add     j, j, side
    cmp     j, columns
    b.lo    .Lnext_tile
    add     i, i, side
    cmp     i, rows
    b.lo    .Lnext_rows

    smstop
    ldp     d14, d15, [sp, #48]
    ldp     d12, d13, [sp, #32]
    ldp     d10, d11, [sp, #16]
    ldp     d8, d9, [sp], #64
.Lreturn:
    ret
