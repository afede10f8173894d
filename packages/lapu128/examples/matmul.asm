# bank2 = bank0 x bank1, for complex matrices of N x N. N is at most vlen.
#
#   lanewise-lapu128 run matmul.asm --load bank0=a.csv --load bank1=b.csv
#
# Coordinates are fixed in each instruction, so the assembler unrolls the loops.

.ifndef N
    N = 4
.endif

row = 0
.rept N
    vld     v1, 0, 0, row, N
    column = 0
    .rept N
        vld     v2, 1, 1, column, N
        dotu    s2, v1, v2
        sst.xy  s2, 2, column, row
        column = column + 1
    .endr
    row = row + 1
.endr
