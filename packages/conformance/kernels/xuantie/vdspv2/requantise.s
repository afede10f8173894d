// kernel(y, x, parameters, n), four at a time.

        .include "strip.inc"

        .global kernel
kernel: vld.32.3 vr0, (a2)                      // multiplier, shift and zero point, in vr4 to vr6
        vdup.32.3 vr4, vr0, 0
next:   strip   a3, 4
        vldx.32 vr0, (a1), t9
        vrmulh.s32.rs vr0, vr0, vr4
        vshr.s32.r vr0, vr0, vr5
        vadd.s32.s vr0, vr0, vr6
        vmov.s32.sl vr0, vr0, vr0
        vmov.s16.sl vr0, vr0, vr0
        vstx.8  vr0, (a0), t9
        addu    a0, t9
        ixw     a1, a1, t9
        bnez    a3, next
        rts
