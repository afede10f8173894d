// An int8 matrix multiply for VDSPv2, at any size.
//
// void gemm(int32_t *c, const int8_t *a, const int8_t *b, int m, int n, int k)
//
// A is m x k, B is stored transposed as n x k, and C is m x n.

        .text
        .global gemm
gemm:
        ld.w    t0, (sp, 0)             // n
        ld.w    t1, (sp, 4)             // k
        bez     a3, .Ldone
        bez     t0, .Ldone
        lsri    t2, t1, 4               // whole vectors in a row
        andi    t3, t1, 15              // bytes left over

.Lrow:
        mov     t4, a2                  // walks through all of B
        mov     t5, t0

.Lcolumn:
        mov     t6, a1
        vmovi.8 vr0, 0
        mov     t7, t2
        bez     t7, .Ltail
.Lvector:
        vldmu.8 vr1-vr1, (t6)
        vldmu.8 vr2-vr2, (t4)
        vmulacaa.s8 vr0, vr1, vr2       // each word gains four products
        bnezad  t7, .Lvector

.Ltail:
        bez     t3, .Lsum
        vldx.8  vr1, (t6), t3           // the other lanes are cleared
        vldx.8  vr2, (t4), t3
        vmulacaa.s8 vr0, vr1, vr2
        addu    t4, t3

.Lsum:
        vpadd.s32 vr0, vr0, vr0
        vpadd.s32 vr0, vr0, vr0
        vstu.32.1 vr0, (a0)
        bnezad  t5, .Lcolumn

        addu    a1, t1
        bnezad  a3, .Lrow
.Ldone:
        rts
