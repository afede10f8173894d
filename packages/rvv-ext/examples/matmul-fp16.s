# The two kernels of the Matrix Extension's slides, for any MLEN and RLEN.
#
#   lanewise-rvv-ext run --isa rv64gcv_zvfh_xmatrix matmul-fp16.s --dump product:f16:4 --dump rectified:f16:4
#
# Both are void f(half *c, const half *a, const half *b, size_t m, size_t k, size_t n), on row-major matrices.

# Sets acc0 to the tile of A × B at row t0 and column t1, summed in fp32, and t4 to its address in C.
        .macro  multiply_tile
        mwemulc.mi acc0, acc0, 0        # the slides' float multiply by 0 would keep a NaN
        li      t2, 0
        j       2f
1:      sub     t3, a4, t2
        msettilek t3, t3
        mul     t4, t0, a4
        add     t4, t4, t2
        slli    t4, t4, 1
        add     t4, t4, a1
        mlae16.m tr1, (t4), a6
        mul     t4, t2, a5
        add     t4, t4, t1
        slli    t4, t4, 1
        add     t4, t4, a2
        mlbe16.m tr2, (t4), a7
        mfwma.mm acc0, tr1, tr2
        add     t2, t2, t3
2:      bltu    t2, a4, 1b
        mfncvtc.f.fw.m acc0, acc0
        mul     t4, t0, a5
        add     t4, t4, t1
        slli    t4, t4, 1
        add     t4, t4, a0
        .endm

# Runs the macro `finish` on each tile of C. Tiles are at most `widest` columns wide.
        .macro  for_each_tile finish, widest
        msettypei zero, e16
        slli    a6, a4, 1               # the bytes in a row of A
        slli    a7, a5, 1               # and in a row of B or C
        li      t0, 0
3:      sub     t3, a3, t0
        msettilem zero, t3
        li      t1, 0
4:      sub     t3, a5, t1
        bleu    t3, \widest, 5f
        mv      t3, \widest
5:      msettilen zero, t3
        multiply_tile
        \finish
        csrr    t3, tile_n
        add     t1, t1, t3
        bltu    t1, a5, 4b
        csrr    t3, tile_m
        add     t0, t0, t3
        bltu    t0, a3, 3b
        .endm

        .macro  store_tile
        msce16.m acc0, (t4), a7
        .endm

# LMUL, and not vl, says how many rows a Zmv instruction moves. So each pass takes the largest
# power of two, up to 8, of the rows that are left.
        .macro  store_rectified
        li      t2, 0
        j       8f
6:      li      t5, 3                   # log2(LMUL)
        li      t3, 8
7:      bleu    t3, s0, 9f
        addi    t5, t5, -1
        srli    t3, t3, 1
        j       7b
9:      ori     t5, t5, 0b001000        # e16
        csrr    s0, tile_n
        mul     s0, s0, t3
        vsetvl  zero, s0, t5
        mmvcr.v.m v8, acc0, t2
        vfmax.vf v8, v8, ft0
        msce16.v v8, (t4), a7
        add     t2, t2, t3
        mul     t3, t3, a7
        add     t4, t4, t3
8:      csrr    s0, tile_m
        sub     s0, s0, t2
        bnez    s0, 6b
        .endm

        .global main, matmul_float16, fused_matmul_relu_float16
matmul_float16:
        for_each_tile store_tile, a5
        ret

fused_matmul_relu_float16:
        addi    sp, sp, -16
        sd      s0, (sp)
        fmv.h.x ft0, zero
        vsetvli t6, zero, e16, m1       # a row of a tile must fit one vector register
        for_each_tile store_rectified, t6
        ld      s0, (sp)
        addi    sp, sp, 16
        ret

        .macro  try kernel, result
        la      a0, \result
        la      a1, left
        la      a2, right
        li      a3, 2
        li      a4, 3
        li      a5, 2
        call    \kernel
        .endm

main:   mv      s1, ra
        try     matmul_float16, product
        try     fused_matmul_relu_float16, rectified
        li      a0, 0
        jr      s1

        .data
left:   .half   0x3c00, 0x4000, 0x4200  #  1   2   3
        .half   0xbc00, 0x3800, 0xc000  # -1 0.5  -2
right:  .half   0x3c00, 0xc000          #  1  -2
        .half   0x4000, 0x3c00          #  2   1
        .half   0x3800, 0xbc00          # 0.5 -1
product:   .zero 8                      # 6.5 -3 -1 4.5
rectified: .zero 8                      # 6.5  0  0 4.5
