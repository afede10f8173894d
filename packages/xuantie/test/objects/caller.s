# The objects beside this file are what GNU as 2.40 makes of these sources, with -mcpu=ck804e.

        .global total, by_halves, nearby, through_pool
# Adds up `table` with a loop and a function that are in another file.
total:  push    l0, lr
        lrw     a0, table
        movi    a1, 4
        jbsr    sum_words
        pop     l0, lr

by_halves:
        movih   a1, (table + 8) >> 16
        ori     a1, a1, (table + 8) & 0xffff
        ld.w    a0, (a1, 0)
        bnez    a0, twice
        rts

nearby: grs     a1, twice
        jmp     a1

through_pool:
        push    lr
        jsri    twice
        pop     lr
