// What compiled kernels call without being asked to: the SME support routines of the procedure call
// standard, and the memory functions. None touches a vector register, so all are legal in streaming mode.

import type { Runtime } from '@lanewise/toolkit/isa';

/** Callers expect these to change no register but x14 to x17 and their results. */
const SME_SUPPORT = `
// TPIDR2_EL0 points to a block that says where a caller wants ZA saved, should anyone else need it.
    .equ    BLOCK_BUFFER, 0
    .equ    BLOCK_ROWS, 8               // 16 bits, and then 48 that are reserved
    .equ    HAS_SME_AND_TPIDR2, 3 << 62

// Does \\transfer, an ldr or a str, for each row of ZA that the block asks for, and returns.
    .macro  transfer_za transfer, block
    ldr     x14, [\\block, #BLOCK_ROWS]
    ldr     x16, [\\block, #BLOCK_BUFFER]
    lsr     x15, x14, #16
    cbnz    x15, .Lmisuse
    cbz     x16, 2f
    cbz     x14, 2f
1:  \\transfer za[w15, 0], [x16]
    addsvl  x16, x16, #1
    add     x15, x15, #1
    cmp     x15, x14
    b.lo    1b
2:  ret
    .endm

#ifdef __ARM_FEATURE_SME
__arm_sme_state:
    mrs     x0, svcr
    orr     x0, x0, #HAS_SME_AND_TPIDR2
    mrs     x1, tpidr2_el0
    ret

__arm_tpidr2_save:
    mrs     x16, tpidr2_el0
    cbz     x16, 2f
    transfer_za str, x16

__arm_tpidr2_restore:
    mrs     x14, tpidr2_el0
    cbnz    x14, .Lmisuse
    transfer_za ldr, x0

__arm_za_disable:
    mov     x17, lr
    bl      __arm_tpidr2_save
    msr     tpidr2_el0, xzr
    smstop  za
    ret     x17
#else
__arm_sme_state:
    mov     x0, #0
    mov     x1, #0
__arm_tpidr2_save:
__arm_za_disable:
    ret

__arm_tpidr2_restore:
#endif
.Lmisuse:
    brk     #1

// The vector length in doublewords, or 0 if this mode has no scalable vectors.
__arm_get_current_vg:
#if defined(__ARM_FEATURE_SVE)
    cntd    x0
#elif defined(__ARM_FEATURE_SME)
    mrs     x0, svcr
    ands    x0, x0, #1
    b.eq    1f
    cntd    x0
#else
    mov     x0, #0
#endif
1:  ret
`;

const MEMORY_FUNCTIONS = `
to     .req x0
from   .req x1
count  .req x2
cursor .req x3

memcpy:
__arm_sc_memcpy:
    mov     cursor, to
1:  cmp     count, #16
    b.lo    2f
    ldp     x4, x5, [from], #16
    stp     x4, x5, [cursor], #16
    sub     count, count, #16
    b       1b
2:  cbz     count, 3f
    ldrb    w4, [from], #1
    strb    w4, [cursor], #1
    sub     count, count, #1
    b       2b
3:  ret

// Copies downwards when copying upwards would overwrite bytes that are yet to be read.
memmove:
__arm_sc_memmove:
    sub     x4, to, from
    cmp     x4, count
    b.hs    memcpy
1:  sub     count, count, #1
    ldrb    w4, [from, count]
    strb    w4, [to, count]
    cbnz    count, 1b
    ret

memset:
__arm_sc_memset:
    mov     cursor, to
    and     x1, x1, #0xff
    mov     x4, #0x0101010101010101
    mul     x4, x4, x1
1:  cmp     count, #16
    b.lo    2f
    stp     x4, x4, [cursor], #16
    sub     count, count, #16
    b       1b
2:  cbz     count, 3f
    strb    w4, [cursor], #1
    sub     count, count, #1
    b       2b
3:  ret

__arm_sc_memchr:
    cbz     count, 1f
    ldrb    w4, [x0]
    cmp     w4, w1, uxtb
    b.eq    2f
    add     x0, x0, #1
    sub     count, count, #1
    b       __arm_sc_memchr
1:  mov     x0, #0
2:  ret
`;

export const RUNTIME: Runtime = {
  symbols: [
    '__arm_sme_state',
    '__arm_tpidr2_save',
    '__arm_tpidr2_restore',
    '__arm_za_disable',
    '__arm_get_current_vg',
    '__arm_sc_memcpy',
    '__arm_sc_memmove',
    '__arm_sc_memset',
    '__arm_sc_memchr',
    'memcpy',
    'memmove',
    'memset',
  ],
  source: SME_SUPPORT + MEMORY_FUNCTIONS,
};
