import { describe, expect, test } from 'vitest';
import * as arm from '../../packages/arm-mm/src/index.ts';
import * as c66x from '../../packages/c66x/src/index.ts';
import * as lapu from '../../packages/lapu128/src/index.ts';
import { configure } from '../../packages/rvv-ext/src/extensions/xtensor/index.ts';
import * as riscv from '../../packages/rvv-ext/src/index.ts';

/** What the trace says of a program's last instruction. */
function lastEffects(target, source, { config = {}, registers = {}, ...options } = {}) {
  const machine = target.createMachine({ ...config, memory: 2 ** 25 });
  machine.load(target.assemble(source, config));
  for (const [name, value] of Object.entries(registers)) machine.registers.set(name, value);
  const entries = [];
  machine.trace((entry) => entries.push(entry), options);
  machine.run();
  const last = entries.at(-1);
  return last.line.slice(last.line.indexOf(last.instruction) + last.instruction.length).trim();
}

describe('a trace shows what changed', () => {
  const SVE = { config: { vl: 2048 } };
  test.each([
    ['movi v0.4s, #3', {}, 'v0 = i32 [3, 3, 3, 3]'],
    ['mov w0, #7; mov v0.s[2], w0', {}, 'v0[2] = i32 [7]'],
    ['mov w0, #-1; mov v0.s[1], w0', { lanes: 'i8' }, 'v0[4..7] = i8 [-1, -1, -1, -1]'],
    ['mov w0, #0xe800; mov v0.h[1], w0', { lanes: 'q4.12' }, 'v0[1] = q4.12 [-1.5]'],
    ['mov w0, #0xe800; mov v0.h[1], w0', { lanes: 'q3.12' }, 'v0[1] = q3.12 [-1.5]'],
    ['mov w0, #0xe800; mov v0.h[1], w0', { lanes: 'uq8.8' }, 'v0[1] = uq8.8 [232]'],
    ['mov x0, #1 << 62; mov v0.d[1], x0', { lanes: 'q0.64' }, 'v0[1] = q0.64 [0.25]'],
    ['fmov v1.2s, #0.5', { lanes: 'i8,v1=f32' }, 'v1[0..1] = f32 [0.5, 0.5]'],
    ['mov x1, #0x8040', { lanes: 'x=q7' }, 'x1[0..1] = q7 [0.5, -1]'],
    ['mov z0.s, #5', SVE, 'z0 = i32 [5 (64 times)]'],
    ['index z0.d, #1, #1', { ...SVE, maxLanes: 5 }, 'z0[0,2,..,8] = i32 [1, 2, 3, 4, 5] and 27 more lanes'],
    ['adr x0, d; mov w1, #0x102; strh w1, [x0]; .data; d: .zero 16', {}, 'mem[0x11000] = 0x0102'],
    [
      'adr x0, d; movi v0.4s, #1; str q0, [x0]; .data; d: .zero 16',
      {},
      'mem[0x11000] = bytes 01000000 01000000 01000000 01000000',
    ],
    [
      'adr x0, d; ptrue p0.s; index z0.s, #1, #1; st1h z0.s, p0, [x0]; .data; d: .zero 8',
      { lanes: 'i16' },
      'mem[0x11000] = i16 [1, 2, 3, 4]',
    ],
  ])('%s with %j', (source, options, expected) => {
    expect(lastEffects(arm, source, options)).toBe(expected);
  });

  test('an outer product gives the first rows of its tile, and counts the rest', () => {
    const source = 'smstart; ptrue p0.b; index z0.s, #1, #1; addha za1.s, p0/m, p0/m, z0.s';
    const row = `i32 [${Array.from({ length: 16 }, (_, i) => i + 1).join(', ')}]`;
    expect(lastEffects(arm, source)).toBe(`za1 = ${row}; za5 = ${row}; also za9, za13, .., za61 (14 in all)`);
    expect(lastEffects(arm, source, { maxLanes: Infinity }).split('; ')).toHaveLength(16);
  });

  test('a store to a bank gives its row and column', () => {
    const options = { config: { vlen: 2 }, registers: { v1: '1.5-2i, 3' } };
    expect(lastEffects(lapu, 'vst v1, 2, 0, 3, 0', options)).toBe('bank2:3:0 = [1.5-2i, 3+0i]');
  });

  test('a tensor instruction gives the local memory that it wrote', () => {
    const tensor = (name, address) => configure(name, { type: 'int8', shape: [1, 2, 1, 2], address });
    const registers = { lane0: Int8Array.of(1, -2), lane1: Int8Array.of(3, 4) };
    const options = { config: { isa: 'rv64gc_xtensor' }, registers, lanes: 'i8' };
    expect(lastEffects(riscv, `${tensor('ta8', 0)}${tensor('ta9', 64)} sg.ls.cp ta9, ta8`, options)).toBe(
      'lane0[0x40] = i8 [1, -2]; lane1[0x40] = i8 [3, 4]',
    );
  });

  test('where there are no vector registers, the general ones have the lanes', () => {
    expect(lastEffects(c66x, ' MVK 0x4000,A1', { lanes: 'q15' })).toBe('a1[0] = q15 [0.5]');
  });
});

describe("Spike's commit log", () => {
  const machines = {};
  function logOf(source, { isa = 'rv32gcv' } = {}) {
    machines[isa] ??= riscv.createMachine({ isa });
    const machine = machines[isa];
    machine.load(riscv.assemble(source, { isa, origin: 0x8000_0000 }));
    const lines = [];
    const stop = riscv.logCommits(machine, (line) => lines.push(line));
    try {
      machine.run({ maxSteps: 100 });
    } catch (error) {
      if (!(error instanceof riscv.Trap)) throw error;
    }
    stop();
    return lines;
  }
  const effectsOf = (line) => line.slice(line.indexOf(')') + 2);
  const word = (value) => `0x${value.toString(16).padStart(8, '0')}`;
  const vector = (value) => `0x${value.toString(16).padStart(32, '0')}`;
  const [DATA, VSTART] = ['li a0, 0x80100000', `c8_vstart ${word(0)}`];
  const TWO = 'vsetivli zero, 2, e32, m1, tu, mu';

  test('pads the address to XLEN and the word to its length', () => {
    expect(logOf('c.li a0, -1; addi x0, x0, 0')).toEqual([
      'core   0: 3 0x80000000 (0x557d) x10 0xffffffff',
      'core   0: 3 0x80000002 (0x00000013)',
    ]);
  });

  test.each([
    ['add t0, t0, zero', `x5  ${word(0)}`],
    [`${DATA}; lb a1, 1(a0)`, `x11 ${word(0)} mem 0x80100001`],
    [`${DATA}; sh a0, 2(a0)`, 'mem 0x80100002 0x0000'],
    [`${DATA}; amoadd.w a1, a0, (a0)`, `x11 ${word(0)} mem 0x80100000 mem 0x80100000 0x80100000`],
    [
      'fmv.w.x f1, zero; fdiv.s f2, f1, f1; fdiv.s f2, f1, f1',
      `c1_fflags ${word(16)} f2  0xffffffff7fc00000`,
    ],
    ['csrrwi a0, fcsr, 3', `c1_fflags ${word(3)} c2_frm ${word(0)} x10 ${word(0)}`],
    ['csrr a0, vlenb', `x10 ${word(16)}`],
    [
      'vsetvli a0, zero, e16, mf2, ta, ma',
      `${VSTART} x10 ${word(4)} c3104_vl ${word(4)} c3105_vtype ${word(0xcf)}`,
    ],
    [`${TWO}; ${TWO}`, `${VSTART} c3104_vl ${word(2)}`],
    [
      'vsetivli zero, 5, e32, m4, tu, mu; vmv.v.i v8, 0',
      `e32 m4 l5 v8  ${vector(0)} ${VSTART} v9  ${vector(0)}`,
    ],
    [`${TWO}; vadd.vi v1, v1, 1, v0.t`, `e32 m1 l2 ${VSTART}`],
    [`${TWO}; vmv.x.s a0, v1`, `e32 m1 l2 ${VSTART} x10 ${word(0)}`],
    [
      `${TWO}; vmv.v.i v1, 1; vsaddu.vi v1, v1, -1`,
      `e32 m1 l2 v1  ${vector(2n ** 64n - 1n)} ${VSTART} c9_vxsat ${word(1)}`,
    ],
    [
      `${DATA}; ${TWO}; vid.v v2; vsse32.v v2, (a0), zero`,
      `e32 m1 l2 ${VSTART} mem 0x80100000 ${word(0)} mem 0x80100000 ${word(1)}`,
    ],
    [
      `${DATA}; vsetivli zero, 1, e8, m1, tu, mu; vlseg2e8.v v2, (a0)`,
      `e8 m1 l1 v2  ${vector(0)} v3  ${vector(0)} ${VSTART} mem 0x80100000 mem 0x80100001`,
    ],
    [
      `li a0, 0x9ffffffc; ${TWO}; vle32.v v1, (a0)`,
      `e32 m1 l2 v1  ${vector(0)} c8_vstart ${word(1)} mem 0x9ffffffc`,
    ],
  ])('%s', (source, expected) => {
    expect(effectsOf(logOf(source).at(-1))).toBe(expected);
  });

  test('gives the privilege level, and leaves out an instruction that traps', () => {
    const source =
      'la t0, handler; csrw mtvec, t0; la t0, user; csrw mepc, t0; mret; user: nop; ecall; handler: nop; lw a0, (zero)';
    expect(
      logOf(source)
        .map((line) => line.split(/ +/)[2])
        .join(''),
    ).toBe('333333303');
  });

  test('ends with the store to tohost, and shows nothing of what the host does', () => {
    const lines = logOf('la a0, tohost; li a1, 1; sd a1, (a0); .data; tohost: .dword 0', { isa: 'rv64gc' });
    expect(effectsOf(lines.at(-1))).toBe('mem 0x0000000080001000 0x0000000000000001');
  });
});
