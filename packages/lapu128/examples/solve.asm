# Solves A x = b by Gauss-Jordan elimination with partial pivoting. A is 4 x 4, in bank0.
# b is the first column of bank1, and x goes in the first column of bank2. bank3 holds [A | b].
#
#   lanewise-lapu128 run solve.asm --load bank0=a.csv --load bank1=b.csv --dump bank2

# Swaps two rows, unless `top` already has the larger entry in its diagonal column.
.macro pivot top, other
    sld.xy      s2, 3, \top, \top
    sld.xy      s3, 3, \top, \other
    cmaxabs.c   s4, s3, s2
    csub.c      s4, s4, s3
    cabs.c      s1, s4
    jrel        1f
    vld         v1, 3, 0, \top, 5
    vld         v2, 3, 0, \other, 5
    vst         v1, 3, 0, \other, 5
    vst         v2, 3, 0, \top, 5
1:
.endm

# Takes a multiple of the pivot row, in v1, from a row, so that its entry in `column` is 0.
.macro eliminate column, row
    sld.xy      s2, 3, \column, \row
    vld         v2, 3, 0, \row, 5
    cmul.vs     v3, v1, s2
    csub.v      v2, v2, v3
    vst         v2, 3, 0, \row, 5
.endm

.irp row, 0, 1, 2, 3
    vld         v1, 0, 0, \row, 4
    vst         v1, 3, 0, \row, 4
.endr
    vld         v1, 1, 1, 0, 4
    vst         v1, 3, 1, 4, 4

.irp k, 0, 1, 2, 3
    .irp row, 0, 1, 2, 3
        .if \row > \k
            pivot \k, \row
        .endif
    .endr

    sld.xy      s2, 3, \k, \k
    vld         v1, 3, 0, \k, 5
    cdiv.vs     v1, v1, s2
    vst         v1, 3, 0, \k, 5

    .irp row, 0, 1, 2, 3
        .if \row != \k
            eliminate \k, \row
        .endif
    .endr
.endr

    vld         v1, 3, 1, 4, 4
    vst         v1, 2, 1, 0, 4
