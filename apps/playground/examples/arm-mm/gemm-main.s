// Calls gemm on 4 x 16 matrices. Row i of a is all 50 * (i + 1), and row j of b is all j - 2.

        .global main
main:   stp     x29, x30, [sp, #-16]!
        adr     x0, a
        adr     x1, b
        adr     x2, c
        mov     x3, #4                  // rows
        mov     x4, #4                  // columns
        mov     x5, #16                 // depth
        bl      gemm
        mov     w0, #0
        ldp     x29, x30, [sp], #16
        ret

        .data
a:      .irp    value, 50, 100, 150, 200
        .fill   16, 1, \value
        .endr
b:      .irp    value, -2, -1, 0, 1
        .fill   16, 1, \value
        .endr
c:      .zero   4 * 4 * 4
