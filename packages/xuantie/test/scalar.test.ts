// Expected values are worked out from each instruction's definition.

import { describe, expect, test } from 'vitest';
import { assemble, createMachine } from '../src/index.ts';

const MIN = 0x8000_0000;
const MAX = 0x7fff_ffff;
const ONES = 0xffff_ffff;
const DATA = '\nrts; .data; .align 4; data: .long 0x8283f0f1, 0x04050607, 3, 4, 5, 6, 7, 8';

// biome-ignore format: a table of code, registers before, and registers after
const CASES = [
  ['setc; addc r0, r1', { r0: ONES, r1: 0 }, { r0: 0, c: 1 }],
  ['clrc; subc r0, r1', { r0: 5, r1: 5 }, { r0: ONES, c: 0 }],
  ['setc; subc r20, r0, r1', { r0: 5, r1: 5 }, { r20: 0, c: 1 }],
  ['setc; rotlc r0, 1', { r0: 0x8000_0002 }, { r0: 5, c: 1 }],
  ['neg r0; rsub r2, r0, r1', { r0: 7, r1: 1 }, { r0: 2 ** 32 - 7, r2: 8 }],
  ['rsubi r0, 65535', { r0: 5, r1: 9 }, { r0: 65530, r1: 9 }],
  ['abs r0; abs r1', { r0: MIN, r1: ONES }, { r0: MIN, r1: 1 }],
  ['ixh r2, r0, r1; ixw r3, r0, r1; ixd r4, r0, r1', { r0: 1, r1: 10 }, { r2: 21, r3: 41, r4: 81 }],
  ['mulsh r2, r0, r1; mulsw r3, r0, r1', { r0: 0x1_ffff, r1: 0x3_0002 }, { r2: ONES - 1, r3: ONES - 3 }],
  ['divs r2, r0, r1; divu r3, r0, r1', { r0: MIN, r1: ONES }, { r2: MIN, r3: 0 }],
  ['divs r2, r0, r1', { r0: 2 ** 32 - 7, r1: 2 }, { r2: 2 ** 32 - 3 }],
  ['divsl r4, r0, r2; divul r6, r0, r2', { r0: 0, r1: ONES, r2: 2 }, { r4: MIN, r5: ONES, r6: MIN, r7: MAX }],
  ['lsl r2, r0, r1; asr r3, r0, r1; rotl r4, r0, r1', { r0: MIN + 1, r1: 33 }, { r2: 0, r3: ONES, r4: 0 }],
  ['lsr r2, r0, r1; bgenr r3, r1', { r0: MIN, r1: 65 }, { r2: 0x4000_0000, r3: 2 }],
  ['rotri r1, r0, 4; rotli r2, r0, 4', { r0: 0x1234_5678 }, { r1: 0x8123_4567, r2: 0x2345_6781 }],
  ['lslc r1, r0, 32', { r0: 1 }, { r1: 0, c: 1 }],
  ['asrc r1, r0, 2', { r0: MIN + 2 }, { r1: 0xe000_0000, c: 1 }],
  ['setc; xsr r1, r0, 2', { r0: 1 }, { r1: 0xc000_0000, c: 0 }],
  ['revb r1, r0; revh r2, r0; brev r3, r0', { r0: 0x1234_5678 }, { r1: 0x7856_3412, r2: 0x3412_7856, r3: 0x1e6a_2c48 }],
  ['ff0 r1, r0; ff1 r2, r0; ff1 r3, r4', { r0: 0xf000_0000 }, { r1: 4, r2: 0, r3: 32 }],
  ['sext r1, r0, 11, 4; zext r2, r0, 11, 4; sextb r3, r0', { r0: 0x1f81 }, { r1: ONES - 7, r2: 0xf8, r3: 0xffff_ff81 }],
  ['ins r1, r0, 15, 8', { r0: 0x1234, r1: ONES }, { r1: 0xffff_34ff }],
  ['xtrb0 r1, r0; xtrb3 r2, r0', { r0: 0x1234_5600 }, { r1: 0x12, r2: 0, c: 0 }],
  ['bmaski r0, 32; bmaski r1, 3; bgeni r2, 31; bclri r0, 4; andni r1, 2', {}, { r0: ONES - 16, r1: 5, r2: MIN }],
  ['cmphs r0, r1; mvc r2; cmplt r0, r1; mvcv r3; cmpls r0, r1', { r0: ONES, r1: 1 }, { r2: 1, r3: 0, c: 0 }],
  ['cmplei r0, 4; mvc r1; tstle r0; mvc r2; tstnbz r0', { r0: 4 }, { r1: 1, r2: 0, c: 0 }],
  ['setc; inct r1, r0, 3; decf r2, r0, 3; clrt r3; movf r4, r0', { r0: 10, r3: 1 }, { r1: 13, r2: 0, r3: 0, r4: 0 }],
  ['decgt r1, r0, 3; mvc r2; declt r3, r0, 4', { r0: 3 }, { r1: 0, r2: 0, r3: ONES, c: 1 }],
  ['1: addi r1, 2; bloop r0, 1b', { r0: 3 }, { r0: 0, r1: 6 }],
  ['lrw r0, data; ld.bs r1, (r0); ld.h r2, (r0, 2); ldr.hs r3, (r0, r4 << 1)', { r4: 1 }, { r1: 0xffff_fff1, r2: 0x8283, r3: 0xffff_8283 }],
  ['lrw r0, data; ldbi.hs r1, (r0); ldbir.bs r2, (r0), r6; pldbi.d r4, (r0)', { r6: 6 }, { r1: 0xffff_f0f1, r2: 0xffff_ff83, r4: 3, r5: 4 }],
  ['lrw r0, data + 8; pldbir.d r2, (r0), r1; ld.w r4, (r0)', { r1: 8 }, { r2: 3, r3: 5, r4: 7 }],
  ['lrw r0, data; stq r4-r7, (r0); ldm r16-r17, (r0)', { r4: 1, r5: 2 }, { r16: 1, r17: 2 }],
  ['lrw r28, data; lrs.w r0, [8]', {}, { r0: 3 }],
  ['push l0, lr, l8; ld.w r0, (sp, 8); movi l8, 0; pop l0, lr, l8', { r16: 9 }, { r0: 9, r16: 9 }],
  ['mtcr r0, cr<1, 2>; mfcr r1, fcr', { r0: 1 << 27 }, { r1: 1 << 27, fcr: 1 << 27 }],

  // The other length of forms that have two. A register above r15 needs the longer one.
  ['addi r1, r0, 3; subi r2, r0, 8; addu r16, r0, r1', { r0: 5 }, { r1: 8, r2: ONES - 2, r16: 13 }],
  ['lsri r16, r0, 4; asri r17, r0, 4', { r0: MIN + 0x10 }, { r16: 0x0800_0001, r17: 0xf800_0001 }],
  ['revb r16, r0; revh r17, r0', { r0: 0x1234_5678 }, { r16: 0x7856_3412, r17: 0x3412_7856 }],
  ['cmphs r16, r17; mvc r0; cmplt r17, r16; mvcv r18; cmpne r16, r16', { r16: ONES, r17: 1, c: 0 }, { r0: 1, r18: 1, c: 0 }],
  ['cmphsi r16, 300; mvc r0; cmplti r16, 300; mvc r1; cmpnei r16, 299', { r16: 300 }, { r0: 1, r1: 0, c: 1 }],
  ['tst r16, r17; mvc r0; btsti r16, 9; mvc r1; tstnbz r16', { r16: 0x0101_0001, r17: 1 }, { r0: 1, r1: 0, c: 0 }],
  ['br32 1f; movi r0, 1; 1: setc; bt32 2f; movi r1, 1; 2: bf32 3f; movi r2, 1; 3: nop', {}, { r0: 0, r1: 0, r2: 1 }],
  ['clrc; bt32 1f; movi r0, 1; 1: bf32 2f; movi r1, 1; 2: nop', {}, { r0: 1, r1: 0 }],
  ['lrw r16, [1f]; br 2f; .align 2; 1: .long 0x12345678; 2: nop', {}, { r16: 0x1234_5678 }],
  ['lrw r16, 1f; jmp r16; movi r0, 1; 1: nop', {}, { r0: 0 }],
  ['mov r17, lr; lrw r16, 1f; jsr r16; movi r0, 1; 1: subu r1, r16, lr; mov lr, r17', {}, { r0: 0, r1: 2 }],
  ['lrw r16, data; ld.w r17, (r16, 8); st.w r17, (r16, 4); ld.b r0, (r16, 4)', {}, { r17: 3, r0: 3 }],
  ['push r4-r5, lr; ld.w r0, (sp, 4); movi r4, 0; movi r5, 0; pop r4-r5, lr', { r4: 8, r5: 9 }, { r0: 9, r4: 8, r5: 9 }],

  ['pkg r2, r0, 8, r1, 4; dexti r3, r0, r1, 8', { r0: 0x1122_3344, r1: 0x5566_7788 }, { r2: 0x6778_2233, r3: 0x8811_2233 }],
  ['narl r2, r0, r1; narhx r3, r0, r1', { r0: 0x1122_3344, r1: 0x5566_7788 }, { r2: 0x6688_2244, r3: 0x5511_7733 }],
  ['mulaca.s16.s r1, r0, r0', { r0: 0x8000_8000, r1: ONES }, { r1: MAX }],
  ['mulaxl.s32.rs r2, r0, r1', { r0: MIN, r1: 2 }, { r2: 0xffff_0000 }],
  ['mula.s32.s r2, r0, r0', { r0: MIN, r3: 0x4000_0000 }, { r2: ONES, r3: MAX }],
  ['rmul.s32.rh r1, r0, r0; clipi.s32 r2, r0, 8; lsl.u32.s r3, r4, r0', { r0: MIN }, { r1: MAX, r2: 0xffff_ff80, r3: 0 }],

  ['vlrw.32.3 vr0, 0x3_2_1; vlrw.32.1 vr1, -2; vswp.8 vr0, vr1', {}, { vr0: ONES - 1, vr1: 0x3_00000002_00000001n }],
  ['lrw r0, data; vlde.16 vr0, (r0, vr1)', { vr1: 0x0008_0002 }, { vr0: 0xf0f1_f0f1_f0f1_f0f1_f0f1_f0f1_0003_8283n }],
  ['vpkg.32.4 vr0, vr4, 0, 2', { vr4: 1, vr5: 2, vr6: 3, vr7: 4 }, { vr0: 0x2_00000001n << 64n, vr1: 0x4_00000003n }],
  ['vins.32.3 vr0, vr4, 3, 1', { vr4: 7n << 96n, vr5: 0x9_00000008n }, { vr0: 7n << 32n, vr1: 8n << 32n, vr2: 9n << 32n }],
  ['vins.8.3 vr0, vr4, 1, 9', { vr4: 0x0403_0201 }, { vr0: 2n << 72n, vr1: 3n << 72n, vr2: 4n << 72n, vr3: 0 }],
  ['vins.8.4 vr0, vr4, 0, 9', { vr4: 0x0403_0201 }, { vr0: 1n << 72n, vr1: 2n << 72n, vr2: 3n << 72n, vr3: 4n << 72n }],
  ['vpkg.8.3 vr0, vr4, 1, 9', { vr4: 0x100, vr5: 0x200, vr6: 0x300, vr7: 0x400 }, { vr0: 0x03_0201n << 72n }],
  ['vpkg.8.4 vr0, vr4, 1, 9', { vr4: 0x100, vr5: 0x200, vr6: 0x300, vr7: 0x400 }, { vr0: 0x0403_0201n << 72n }],
  ...[5n, 20n, 40n, 60n].map((n) => [`vshri.s64 vr0, vr1, ${n}`, { vr1: 1n << 63n }, { vr0: 2n ** 64n - 2n ** (63n - n) }]),
  ['vmaski.8.h vr0, 1', { vr0: 0x1234 }, { vr0: (0xffn << 64n) | 0x1234n }],
  ['lrw r0, data; vstx.8 vr0, (r0), r1; ld.w r2, (r0)', { vr0: 0x11_2233, r1: 2 }, { r2: 0x8283_2233 }],
];

describe.each(['reference', 'jit'])('on the %s engine', (engine) => {
  const machine = createMachine({ engine, jitThreshold: 0 });

  test.each(CASES)('%s', (code, before, after) => {
    machine.load(assemble(code + DATA));
    for (const [name, value] of Object.entries(before)) machine.registers.set(name, BigInt(value));
    expect(machine.run().reason).toBe('end');
    for (const [name, value] of Object.entries(after))
      expect(machine.registers.get(name), name).toBe(BigInt(value));
  });
});
