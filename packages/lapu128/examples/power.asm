# Power iteration on the 4 x 4 matrix in bank0. It leaves the eigenvalue of largest magnitude
# in s5, and its unit eigenvector in v1.
#
#   lanewise-lapu128 run power.asm --load bank0=a.csv --dump s5 --dump v1

    cloadi      s1, c(100, 0)       # passes
    cloadi      s2, c(0.5, 0)
    cadd.vs     v1, v0, s2
    vst         v1, 3, 0, 0, 4      # through a bank, to clear the lanes from 4 up
    vld         v1, 3, 0, 0, 4

pass:
.irp row, 0, 1, 2, 3
    vld         v2, 0, 0, \row, 4
    dotu        s2, v2, v1
    sst.xy      s2, 3, \row, 0
.endr
    vld         v3, 3, 0, 0, 4      # y = A x
    dotc        s5, v1, v3          # the Rayleigh quotient
    dotc        s3, v3, v3
    csqrt.c     s3, s3
    cdiv.vs     v1, v3, s3          # x = y / |y|
    csub_i      s1, s1, c(1, 0)
    jrel        pass
