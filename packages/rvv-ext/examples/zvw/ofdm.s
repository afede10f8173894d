# The stages of an OFDM receiver, for any VLEN. All samples and subcarriers are SC16.
        .equ    CARRIERS, 256
        .equ    PREFIX, 32                      # the cyclic prefix, whose first half holds echoes
        .equ    SYMBOL_BYTES, 4 * (PREFIX + CARRIERS)
        .equ    MULSFT, 3                       # where these fields of vcsr start
        .equ    ACCSFT, 8
        .globl  estimate_offset, demodulate, equalise, demap

# int32_t estimate_offset(const sc16 *frame, size_t symbols, const int32_t *arctan_table, uint32_t vnlcr)
#
# A prefix repeats the end of its symbol, turned by the frequency offset, which must be within a
# quarter of the subcarrier spacing. Gives the turn for each sample, in units of 2^-32.
estimate_offset:
        vlnlp.s (a2)
        csrw    vnlcr, a3
        li      t0, 15 << ACCSFT
        csrw    vcsr, t0
        vsetvli t0, zero, e32, m1, ta, ma
        vdsmacini.i 0
.Lsymbol:
        addi    t2, a0, 4 * PREFIX / 2
        li      t1, PREFIX / 2
.Lcorrelate:
        vsetvli t0, t1, e32, m1, ta, ma
        vle32.v v1, (t2)
        addi    t3, t2, 4 * CARRIERS
        vle32.v v2, (t3)
        vdscmacj.vv v2, v1
        sub     t1, t1, t0
        slli    t0, t0, 2
        add     t2, t2, t0
        bnez    t1, .Lcorrelate
        addi    a0, a0, SYMBOL_BYTES
        addi    a1, a1, -1
        bnez    a1, .Lsymbol

        vsetvli t0, zero, e32, m1, ta, ma
        vmv.v.i v1, 0
        vdscmaco.vv v2, v1, v1                  # adds nothing, and takes each lane's sum
        li      t0, 2 << ACCSFT
        csrw    vcsr, t0
        vdscredsum.v v2, v2
        vmv.x.s t0, v2
        slli    t1, t0, 16
        srai    t1, t1, 16                      # u, the real part
        srai    t2, t0, 16                      # v, the imaginary part
        srai    t3, t0, 31                      # its sign
        xor     t2, t2, t3
        sub     t2, t2, t3

        sub     t0, t2, t1                      # the unit takes (v - u) / (v + u) in Q30
        add     t1, t2, t1
        slli    t0, t0, 15
        div     t0, t0, t1
        slli    t0, t0, 15
        vsetivli zero, 1, e32, m1, ta, ma
        vmv.s.x v2, t0
        vnlm.vv v2, v2, v1                      # and gives the angle of (u, v) in Q28
        vmv.x.s t0, v2
        li      t1, 42722830                    # 2^36 / (2 pi CARRIERS)
        mulh    t0, t0, t1
        xor     t0, t0, t3
        sub     a0, t0, t3
        ret

# void demodulate(const sc16 *frame, size_t symbol, int32_t offset, sc16 *carriers, sc16 *scratch)
#
# Drops a symbol's prefix, turns its samples back by the offset, and transforms them.
demodulate:
        li      t0, 15 << MULSFT
        csrw    vcsr, t0
        li      t0, PREFIX + CARRIERS
        mul     a1, a1, t0
        addi    a1, a1, PREFIX                  # the number of the next sample
        neg     a2, a2
        mv      t2, a3
        li      t1, CARRIERS
.Lturn:
        vsetvli t0, t1, e32, m4, ta, ma
        slli    t3, a1, 2
        add     t3, a0, t3
        vle32.v v4, (t3)
        vid.v   v8
        vadd.vx v8, v8, a1
        vmul.vx v8, v8, a2                      # a phase of 32 bits does not drift over the frame
        vssrl.vi v8, v8, 16
        vpharot.v v8, v8
        vdscmul.vv v4, v4, v8
        vse32.v v4, (t2)
        add     a1, a1, t0
        sub     t1, t1, t0
        slli    t0, t0, 2
        add     t2, t2, t0
        bnez    t1, .Lturn
        mv      a0, a3
        mv      a1, a4
        li      a2, CARRIERS                    # eight stages, so the result ends in `carriers`
        tail    fft

# void equalise(sc16 *carriers, const sc16 *trained, const sc16 *training,
#               const int32_t *reciprocal_table, uint32_t vnlcr)
#
# Divides each carrier Y by its channel H, as Y conj(H) / |H|^2 in Q13. `trained` is what arrived when
# `training`, in Q15 and of magnitude 1, was sent.
equalise:
        vlnlp.s (a3)
        csrw    vnlcr, a4
        li      t1, CARRIERS
        li      t2, 15 << MULSFT
        li      t3, 31
.Ldivide:
        vsetvli t0, t1, e32, m1, ta, ma
        vle32.v v1, (a0)
        vle32.v v2, (a1)
        vle32.v v3, (a2)
        csrw    vcsr, t2
        vdscmulj.vv v2, v2, v3                  # H
        csrwi   vcsr, 0
        vdscmuljr.vv v4, v2, v2                 # |H|^2, which is read as Q31
        vmv.v.x v5, t3
        vnle.vv v6, v4, v5
        vnlm.vv v7, v4, v5
        vadd.vi v6, v6, 31 - 29                 # each carrier has its own shift to Q29
        vdsmacini.v v6
        vdscmuljr.vv v8, v1, v2
        vdscmulji.vv v9, v1, v2
        vdsmaco.vv v8, v8, v7
        vdsmaco.vv v9, v9, v7
        vcpack.vv v1, v8, v9
        vse32.v v1, (a0)
        sub     t1, t1, t0
        slli    t0, t0, 2
        add     a0, a0, t0
        add     a1, a1, t0
        add     a2, a2, t0
        bnez    t1, .Ldivide
        ret

# void demap(const sc16 *carriers, uint8_t *nibbles)
#
# Gray-coded 16-QAM, whose levels are 1/4 and 3/4 in Q13. Each part gives two bits: whether it is
# negative, and whether it is the outer level. The real part's are the low two.
demap:
        li      t1, CARRIERS
        li      t2, 1 << 12
.Ldecide:
        vsetvli t0, t1, e32, m4, ta, ma
        vle32.v v4, (a0)
        slli    t3, t0, 1
        vsetvli zero, t3, e16, m4, ta, mu
        vsrl.vi v8, v4, 15
        vadd.vv v8, v8, v8
        vneg.v  v12, v4
        vminu.vv v12, v4, v12                   # the magnitude
        vmsgtu.vx v0, v12, t2
        vor.vi  v8, v8, 1, v0.t
        vsetvli zero, t0, e32, m4, ta, ma
        vsrl.vi v12, v8, 14
        vor.vv  v8, v8, v12
        vand.vi v8, v8, 15
        vsfcw2b.v v8, (a1)
        add     a1, a1, t0
        sub     t1, t1, t0
        slli    t0, t0, 2
        add     a0, a0, t0
        bnez    t1, .Ldecide
        ret
