// SME2 instructions, with results worked out from the pseudocode: a second source beside QEMU's vectors.
import { describe, expect, test } from 'vitest';
import { assemble, createMachine } from '../src/index.ts';
import { SMALL } from './support/states.ts';

const LANES = { b: Int8Array, h: Int16Array, s: Int32Array, d: BigInt64Array };

describe.each(['jit', 'reference'])('on %s', (engine) => {
  /** Runs code in streaming mode, with `inputs` in z0 and the registers after it. */
  function run(code, inputs = [], svl = 128) {
    const machine = createMachine({ ...SMALL, engine, svl, jitThreshold: 0 });
    const loads = inputs.map((_, r) => `ldr z${r}, [x${r}]`).join('; ');
    machine.load(assemble(`f: smstart; ${loads}; ${code}; ret`));
    machine.call('f', ...inputs.map((lanes) => machine.alloc(lanes)));
    return {
      get: (name) => machine.registers.get(name),
      lanes: (name, T) => [...new LANES[T](machine.registers.bytes(name).slice().buffer)].map(Number),
    };
  }

  const WORDS = [
    Int32Array.of(1, -1, 40000, -40000),
    Int32Array.of(6, -6, 200, 2 ** 31 - 1),
    Int32Array.of(10, 11, 12, 13),
    Int32Array.of(20, 21, 22, 23),
  ];

  test.each([
    ['sqcvt z4.h, {z0.s-z1.s}', [1, -1, 32767, -32768, 6, -6, 200, 32767]],
    ['uqcvt z4.h, {z0.s-z1.s}', [1, -1, 40000 - 65536, -1, 6, -1, 200, -1]],
    ['sqcvtu z4.h, {z0.s-z1.s}', [1, 0, 40000 - 65536, 0, 6, 0, 200, -1]],
    ['sqrshr z4.h, {z0.s-z1.s}, #2', [0, 0, 10000, -10000, 2, -1, 50, 32767]],
    ['sqcvtn z4.h, {z0.s-z1.s}', [1, 6, -1, -6, 32767, 200, -32768, 32767]],
    ['sqrshrun z4.h, {z0.s-z1.s}, #2', [0, 2, 0, 0, 10000, 50, 0, -1]],
    ['sqcvt z4.b, {z0.s-z3.s}', [1, -1, 127, -128, 6, -6, 127, 127, 10, 11, 12, 13, 20, 21, 22, 23]],
    ['sqcvtn z4.b, {z0.s-z3.s}', [1, 6, 10, 20, -1, -6, 11, 21, 127, 127, 12, 22, -128, 127, 13, 23]],
    ['sqrshrun z4.b, {z0.s-z3.s}, #1', [1, 3, 5, 10, 0, 0, 6, 11, -1, 100, 6, 11, 0, -1, 7, 12]],
    ['uqrshr z4.b, {z0.s-z3.s}, #32', [0, 1, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]],
  ])('%s', (code, expected) => {
    expect(run(code, WORDS).lanes('z4', /z4\.(.)/.exec(code)[1])).toEqual(expected);
  });

  test.each([
    ['mov z4.s, #-2; srshl {z0.s-z1.s}, {z0.s-z1.s}, z4.s', [2, -1, 50, 2 ** 29]],
    ['mov z4.s, #256; urshl {z0.s-z1.s}, {z0.s-z1.s}, z4.s', [0, 0, 0, 0]],
    ['mov z4.s, #0x40000000; sqdmulh {z0.s-z1.s}, {z0.s-z1.s}, z4.s', [3, -3, 100, 2 ** 30 - 1]],
    [
      'mov x1, #6; whilelo pn9.s, xzr, x1, vlx2; sel {z0.s-z1.s}, pn9, {z0.s-z1.s}, {z2.s-z3.s}',
      [6, -6, 22, 23],
    ],
  ])('%s', (code, expected) => {
    expect(run(code, WORDS).lanes('z1', 's')).toEqual(expected);
  });

  test.each([
    ['zip {z4.q-z5.q}, z0.q, z1.q', [4, 5, 12, 13, 6, 7, 14, 15]],
    ['uzp {z4.q-z5.q}, z0.q, z1.q', [2, 3, 6, 7, 10, 11, 14, 15]],
    ['zip {z4.q-z7.q}, {z0.q-z3.q}', [2, 3, 10, 11, 18, 19, 26, 27]],
  ])('%s', (code, expected) => {
    const counting = [0, 8, 16, 24].map((first) => new BigInt64Array(8).map((_, e) => BigInt(first + e)));
    expect(run(code, counting, 512).lanes('z5', 'd')).toEqual(expected);
    expect(() => run(code)).toThrow('it needs vectors of at least');
  });

  test('movt reaches the bytes of ZT0 that ldr loads', () => {
    const table = BigInt64Array.of(1n, 2n, 3n, 4n, 5n, 6n, 7n, 8n);
    const code = 'ldr zt0, [x0]; movt x1, zt0[56]; movt zt0[8], x1; str zt0, [x0]; ldr z0, [x0]';
    expect(run(code, [table]).lanes('z0', 'd')).toEqual([1, 8]);
  });

  test('a pair of predicates counts on from one into the other', () => {
    const { get } = run('mov x1, #5; whilelt {p2.s, p3.s}, xzr, x1; whilegt {p4.s, p5.s}, x1, xzr');
    expect(['p2', 'p3', 'p4', 'p5'].map(get)).toEqual([0x1111n, 0x0001n, 0x1000n, 0x1111n]);
  });

  test('a counter of 10 words is counted, and cut into predicates', () => {
    const { get } = run(`
      mov x1, #10; whilelo pn8.s, xzr, x1, vlx4
      cntp x2, pn8.s, vlx4; cntp x3, pn8.s, vlx2; cntp x4, pn8.d, vlx4
      pext p1.s, pn8[1]; pext {p15.s, p0.s}, pn8[1]`);
    expect(['x2', 'x3', 'x4', 'p1', 'p15', 'p0'].map(get)).toEqual([10n, 8n, 5n, 0x1111n, 0x0011n, 0n]);
  });
});
