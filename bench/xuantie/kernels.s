// Calls a kernel many times on seeded matrices, and prints the last product as raw words.
// kernels.c does the same natively.

        .equ    SIZE, 128
        .global bench, gemm_dsp

// void bench(gemm_function *gemm, int passes)
bench:  push    l0-l3, lr
        mov     l0, a0
        mov     l1, a1
        lrw     a0, inputs
        lrw     a1, 2 * SIZE * SIZE
        lrw     a2, 1664525
        movi    a3, 1
1:      mult    a3, a2
        addi    a3, 1
        lsri    t0, a3, 24
        stbi.b  t0, (a0)
        bnezad  a1, 1b

        subi    sp, 8
2:      lrw     a0, product
        lrw     a1, inputs
        lrw     a2, inputs + SIZE * SIZE
        movi    a3, SIZE
        st.w    a3, (sp, 0)
        st.w    a3, (sp, 4)
        jsr     l0
        bnezad  l1, 2b
        addi    sp, 8

        movi    a0, 1
        lrw     a1, product
        lrw     a2, 4 * SIZE * SIZE
        movi    l3, 64                  // write
        trap    0
        pop     l0-l3, lr

// The example's gemm, in DSPv2, for a k that is a multiple of 8.
gemm_dsp:
        ld.w    t0, (sp, 0)
        ld.w    t1, (sp, 4)
1:      mov     t2, a2
        mov     t3, t0
2:      mov     t4, a1
        lsri    t5, t1, 3
        movi    r26, 0
3:      pldbi.d t6, (t4)
        pldbi.d t8, (t2)
        mulaca.s8 t6, t6, t8
        mulaca.s8 t7, t7, t9
        add.s32.s r26, r26, t6
        add.s32.s r26, r26, t7
        bnezad  t5, 3b
        stbi.w  r26, (a0)
        bnezad  t3, 2b
        addu    a1, t1
        bnezad  a3, 1b
        rts

        .bss
        .balign 16
inputs: .zero   2 * SIZE * SIZE
product: .zero  4 * SIZE * SIZE
