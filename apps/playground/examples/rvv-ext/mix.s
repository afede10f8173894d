# Mixes two Q15 signals, at any vlen: mixed = 0.75 * voice + music.
# Run it to see which lanes saturate, and on which line.

        .global main
main:   la      a0, voice
        la      a1, music
        la      a2, mixed
        li      a3, 16                  # samples
        li      a4, 0x6000              # 0.75
        csrwi   vxrm, 0                 # round to nearest, ties up

next:   vsetvli t0, a3, e16, m1, ta, ma
        vle16.v v1, (a0)
        vle16.v v2, (a1)
        vsmul.vx v3, v1, a4
        vsadd.vv v4, v3, v2
        vse16.v v4, (a2)
        slli    t1, t0, 1
        add     a0, a0, t1
        add     a1, a1, t1
        add     a2, a2, t1
        sub     a3, a3, t0
        bnez    a3, next

        li      a0, 0
        ret

        .data
voice:  .half   0, 4000, 8000, 4000, 0, -4000, -8000, -4000
        .half   0, 16000, 32000, 16000, 0, -16000, -32000, -16000
music:  .half   100, 200, 300, 400, 500, 600, 700, 800
        .half   9000, 9000, 9000, 9000, -9000, -9000, -9000, -9000
mixed:  .zero   32
