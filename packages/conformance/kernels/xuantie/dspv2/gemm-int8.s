// kernel(c, a, b, m, n, k), four bytes at a time and then singly.
// UNSIGNED says that a is unsigned: it is then moved down by 128, and 128 × Σ b put back.

        .macro  accumulate load
        \load   t7, (t6)
        \load   t8, (t4)
        .if     UNSIGNED
        xor     t7, t2
        mulaca.s8 t9, t2, t8
        subu    t0, t9
        .endif
        mulaca.s8 t9, t7, t8
        addu    t0, t9
        .endm

        .global kernel
kernel: movih   t2, 0x8080
        ori     t2, t2, 0x8080
        ld.w    t1, (sp, 4)
row:    mov     t4, a2                          // walks through all of b
        ld.w    t5, (sp, 0)
column: mov     t6, a1
        movi    t0, 0
        lsri    t3, t1, 2
        bez     t3, tail
word:   accumulate ldbi.w
        bnezad  t3, word
tail:   andi    t3, t1, 3
        bez     t3, store
byte:   accumulate ldbi.b
        bnezad  t3, byte
store:  stbi.w  t0, (a0)
        bnezad  t5, column
        mov     a1, t6
        bnezad  a3, row
        rts
