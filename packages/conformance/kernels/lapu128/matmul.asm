# bank2 (M × N) = bank0 (M × K) times the transpose of bank1 (N × K), with K at most vlen.
# Q15 is 1 for complex Q15 data, and 0 for integers. Q32.32 holds either kind of sum exactly.

        .include "narrow.inc"

row = 0
        .rept   M
        vld     v1, 0, 0, row, K
column = 0
        .rept   N
        vld     v2, 1, 0, column, K
        dotu    s2, v1, v2
        .if     Q15
        narrow  s2
        .endif
        sst.xy  s2, 2, column, row
column = column + 1
        .endr
row = row + 1
        .endr
