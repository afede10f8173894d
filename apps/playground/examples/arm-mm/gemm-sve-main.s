// Calls gemm on a 2 x 3 and a 3 x 5 matrix. Try another vl: the predicates change, and c does not.

        .global main
main:   stp     x29, x30, [sp, #-16]!
        adr     x0, a
        adr     x1, b
        adr     x2, c
        mov     x3, #2                  // rows
        mov     x4, #5                  // columns
        mov     x5, #3                  // depth
        bl      gemm
        mov     w0, #0
        ldp     x29, x30, [sp], #16
        ret

        .data
a:      .float  1, 2, 3
        .float  -1, 0.5, 4
b:      .float  1, 0, 2, -1, 0.5
        .float  0, 1, 2, -2, 0.25
        .float  3, -1, 2, 0, 8
c:      .zero   2 * 5 * 4
