// Calls gemm on 6 x 8 matrices. Row i of a is all i + 1, and row j of b is all 10 * j - 20.
// To watch ZA fill, put a breakpoint on the first smopa in gemm-sme2.s.

        .global main
main:   stp     x29, x30, [sp, #-16]!
        adr     x0, a
        adr     x1, b
        adr     x2, c
        mov     x3, #6                  // rows
        mov     x4, #6                  // columns
        mov     x5, #8                  // depth
        bl      gemm
        mov     w0, #0
        ldp     x29, x30, [sp], #16
        ret

        .data
a:      .irp    value, 1, 2, 3, 4, 5, 6
        .fill   8, 1, \value
        .endr
b:      .irp    value, -20, -10, 0, 10, 20, 30
        .fill   8, 1, \value
        .endr
c:      .zero   6 * 6 * 4
