// void gemv(const uint8_t *matrix, const int8_t *vector, int32_t *result, size_t rows, size_t depth)
//
// result[i] = the sum over k of matrix[i][k] * vector[k], for any sizes and any streaming length.

matrix .req x0
vector .req x1
result .req x2
rows   .req x3
depth  .req x4
k      .req x5

    .global gemv
gemv:
    // Changing mode clears the vector registers, and d8 to d15 belong to the caller.
    stp     d8, d9, [sp, #-64]!
    stp     d10, d11, [sp, #16]
    stp     d12, d13, [sp, #32]
    stp     d14, d15, [sp, #48]
    smstart
    ptrue   p0.s
    mov     w8, #0
    cbz     rows, .Ldone
.Lnext_row:
    zero    {za}
    mov     k, #0
1:  whilelo pn8.b, k, depth, vlx4
    b.none  2f
    ld1b    {z0.b-z3.b}, pn8/z, [matrix, k]
    ld1b    {z4.b-z7.b}, pn8/z, [vector, k]
    usdot   za.s[w8, 0, vgx4], {z0.b-z3.b}, {z4.b-z7.b}
    incb    k, all, mul #4
    b       1b
2:  mova    {z0.s-z3.s}, za.s[w8, 0, vgx4]
    add     z0.s, z0.s, z1.s
    add     z2.s, z2.s, z3.s
    add     z0.s, z0.s, z2.s
    saddv   d0, p0, z0.s
    str     s0, [result], #4
    add     matrix, matrix, depth
    subs    rows, rows, #1
    b.ne    .Lnext_row
.Ldone:
    smstop
    ldp     d14, d15, [sp, #48]
    ldp     d12, d13, [sp, #32]
    ldp     d10, d11, [sp, #16]
    ldp     d8, d9, [sp], #64
    ret
