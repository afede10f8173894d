# sc16 *fft(sc16 *data, sc16 *scratch, size_t n)
#
# A radix-2 Stockham FFT of n SC16 numbers, for any power of two up to 65536 and any VLEN. Each stage
# halves its sums, so the result is the transform over n. The stages go back and forth between the two
# buffers, and the one that holds the result is returned. It uses only a, t and v registers.
        .globl fft
fft:
        li      t0, (15 << 3) | (1 << 1)        # Q15 products, rounded to nearest even
        csrw    vcsr, t0
        li      t0, -65536
        div     a3, t0, a2                      # the phase of the first twiddle
        slli    a4, a2, 1                       # half of a buffer, in bytes
        srli    a2, a2, 1                       # the butterflies in a stage
        li      a5, 1                           # how many of them share a twiddle
.Lstage:
        li      a6, 0
.Lbutterflies:
        sub     t0, a2, a6
        vsetvli t0, t0, e32, m4, ta, ma
        slli    t1, a6, 2
        add     t1, a0, t1
        vle32.v v4, (t1)
        add     t1, t1, a4
        vle32.v v8, (t1)

        slli    t1, t0, 1                       # complex sums are sums of 16-bit parts
        vsetvli zero, t1, e16, m4, ta, ma
        vaadd.vv v12, v4, v8
        vasub.vv v16, v4, v8
        vsetvli zero, t0, e32, m4, ta, ma

        vid.v   v20
        vadd.vx v20, v20, a6                    # the number of each butterfly
        neg     t1, a5
        vand.vx v24, v20, t1                    # and of the first that has its twiddle
        vmul.vx v28, v24, a3
        vpharot.v v28, v28
        vdscmul.vv v16, v16, v28

        vadd.vv v20, v20, v24                   # runs of sums and of differences take turns
        vsll.vi v20, v20, 2
        vsuxei32.v v12, (a1), v20
        slli    t1, a5, 2
        add     t1, a1, t1
        vsuxei32.v v16, (t1), v20

        add     a6, a6, t0
        bltu    a6, a2, .Lbutterflies
        mv      t0, a0
        mv      a0, a1
        mv      a1, t0
        slli    a5, a5, 1
        bleu    a5, a2, .Lstage
        ret
