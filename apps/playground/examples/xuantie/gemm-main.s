// Calls gemm on rows of 20 bytes. Row i of a is all i + 1, and row j of b is all 10 * j - 20.

        .text
        .global main
main:   subi    sp, sp, 12
        st.w    lr, (sp, 8)
        movi    t0, 4                   // n
        st.w    t0, (sp, 0)
        movi    t0, 20                  // k
        st.w    t0, (sp, 4)
        lrw     a0, c
        lrw     a1, a
        lrw     a2, b
        movi    a3, 3                   // m
        bsr     gemm
        movi    a0, 0
        ld.w    lr, (sp, 8)
        addi    sp, sp, 12
        rts

        .data
a:      .irp    value, 1, 2, 3
        .fill   20, 1, \value
        .endr
b:      .irp    value, -20, -10, 0, 10
        .fill   20, 1, \value
        .endr
c:      .zero   3 * 4 * 4
