// void gemv(const uint8_t *weights, const float *scales, const int8_t *vector, float *result,
//           size_t rows, size_t depth)
//
// result[i] = scales[i] * the sum over k of weights[i][k] * vector[k], for any SVE vector length.
// A weight is a signed 4-bit number. A byte holds two, the first in its low half, so depth is even.

weights   .req x0
scales    .req x1
vector    .req x2
result    .req x3
rows      .req x4
row_bytes .req x5
byte      .req x6
inputs    .req x7

    .global gemv
gemv:
    cbz     rows, .Ldone
    lsr     row_bytes, x5, #1
    ptrue   p0.s
.Lnext_row:
    mov     z0.s, #0
    mov     byte, #0
1:  whilelo p1.b, byte, row_bytes
    b.none  2f
    add     inputs, vector, byte, lsl #1
    ld2b    {z1.b, z2.b}, p1/z, [inputs]        // the even inputs, and the odd ones
    ld1b    {z4.b}, p1/z, [weights, byte]
    lsl     z3.b, z4.b, #4
    asr     z3.b, z3.b, #4                      // the even weights
    asr     z4.b, z4.b, #4                      // the odd weights
    sdot    z0.s, z1.b, z3.b
    sdot    z0.s, z2.b, z4.b
    incb    byte
    b       1b
2:  saddv   d0, p0, z0.s
    scvtf   s0, s0
    ldr     s1, [scales], #4
    fmul    s0, s0, s1
    str     s0, [result], #4
    add     weights, weights, row_bytes
    subs    rows, rows, #1
    b.ne    .Lnext_row
.Ldone:
    ret
