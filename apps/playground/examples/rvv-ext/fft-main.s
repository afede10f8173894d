# Calls fft on a cosine of amplitude 0.5 that turns four times in 16 samples.
# The spectrum takes the signal's place, with 0.25 in bins 4 and 12.

        .global main
main:   mv      s0, ra
        la      a0, signal
        la      a1, scratch
        li      a2, 16
        call    fft
        li      a0, 0
        jr      s0

        .data
signal: .rept   4
        .half   0x4000,0, 0,0, -0x4000,0, 0,0
        .endr
scratch: .zero  16 * 4
