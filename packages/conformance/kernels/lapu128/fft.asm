# The FFT of the N points in row 0 of bank0, with a row of twiddle factors in bank1 for each stage.
# Stages pass through bank0 unrounded, and each is also narrowed to Q15 in its row of bank2.

        .include "narrow.inc"

        .macro  put value, column
        cscale_i \value, \value, 0.5
        sst.xy  \value, 0, \column, stage + 1
        narrow  \value
        sst.xy  \value, 2, \column, stage
        .endm

stage = 0
        .rept   16
        .if     (1 << stage) < N
j = 0
        .rept   N / 2
        sld.xy  s2, 0, 2*j, stage
        sld.xy  s3, 0, 2*j+1, stage
        sld.xy  s4, 1, j, stage
        cmul.c  s3, s3, s4
        cadd.c  s5, s2, s3
        csub.c  s6, s2, s3
        put     s5, j
        put     s6, j+N/2
j = j + 1
        .endr
        .endif
stage = stage + 1
        .endr
