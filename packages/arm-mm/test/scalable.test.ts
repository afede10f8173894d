// Scalable forms that QEMU 7.2 lacks or gets wrong, against plain arithmetic.
import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble, createMachine } from '../src/index.ts';

const BYTES = 32;
const range = (count) => Array.from({ length: count }, (_, i) => i);
const SIZES = { b: 1, h: 2, s: 4, d: 8 };

describe.each([{ engine: 'reference' }, { jitThreshold: 0 }])('%j', (options) => {
  const machine = createMachine({ ...options, vl: 8 * BYTES, svl: 8 * BYTES });
  const { registers } = machine;
  const random = new Random('scalable');

  function run(source, setUp) {
    machine.load(assemble(source));
    setUp();
    machine.run();
  }

  test.each([
    ['lt', 1, (a, b) => a < b],
    ['le', 1, (a, b) => a <= b],
    ['lo', 1, (a, b) => a < b],
    ['ls', 1, (a, b) => a <= b],
    ['gt', -1, (a, b) => a > b],
    ['ge', -1, (a, b) => a >= b],
    ['hi', -1, (a, b) => a > b],
    ['hs', -1, (a, b) => a >= b],
  ])('while%s into a counter governs a store of just those elements', (name, step, holds) => {
    for (const [T, size] of Object.entries(SIZES)) {
      for (const vectors of [2, 4]) {
        const total = (vectors * BYTES) / size;
        const [first, limit] = [1000, 1000 + step * random.pick([-3, 0, 5, total - 1, total + 7])];
        const letter = T === 's' ? 'w' : T;
        let output = null;
        run(
          `while${name} pn9.${T}, x1, x2, vlx${vectors}; st1${letter} {z0.${T}-z${vectors - 1}.${T}}, pn9, [x0]`,
          () => {
            output = machine.alloc(new Uint8Array(vectors * BYTES));
            for (const n of range(4)) registers.set(`z${n}`, -1);
            for (const [n, value] of [output.address, first, limit].entries()) registers.set(`x${n}`, value);
          },
        );
        const active = range(total).map((e) => holds(first + step * (step > 0 ? e : total - 1 - e), limit));
        expect([...output.read()]).toEqual(active.flatMap((it) => range(size).map(() => (it ? 255 : 0))));
      }
    }
  });

  test.each([
    'ldff1sh {z0.s}, p0/z, [x0]',
    'ldnf1sh {z0.s}, p0/z, [x0]',
    'ldff1sh {z0.s}, p0/z, [x0, z1.s, uxtw #1]',
  ])('%s stops at the end of a buffer, and FFR says where', (load) => {
    run(`setffr; ptrue p0.s; index z1.s, #0, #1; ${load}; rdffr p1.b; cntp x1, p0, p1.s`, () => {
      registers.set('x0', machine.alloc(Int16Array.of(-1, 2, -3)).address);
    });
    expect([...registers.lanes('z0', Int32Array)]).toEqual([-1, 2, -3, 0, 0, 0, 0, 0]);
    expect(registers.get('x1')).toBe(3n);
  });

  test.each(['ldff1sb', 'ldnf1sb'])('%s leaves out inactive elements before its first', (load) => {
    run(`setffr; ${load} {z0.s}, p0/z, [x0]`, () => {
      registers.set('x0', machine.alloc(Int8Array.of(1, 2, 3, 4, -5, 6, 7)).address);
      registers.set('p0', 0x1101_0000);
      registers.set('z0', -1);
    });
    expect([...registers.lanes('z0', Int32Array)]).toEqual([0, 0, 0, 0, -5, 0, 7, 0]);
    expect(registers.get('ffr')).toBe(0x0fff_ffffn);
  });

  test.each(['whilerw', 'whilewr'])('%s finds no conflict within one element', (name) => {
    run(`mov x1, #0x40; mov x2, #0x43; ${name} p0.d, x1, x2`, () => {});
    expect(registers.get('p0')).toBe(0x0101_0101n);
  });

  test('only a first-fault load traps on its first element', () => {
    expect(() => run('ptrue p0.b; ldff1b {z0.b}, p0/z, [x0]', () => {})).toThrow('memory fault');
    run('setffr; ptrue p0.b; ldnf1b {z0.b}, p0/z, [x0]', () => {});
    expect(registers.get('ffr')).toBe(0n);
  });

  test.each([
    ['smlsl za.s[w8, 2:3]', 'h', Int16Array, Int32Array],
    ['umlsl za.s[w8, 2:3]', 'h', Uint16Array, Int32Array],
    ['smlsll za.s[w8, 4:7]', 'b', Int8Array, Int32Array],
    ['umlsll za.s[w8, 4:7]', 'b', Uint8Array, Int32Array],
    ['smlsll za.d[w8, 4:7]', 'h', Int16Array, BigInt64Array],
    ['umlsll za.d[w8, 4:7]', 'h', Uint16Array, BigInt64Array],
  ])('%s takes each product from its own vector of ZA', (start, T, Narrow, Wide) => {
    const span = Wide.BYTES_PER_ELEMENT / Narrow.BYTES_PER_ELEMENT;
    const sources = range(4).map(() => new Narrow(random.bytes(BYTES).buffer));
    const perSegment = 16 / Narrow.BYTES_PER_ELEMENT;
    const seconds = {
      [`z2.${T}`]: (_, i) => sources[2][i],
      [`z2.${T}[5]`]: (_, i) => sources[2][i - (i % perSegment) + 5],
      [`{z2.${T}, z3.${T}}`]: (r, i) => sources[2 + r][i],
    };
    for (const [second, pick] of Object.entries(seconds)) {
      run(`${start}, {z0.${T}, z1.${T}}, ${second}`, () => {
        registers.set('svcr', 3);
        for (const [n, lanes] of sources.entries()) registers.set(`z${n}`, lanes);
      });
      for (const r of range(2)) {
        for (const part of range(span)) {
          const products = range(sources[0].length / span).map((e) =>
            BigInt(sources[r][e * span + part] * pick(r, e * span + part)),
          );
          const actual = Array.from(registers.lanes(`za${(r * BYTES) / 2 + span + part}`, Wide), BigInt);
          expect(actual).toEqual(
            products.map((product) => BigInt.asIntN(8 * Wide.BYTES_PER_ELEMENT, -product)),
          );
        }
      }
    }
  });

  test.each([
    [
      'smax {z0.s, z1.s}, {z0.s, z1.s}, {z2.s, z3.s}',
      Int32Array,
      (z, r, e) => Math.max(z[r][e], z[2 + r][e]),
    ],
    ['umin {z0.s, z1.s}, {z0.s, z1.s}, z2.s', Uint32Array, (z, r, e) => Math.min(z[r][e], z[2][e])],
    ['fmin {z0.s, z1.s}, {z0.s, z1.s}, z3.s', Float32Array, (z, r, e) => Math.min(z[r][e], z[3][e])],
    [
      'uclamp {z0.s, z1.s}, z2.s, z3.s',
      Uint32Array,
      (z, r, e) => Math.min(Math.max(z[r][e], z[2][e]), z[3][e]),
    ],
    ['uzp {z0.s, z1.s}, z2.s, z3.s', Int32Array, (z, r, e) => [...z[2], ...z[3]][2 * e + r]],
    ['sunpk {z0.s, z1.s}, z2.h', Int32Array, (z, r, e) => new Int16Array(z[2].buffer)[8 * r + e]],
    [
      'add za.s[w8, 0], {z0.s, z1.s}, z2.s; sub za.s[w8, 0], {z2.s, z3.s}; movaz {z0.d, z1.d}, za.d[w8, 0]',
      Int32Array,
      (z, r, e) => z[r][e] + z[2][e] - z[2 + r][e],
    ],
    [
      'fsub za.s[w8, 1], {z2.s, z3.s}; mov {z0.d, z1.d}, za.d[w8, 1]',
      Float32Array,
      (z, r, e) => -z[2 + r][e],
    ],
  ])('%s', (source, Lanes, expected) => {
    const z = range(4).map(() => Lanes.from(range(BYTES / 4), () => random.below(2e6) - 1e6 + 0.5));
    run(source, () => {
      registers.set('svcr', 3);
      for (const [n, lanes] of z.entries()) registers.set(`z${n}`, lanes);
    });
    for (const r of range(2)) {
      expect(registers.lanes(`z${r}`, Lanes)).toEqual(Lanes.from(range(BYTES / 4), (e) => expected(z, r, e)));
    }
  });
});
