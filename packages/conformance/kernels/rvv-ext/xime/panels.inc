# c = a × b, for row-major matrices of 32-bit elements and any VLEN and λ, a panel of λ × λL at a time.
# a0 to a5 are c, a, b, m, n and k. `lda` is a register with the elements from one row of a to the next.

        .macro  multiply_panels multiply, lda   # the columns in a panel
        vsetvli t0, zero, e32, m1, ta, ma
        mlambda a6
        mtiles  a7
        mul     a7, a7, a6
1:      li      t0, 0                           # the panel's first column
2:      vmv.v.i v8, 0
        sub     t1, a4, t0
        li      t2, 0
3:      sub     t3, a5, t2
        slli    t4, t2, 2
        add     t4, t4, a1
        msetlim a3, t3
        mload   v1, (t4), \lda, 1, 1
        mul     t4, t2, a4
        add     t4, t4, t0
        slli    t4, t4, 2
        add     t4, t4, a2
        msetlim t3, t1
        mload   v2, (t4), a4, 1, 1
        \multiply v8, v1, v2
        add     t2, t2, a6
        blt     t2, a5, 3b
        slli    t4, t0, 2
        add     t4, t4, a0
        msetlim a3, t1
        mstore  v8, (t4), a4, 1, 1
        add     t0, t0, a7
        blt     t0, a4, 2b
        slli    t4, a6, 2
        mul     t5, t4, a4
        add     a0, a0, t5
        mul     t5, t4, \lda
        add     a1, a1, t5
        sub     a3, a3, a6
        bgtz    a3, 1b
        .endm

# Appends `count` bytes, which lie `stride` apart from `from` on, to the words at t2.
        .macro  widen extend, from, stride, count
        mv      t3, \from
        mv      t4, \count
9:      vsetvli t5, t4, e32, m1, ta, ma
        vlse8.v v1, (t3), \stride
        \extend v2, v1
        vse32.v v2, (t2)
        sub     t4, t4, t5
        slli    t1, t5, 2
        add     t2, t2, t1
        mul     t5, t5, \stride
        add     t3, t3, t5
        bnez    t4, 9b
        .endm

# Makes room on the stack for `words`, and points t2 at it. t6 keeps the old stack pointer.
        .macro  reserve words
        mv      t6, sp
        slli    t2, \words, 2
        sub     t2, sp, t2
        andi    t2, t2, -16
        mv      sp, t2
        .endm
