// What the recorded vectors leave out. Expected values come from exact arithmetic on bigints.

import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble, createMachine, decode } from '../src/index.ts';
import { runner } from './support/snippets.ts';
import { times } from './support/states.ts';

const run = runner({ isa: 'rv64gcv_xmatrix' });
const sizes = (type, m, k, n) =>
  `msettypei zero, ${type}; msettilemi zero, ${m}; msettileki zero, ${k}; msettileni zero, ${n};`;
const lanes = (machine, name, Lanes, count) => [
  ...new Lanes(machine.registers.bytes(name).buffer).slice(0, count),
];
const MILL = 1n << 63n;

describe('configuration', () => {
  test.each([
    [{}, 64, 4, 16],
    [{ rlen: 1024 }, 512, 4, 128],
    [{ mlen: 65536 }, 8192, 512, 16],
    [{ mlen: 32 }, 4, 2, 2],
    [{ mlen: 2 ** 17, rlen: 2 ** 16 }, 2 ** 14, 2, 8192],
  ])('%o gives a working geometry', (options, ...expected) => {
    const { registers } = runner({ isa: 'rv32i_xmatrix', ...options })(
      'csrr a0, mlenb; msettilem a1, x0; msettilen a2, x0',
    );
    expect(['a0', 'a1', 'a2'].map((name) => Number(registers.get(name)))).toEqual(expected);
  });

  test('a register of one row is refused', () => {
    expect(() => createMachine({ isa: 'rv64i_xmatrix', mlen: 128, rlen: 128 })).toThrow(
      'needs two rows or more',
    );
  });

  test.each(['4', '0x40', 'e8, bf16', 'e32, bf16', 'e16, tf32', '0x31'])(
    'msettypei %s sets mill alone',
    (type) => {
      const { registers } = run(`msettypei a0, ${type}; csrr a1, mtype; msettypei a2, e8, maccq`);
      expect(['a0', 'a1', 'a2'].map((name) => registers.get(name))).toEqual([MILL, MILL, 8n]);
    },
  );

  test('mill is bit 31 on RV32, and an element wider than a row sets it', () => {
    const { registers } = runner({ isa: 'rv32i_xmatrix', rlen: 32 })('msettypei a0, e64');
    expect(registers.get('a0')).toBe(1n << 31n);
  });

  test('x0 as rd still sets a size, and x0, x0 clamps the present one', () => {
    const { registers } = run(`li a0, -1; msettilen zero, a0; csrr a1, tile_n
      msettypei zero, e32, maccd; csrr a2, tile_n; msettilen zero, zero; csrr a3, tile_n`);
    expect(['a1', 'a2', 'a3'].map((name) => registers.get(name))).toEqual([16n, 16n, 4n]);
  });
});

describe.each(['reference', 'jit'])('on the %s engine', (engine) => {
  const run = runner({ isa: 'rv64gcv_xmatrix', engine });

  test.each([
    ['memulc.mx', 'e8', Int8Array],
    ['mwemulc.mx', 'e8', Int16Array],
    ['mqemulc.mx', 'e8, accq', Int32Array],
    ['memulc.mx', 'e64', BigInt64Array],
  ])('%s at %s saturates the exact product with a whole signed register', (mnemonic, type, Lanes) => {
    const bits = 8 * Lanes.BYTES_PER_ELEMENT;
    const limit = 1n << BigInt(bits - 1);
    const random = new Random(mnemonic);
    for (const scalar of [-1n, -3n, 1n << 40n, -(1n << 63n), BigInt.asIntN(64, random.integer(bits))]) {
      for (const values of [
        [2n, 0n],
        [-limit, limit - 1n],
        [(limit >> 9n) + 1n, -5n],
      ]) {
        const acc1 = Lanes.from(values, bits === 64 ? BigInt : Number);
        const machine = run(`${sizes(type, 1, 0, 2)} ${mnemonic} acc0, acc1, a0`, { acc1, a0: scalar });
        const clamp = (value) => (value < -limit ? -limit : value >= limit ? limit - 1n : value);
        expect(lanes(machine, 'acc0', Lanes, 2).map(BigInt)).toEqual(
          values.map((value) => clamp(value * scalar)),
        );
      }
    }
  });

  test('64-bit sums are exact, and saturate', () => {
    const [acc0, acc1] = [BigInt64Array.of(2n ** 53n, MILL - 1n), BigInt64Array.of(1n, 1n)];
    const machine = run(`${sizes('e64', 1, 0, 2)} maddc.mm acc0, acc1`, { acc0, acc1 });
    expect(lanes(machine, 'acc0', BigInt64Array, 2)).toEqual([2n ** 53n + 1n, MILL - 1n]);
  });

  // A finite single is a whole multiple of 2^-149, so a product of two is one of 2^-298.
  const SCALE = 298n;
  const exactly = (single) => {
    const exponent = (single >>> 23) & 0xff;
    const magnitude =
      BigInt((single & 0x7fffff) | (exponent ? 1 << 23 : 0)) << BigInt(Math.max(exponent, 1) + 148);
    return single >>> 31 ? -magnitude : magnitude;
  };
  /** Rounds to `precision` bits, with a single's least exponent, in the mode that `frm` names. */
  const rounded = (value, precision, frm = 0) => {
    const magnitude = value < 0n ? -value : value;
    const unit = 1n << BigInt(Math.max(magnitude.toString(2).length, Number(SCALE) - 125) - precision);
    const [below, twiceRest] = [magnitude / unit, 2n * (magnitude % unit)];
    const goesUp = [
      twiceRest > unit || (twiceRest === unit && below % 2n === 1n),
      false,
      twiceRest > 0n && value < 0n,
      twiceRest > 0n && value > 0n,
      twiceRest >= unit,
    ][frm];
    return (below + BigInt(goesUp)) * unit * (value < 0n ? -1n : 1n);
  };
  const BFLOAT = { Lanes: Uint16Array, shift: 16, precision: 8 };
  const SINGLE = { Lanes: Uint32Array, shift: 0, precision: 24 };
  const randomFloats = (random, { Lanes, shift }, count, exponent) =>
    Lanes.from(
      times(count, () => ((random.uint32() & 0x807fffff) | ((exponent + random.below(4)) << 23)) >>> shift),
    );
  const valuesOf = (patterns, { shift }) => [...patterns].map((bits) => exactly(bits << shift));

  test.each([
    ['mfma.mm', 'e16, bf16', BFLOAT, BFLOAT, 8],
    ['mfwma.mm', 'e16, bf16', BFLOAT, SINGLE, 8],
    ['mfma.mm', 'e32, tf32', SINGLE, SINGLE, 11],
  ])('%s at %s rounds each fused step', (mnemonic, type, factor, sum, factorPrecision) => {
    const random = new Random(type);
    const perRow = 16 / factor.Lanes.BYTES_PER_ELEMENT;
    // The low exponents make subnormal sums.
    for (const [frm, exponent, addend] of [
      ...times(5, (frm) => [frm, 126, 126]),
      [0, 125, 120],
      [0, 60, 0],
      [3, 60, 0],
    ]) {
      const [tr0, tr1] = times(2, () => randomFloats(random, factor, 4 * perRow, exponent));
      const acc0 = randomFloats(random, sum, 4, addend);
      const [a, b] = [tr0, tr1].map((tile) =>
        valuesOf(tile, factor).map((value) => rounded(value, factorPrecision)),
      );
      const expected = valuesOf(acc0, sum).map((c, j) =>
        times(4, (k) => (a[k] * b[k * perRow + j]) >> SCALE).reduce(
          (total, term) => rounded(total + term, sum.precision, frm),
          c,
        ),
      );
      const machine = run(`${sizes(type, 1, 4, 4)} ${mnemonic} acc0, tr0, tr1`, {
        tr0,
        tr1,
        acc0,
        frm,
        fflags: 1,
      });
      expect(valuesOf(lanes(machine, 'acc0', sum.Lanes, 4), sum)).toEqual(expected);
    }
  });

  test.each([
    ['mfaddc.mm acc0, acc1', BFLOAT, (md, ms1) => md + ms1],
    ['mfrsubc.mm acc0, acc1', BFLOAT, (md, ms1) => ms1 - md],
    ['mfemulc.mf acc0, acc1, fa0', BFLOAT, (_, ms1) => 3n * ms1],
    ['mfncvtc.f.fw.m acc0, acc1', SINGLE, (_, ms1) => ms1],
  ])('%s rounds to bfloat16', (text, source, compute) => {
    const random = new Random(text);
    for (let frm = 0; frm < 5; frm++) {
      const [acc0, acc1] = [BFLOAT, source].map((type) => randomFloats(random, type, 8, 124));
      const machine = run(`${sizes('e16, bf16', 1, 0, 8)} ${text}`, {
        acc0,
        acc1,
        frm,
        fflags: 1,
        fa0: 0xffff_ffff_ffff_4040n,
      });
      const expected = valuesOf(acc1, source).map((ms1, j) =>
        rounded(compute(valuesOf(acc0, BFLOAT)[j], ms1), 8, frm),
      );
      expect(valuesOf(lanes(machine, 'acc0', Uint16Array, 8), BFLOAT)).toEqual(expected);
    }
  });

  // biome-ignore format: a table
  test.each([
    ['a tf32 tie goes to even, with no flag',  'e32, tf32', 'mfma.mm', Uint32Array, 0x3f801000, 0x3f800000, 0x3f800000, 0],
    ['tf32 rounding can reach infinity',       'e32, tf32', 'mfma.mm', Uint32Array, 0x7f7fffff, 0x3f800000, 0x7f800000, 0],
    ['a NaN in the dropped bits stays a NaN',  'e32, tf32', 'mfma.mm', Uint32Array, 0x7f800001, 0x3f800000, 0x7fc00000, 16],
    ['an invalid bf16 product is 0x7fc0',      'e16, bf16', 'mfma.mm', Uint16Array, 0x7f80,     0,          0x7fc0,     16],
    ['a bf16 product overflows',               'e16, bf16', 'mfma.mm', Uint16Array, 0x7f00,     0x4000,     0x7f80,     5],
  ])('%s', (_, type, mnemonic, Lanes, a, b, result, flags) => {
    const machine = run(`${sizes(type, 1, 1, 1)} ${mnemonic} acc0, tr0, tr1`, { tr0: Lanes.of(a), tr1: Lanes.of(b) });
    expect([...lanes(machine, 'acc0', Lanes, 1), Number(machine.registers.get('fflags'))]).toEqual([result, flags]);
  });

  // biome-ignore format: a table
  test.each([
    ['mfwcvtc.fw.f.m',  'e16, bf16', Uint16Array.of(0x3f80, 0xc040, 0x0001), Uint32Array.of(0x3f800000, 0xc0400000, 0x00010000)],
    ['mfcvtc.f.x.m',    'e16, bf16', Int16Array.of(257, 259, -3),            Uint16Array.of(0x4380, 0x4382, 0xc040)],
    ['mfcvtc.x.f.m',    'e16, bf16', Uint16Array.of(0x4020, 0xc780, 0x7fc0), Int16Array.of(2, -32768, 32767)],
    ['mfncvtc.fw.xq.m', 'e8, accq',  Int32Array.of(2049, -3, 70000),         Uint16Array.of(0x6800, 0xc200, 0x7c00)],
    ['mfwcvtc.xq.fw.m', 'e8, accq',  Uint16Array.of(0x4100, 0xfbff, 0x7c00), Int32Array.of(2, -65504, 2 ** 31 - 1)],
  ])('%s at %s converts in place', (mnemonic, type, acc0, expected) => {
    const machine = run(`${sizes(type, 1, 0, 3)} ${mnemonic} acc0, acc0`, { acc0 });
    expect(lanes(machine, 'acc0', expected.constructor, 3)).toEqual([...expected]);
  });

  test.each([
    ['mlbe8.m tr0', 'tr0'],
    ['msbe8.m tr0', 'tr0'],
  ])('%s changes nothing if its last row faults', (text, register) => {
    const machine = createMachine({ isa: 'rv64gc_xmatrix', engine, jitThreshold: 0 });
    machine.load(assemble(`f: ${sizes('e8', 4, 4, 16)} ${text}, (a0), a1; ret`, { isa: 'rv64gc_xmatrix' }));
    const buffer = machine.alloc(new Uint8Array(63).fill(1));
    machine.registers.set(register, new Uint8Array(64).fill(2));
    expect(() => machine.call('f', buffer, 16)).toThrow(/16-byte (read|write) .* runs past the end/);
    expect([new Set(buffer.read()), new Set(machine.registers.bytes(register))]).toEqual([
      new Set([1]),
      new Set([2]),
    ]);
  });
});

describe('Zmv, with VLEN unlike RLEN', () => {
  const run = runner({ isa: 'rv32gcv_xmatrix', vlen: 256 });
  const [m, n, first] = [3, 5, 1];

  test.each([
    ['mwmvcr', Uint16Array, 'm4', 2],
    ['mwmvcc', Uint16Array, 'm1', 1],
    ['mqmvcr', Uint32Array, 'm2', 1],
    ['mqmvcc', Uint32Array, 'm8', 2],
  ])('%s moves slices both ways, whatever the SEW of vtype', (name, Lanes, lmul, count) => {
    const perRow = 64 / Lanes.BYTES_PER_ELEMENT;
    const positions = times(count, (s) =>
      name.endsWith('r')
        ? times(n, (j) => (first + s) * perRow + j)
        : times(m, (i) => i * perRow + first + s),
    ).flat();
    const acc0 = Lanes.from(times(4 * perRow, (at) => 1000 + at));
    const machine = run(
      `${sizes('e8, accq', m, 0, n)} vsetvli t0, zero, e64, ${lmul}
      ${name}.v.m v8, acc0, a0; ${name}.m.v acc1, v8, a0`,
      { acc0, a0: first, v8: new Lanes(32 / Lanes.BYTES_PER_ELEMENT).fill(7) },
    );
    expect(lanes(machine, 'v8', Lanes, positions.length + 1)).toEqual([
      ...positions.map((at) => acc0[at]),
      7,
    ]);
    expect(lanes(machine, 'acc1', Lanes)).toEqual(
      [...acc0].map((value, at) => (positions.includes(at) ? value : 0)),
    );
  });

  test.each([
    ['e8', 'm4', 2],
    ['e8', 'm1', 1],
    ['e32', 'm2', 4],
  ])('mlce16.v at %s and %s loads %i rows', (type, lmul, count) => {
    const machine = run(`${sizes(type, 1, 0, 2)} vsetvli t0, zero, e8, ${lmul}
      la a0, rows; li a1, 6; mlce16.v v8, (a0), a1
      .data; rows: .half 1, 2, 0, 3, 4, 0, 5, 6, 0, 7, 8, 0, 9, 10`);
    expect(lanes(machine, 'v8', Uint16Array, 10)).toEqual(times(10, (at) => (at < 2 * count ? at + 1 : 0)));
  });
});

describe('an illegal instruction says why', () => {
  const m1 = 'vsetvli t0, zero, e8, m1;';
  // biome-ignore format: a table
  test.each([
    ['msettypei zero, 7; msettilemi a0, 1',                     'mtype.mill is set'],
    ['mfwma.mm acc0, tr0, tr1',                                 'SEW is 8, but there are no 8-bit floats'],
    ['msettypei zero, e64; mwma.mm acc0, tr0, tr1',             'would have 128 bits, but ELEN is 64'],
    ['mqma.mm acc0, tr0, tr1',                                  'quad-width elements need mtype.maccq'],
    ['msettilen a0, zero; mlbe16.m tr2, (sp), zero',            'tile_n is 16, but a row of tr2 holds 8 16-bit elements'],
    ['msettilen a0, zero; msce32.m acc1, (sp), zero',           'holds 8 32-bit elements while mtype.maccq is clear'],
    ['msettypei zero, e16; fsrmi 5; mfwcvtc.fw.f.m acc0, acc0', 'frm is 5'],
    ['li t0, 0x6000; csrc mstatus, t0; mfma.mm acc0, tr0, tr1', 'mstatus.FS is Off'],
    ['li t0, 0x600; csrc mstatus, t0; mmvar.v.m v0, tr0, x0',   'mstatus.VS is Off'],
    ['csrw tile_m, a0',                                         'tile_m is read-only'],
    ['.word 0x00006177',                                        'there is no acc2'],
    ['.word 0x00046077',                                        'there is no tr8'],
    [`${m1} msettypei zero, e16; mmvar.v.m v0, tr0, zero`,      'SEW is 8 in vtype but 16 in mtype'],
    [`${m1} li a0, 4; mmvcr.m.v acc0, v0, a0`,                  'it moves rows 4 to 4, but acc0 has only 4'],
    [`${m1} msettilen a0, zero; mlce16.v v1, (sp), zero`,       '16 16-bit elements are needed, but the group at v1 holds 8'],
    ['vsetvli t0, zero, e8, m2; memulcr.mv acc0, acc0, v3',     'v3 does not start a group'],
    ['li a0, -1; vsetvl t0, zero, a0; mlae8.v v0, (sp), zero',  'vtype.vill is set'],
  ])('%s', (text, reason) => {
    expect(() => run(text)).toThrow(reason);
  });

  test.each([
    ['rv64gc', 'mma.mm acc0, tr0, tr1', 'xmatrix'],
    ['rv64i_xmatrix', 'mfma.mm acc0, tr0, tr1', 'f'],
    ['rv64gc_xmatrix', 'mmvar.v.m v1, tr0, a0', 'zve32x'],
  ])('on %s, %s names its extension', (isa, text, extension) => {
    const { code } = assemble(text, { isa: 'rv64gcv_xmatrix' });
    const reason = new RegExp(`needs the extension .*'${extension}'`);
    expect(decode(code, { isa })).toBeUndefined();
    expect(() => assemble(text, { isa })).toThrow(reason);
    expect(() => runner({ isa })(`.byte ${code.join()}`)).toThrow(reason);
  });
});
