        .global sum_words, twice, table
sum_words:
        movi    a2, 0
1:      ldbi.w  a3, (a0)
2:      add.s32.s a2, a2, a3
        bloop   a1, 1b, 2b
        mov     a0, a2
        rts

twice:  addu    a0, a0
        rts

        .data
table:  .long   1, 20, 300, 4000
