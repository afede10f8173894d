import { describe, expect, test } from 'vitest';
import * as arm from '../../packages/arm-mm/src/index.ts';
import * as c66x from '../../packages/c66x/src/index.ts';
import { configure, globalTensor } from '../../packages/rvv-ext/src/extensions/xtensor/index.ts';
import * as riscv from '../../packages/rvv-ext/src/index.ts';
import * as xuantie from '../../packages/xuantie/src/index.ts';

// Each case is a set-up, and an access of exactly so many bytes from the first argument on.

const both = (setUp, load, store, bytes) => [load, store].map((access) => ({ setUp, access, bytes }));

const THREE_WORDS = 'mov x1, #3; whilelt p0.s, xzr, x1';
const ARM = [
  both('', 'ldrb w1, [x0]', 'strb w1, [x0]', 1),
  both('', 'ldp x1, x2, [x0]', 'stp x1, x2, [x0]', 16),
  both('', 'ldr q0, [x0]', 'str q0, [x0]', 16),
  both('', 'ld3 {v0.16b-v2.16b}, [x0]', 'st3 {v0.16b-v2.16b}, [x0]', 48),
  both('ptrue p0.b', 'ld1b {z0.b}, p0/z, [x0]', 'st1b {z0.b}, p0, [x0]', 32),
  both(THREE_WORDS, 'ld1w {z0.s}, p0/z, [x0]', 'st1w {z0.s}, p0, [x0]', 12),
  both(THREE_WORDS, 'ld2w {z0.s, z1.s}, p0/z, [x0]', 'st2w {z0.s, z1.s}, p0, [x0]', 24),
  both(
    `${THREE_WORDS}; index z1.s, #0, #8`,
    'ld1w {z0.s}, p0/z, [x0, z1.s, uxtw]',
    'st1w {z0.s}, p0, [x0, z1.s, uxtw]',
    20,
  ),
  both('smstart; mov w12, #0', 'ldr za[w12, 0], [x0]', 'str za[w12, 0], [x0]', 16),
  both(
    `smstart; mov w12, #0; ${THREE_WORDS}`,
    'ld1w {za0v.s[w12, 0]}, p0/z, [x0]',
    'st1w {za0v.s[w12, 0]}, p0, [x0]',
    12,
  ),
  both('smstart; ptrue pn8.b', 'ld1b {z0.b-z3.b}, pn8/z, [x0]', 'st1b {z0.b-z3.b}, pn8, [x0]', 64),
];

const words = (count) => `vsetivli x0, ${count}, e32, m1, tu, mu`;
const TILE = 'li a1, 4; msettypei x0, e8; msettilek x0, a1; msettilen x0, a1; li a1, 8';
const RISCV = [
  both('', 'lbu a1, (a0)', 'sb a1, (a0)', 1),
  both('', 'fld f0, (a0)', 'fsd f0, (a0)', 8),
  both(words(4), 'vle32.v v1, (a0)', 'vse32.v v1, (a0)', 16),
  both(words(3), 'vle32.v v1, (a0)', 'vse32.v v1, (a0)', 12),
  both(`${words(4)}; vmv.v.i v0, 5`, 'vle32.v v1, (a0), v0.t', 'vse32.v v1, (a0), v0.t', 12),
  both(`${words(3)}; li a1, 8`, 'vlse32.v v1, (a0), a1', 'vsse32.v v1, (a0), a1', 20),
  both(`${words(3)}; vid.v v2; vsll.vi v2, v2, 3`, 'vluxei32.v v1, (a0), v2', 'vsoxei32.v v1, (a0), v2', 20),
  both(words(3), 'vlseg2e32.v v2, (a0)', 'vsseg2e32.v v2, (a0)', 24),
  both('', 'vl2re8.v v2, (a0)', 'vs2r.v v2, (a0)', 32),
];
const XMATRIX = [both(TILE, 'mlbe8.m tr0, (a0), a1', 'msbe8.m tr0, (a0), a1', 28)];
const XIME = [
  both(
    `${words(4)}; li a1, 2; msetlim a1, a1; li a1, 4`,
    'mload v1, (a0), a1, 1, 1',
    'mstore v1, (a0), a1, 1, 1',
    24,
  ),
];
const TENSOR = { type: 'int8', shape: [1, 2, 2, 4], address: 0 };
const TENSORS = `${configure('ta8', TENSOR)}${configure('ga0', TENSOR)}`.replaceAll('\n', ';');
const XTENSOR = [
  both(
    `${TENSORS} li t0, ${globalTensor(TENSOR)[0]}; or t0, t0, a0; sg.cfggt ga0, t0`,
    'sg.ls.ld ta8, ga0',
    'sg.ls.st ga0, ta8',
    16,
  ),
];

const XUANTIE = [
  both('', 'ld.b r1, (r0)', 'st.b r1, (r0)', 1),
  both('', 'ld.w r1, (r0)', 'st.w r1, (r0)', 4),
  both('', 'vldm.8 vr0-vr1, (r0)', 'vstm.8 vr0-vr1, (r0)', 32),
  both('', 'vld.8.3 vr0, (r0, 0)', 'vst.8.3 vr0, (r0, 0)', 3),
  both('movi r1, 5', 'vldx.8 vr0, (r0), r1', 'vstx.8 vr0, (r0), r1', 5),
];

const C66X = [
  both('', 'LDB .D1 *A4,A6', 'STB .D1 A6,*A4', 1),
  both('', 'LDNW .D1 *A4,A6', 'STNW .D1 A6,*A4', 4),
  both('', 'LDNDW .D1 *A4,A7:A6', 'STNDW .D1 A7:A6,*A4', 8),
];

const TARGETS = [
  { name: 'arm-mm', target: arm, config: { vl: 256, svl: 128 }, cases: ARM, end: 'smstop; ret' },
  { name: 'rvv-ext', target: riscv, config: {}, cases: RISCV, end: 'ret' },
  { name: 'xmatrix', target: riscv, config: { isa: 'rv64gc_xmatrix' }, cases: XMATRIX, end: 'ret' },
  { name: 'xime', target: riscv, config: { isa: 'rv64gcv_xime' }, cases: XIME, end: 'ret' },
  { name: 'xtensor', target: riscv, config: { isa: 'rv64gc_xtensor' }, cases: XTENSOR, end: 'ret' },
  { name: 'xuantie', target: xuantie, config: {}, cases: XUANTIE, end: 'rts' },
  { name: 'c66x', target: c66x, config: {}, cases: C66X, end: 'B .S2 B3\n NOP 5' },
];

/** A whole page shares its guard page with the next buffer, and the other size ends inside a page. */
const SIZES = [4096, 101];

describe.each(TARGETS)('$name', ({ target, config, cases, end }) => {
  describe.each(['reference', 'jit'])('on %s', (engine) => {
    const machine = target.createMachine({ ...config, engine, jitThreshold: 0 });

    test.each(cases.flat())('$access is caught one byte out', ({ setUp, access, bytes }) => {
      const program = target.assemble(`f: ${setUp}\naccess: ${access}\n ${end}`, config);
      for (const size of SIZES) {
        machine.load(program);
        const [, { address }] = ['above', 'rows', 'below'].map((name) =>
          machine.alloc(new Uint8Array(size), { name }),
        );
        const faultAt = (offset) => {
          // A call in bounds comes first, so that the bad one meets translated code.
          for (const inside of [0, size - bytes]) machine.call('f', address + inside);
          try {
            machine.call('f', address + offset);
          } catch (trap) {
            expect(trap.site).toMatchObject({ symbol: 'access', source: { line: 2 } });
            expect(trap.site.instruction.slice(0, 2)).toBe(access.slice(0, 2));
            return trap.reason;
          }
        };
        expect(faultAt(size - bytes + 1)).toMatch(/runs past the end of rows \(\S+\) by 1 byte$/);
        expect(faultAt(-1)).toMatch(/starts 1 byte before rows/);
      }
    });
  });
});

test('a buffer with no name is known by its type, and an empty one has no byte to spare', () => {
  const machine = arm.createMachine();
  machine.load(arm.assemble('f: ldr w0, [x0, x1]; ret; g: ldrb w0, [x0]; ret'));
  expect(() => machine.call('f', machine.alloc(new Int16Array(3)), 10)).toThrow(
    /of a buffer of Int16Array\(3\) .* by 8 bytes/,
  );
  expect(() => machine.call('g', machine.alloc(new Int16Array(0)))).toThrow(
    /Int16Array\(0\) .* is not readable/,
  );
});
