import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import {
  FLOAT_TROUBLE,
  INVALID,
  lanePool,
  OVERFLOW,
  SATURATED,
  sweepNumerics,
  WRAPPED,
} from '../../../test/support/numerics.ts';
import { assemble, createMachine } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { MODE } from '../src/state.ts';
import { legalModes, ONLY, programOf } from './support/states.ts';

const SATURATING = /^(sq|uq|suq|usq)/;
const ACCUMULATING =
  /^((s|u|us|su)(v?dot|mmla|mop4?[as]|ml[as]ll?[bt2]?)|[su](aba|abal[bt2]?|adalp|r?sra|(add|sub)w[bt2]?|m(add|sub)l)|ml[as]|mad|msb|cmla|cdot|add[hv]a|addv|bmop[as])$/;
const FLOAT = /^b?f(?!mov|abs|neg|csel|cpy|dup|expa|tssel|m$|i$|xil$|c$)/;

function expected({ mnemonic }) {
  if (SATURATING.test(mnemonic)) return SATURATED;
  if (ACCUMULATING.test(mnemonic)) return WRAPPED;
  return FLOAT.test(mnemonic) || /^[su]cvtf/.test(mnemonic) ? FLOAT_TROUBLE : undefined;
}

const FPSR = [
  { bit: 0, kinds: INVALID },
  { bit: 1, kinds: ['infinity'] },
  { bit: 2, kinds: OVERFLOW },
  { bit: 7, kinds: ['flushed'] },
  { bit: 27, kinds: SATURATED },
];

test('every saturating, accumulating and float instruction reports, in the lane that holds the result', () => {
  const random = new Random('numerics');
  const table = instructionTable();
  const machine = createMachine({ vl: 256, svl: 128, engine: 'reference', memory: 2 ** 24 });
  const { registers } = machine;
  const lanes = lanePool(random);

  function prepare(form) {
    const { bytes, fields } = sampleForm(table, form, random);
    const sizes = [...form.syntax.matchAll(/\.\d*([bhsd])\b|<([BHSD])[a-z]/g)].map(
      ([, lane, scalar]) => 8 << 'bhsd'.indexOf(lane ?? scalar.toLowerCase()),
    );
    const svcr = random.pick(legalModes(form));
    const length = svcr & MODE.streaming ? 16 : 32;
    const vector = () => lanes(length, random.pick(sizes.length > 0 ? sizes : [32, 64]));
    machine.load(programOf(bytes), { bare: true });
    return () => {
      registers.set('svcr', svcr);
      registers.set('fpsr', 0);
      registers.set('fpcr', random.chance(0.5) ? 0 : random.uint32() & 0x07c8_2000);
      const named = [fields.d, fields.n, fields.m, fields.a].filter((it) => it !== undefined);
      const listed = named.flatMap((first) =>
        (/<(first|results|sources)>/.test(form.syntax) ? [0, 1, 2, 3] : [0]).map((n) => (first + n) % 32),
      );
      for (const n of form.mnemonic.includes('mop4') ? Array(32).keys() : listed)
        registers.set(`z${n}`, vector());
      for (const n of [fields.g, fields.h, fields.m].filter((it) => it < 16))
        registers.set(`p${n}`, random.bytes(length / 8));
      if (/za|ZA/.test(form.syntax)) for (let n = 0; n < length; n++) registers.set(`za${n}`, vector());
      for (const n of named.filter((it) => it < 31 && /<[WX]/.test(form.syntax))) {
        registers.set(`x${n}`, lanes(8, random.pick([32, 64])));
      }
    };
  }

  const failures = sweepNumerics({
    machine,
    forms: table.instructions.filter((form) => expected(form) && ONLY.test(form.syntax)),
    nameOf: ({ mnemonic }) => mnemonic,
    expected,
    prepare,
    flagged: () =>
      FPSR.filter(({ bit }) => (registers.get('fpsr') >> BigInt(bit)) & 1n).map(({ kinds }) => kinds),
    indirect: /^(sqdml[as]l|b?f(v?dot|mmla|mop[as]|c[mv]|ac|logb|rint(32|64)|abd|nmul|tsmul|clamp))/,
    unplaced: /[wx]zr|^f(c?cmp|cm\w+ p|ac\w+ p)/,
  });
  expect(failures).toEqual([]);
});

function findings(source, values, config = {}) {
  const machine = createMachine({ memory: 2 ** 24, ...config });
  machine.load(assemble(source), { bare: true });
  for (const [name, value] of Object.entries(values)) machine.registers.set(name, value);
  const watch = machine.watchNumerics();
  machine.run();
  return watch.stop().findings.map(({ kind, count, first }) => ({ kind, count, ...first }));
}

const ONES = new Uint8Array(16).fill(1);

test('a sum wraps only in the signedness that its instruction has', () => {
  const values = { v0: Uint32Array.of(0, 0x7fff_ffff, 0xffff_ffff, 0), v1: ONES };
  const wrapped = { kind: 'wrapped', count: 1, register: 'v0', laneBits: 32 };
  expect(findings('sdot v0.4s, v1.16b, v1.16b', values, { vl: 128 })).toEqual([
    { ...wrapped, lane: 1, operands: [2 ** 31 - 1, 4], exact: 2 ** 31 + 3, result: 3 - 2 ** 31 },
  ]);
  expect(findings('udot v0.4s, v1.16b, v1.16b', values, { vl: 128 })).toEqual([
    { ...wrapped, lane: 2, operands: [2 ** 32 - 1, 4], exact: 2 ** 32 + 3, result: 3 },
  ]);
  expect(findings('udot v0.2s, v1.8b, v1.8b', values)).toEqual([]);
});

test('a sum with no signedness must wrap both ways, and plain sums are never reported', () => {
  const values = { v0: Int16Array.of(32767, -1, 0, 30000), v1: Int16Array.of(1, 1, -1, 300) };
  expect(findings('mla v0.4h, v1.4h, v1.4h', values)).toMatchObject([{ count: 1, lane: 3, exact: 120_000 }]);
  expect(
    findings('add v0.4h, v0.4h, v0.4h; madd x0, x1, x1, x1; add x0, x1, x1', { ...values, x1: 2n ** 63n }),
  ).toEqual([]);
});

test('a NaN or an infinity is reported where it is made, not where it is passed along', () => {
  const values = { v0: Float32Array.of(Number.NaN, Infinity, 3e38, 1), v1: Float32Array.of(1, 1, 3e38, 1) };
  expect(findings('fadd v2.4s, v0.4s, v1.4s; fmul v3.4s, v2.4s, v1.4s', values)).toMatchObject([
    { kind: 'infinity', count: 1, lane: 2 },
  ]);
  expect(findings('fsub v2.4s, v0.4s, v0.4s', values)).toMatchObject([
    { kind: 'nan', count: 1, lane: 1, operands: [Infinity, Infinity] },
  ]);
});

test('a subnormal is reported only when it is flushed, and an inactive lane never', () => {
  const tiny = { v0: Float32Array.of(1, 2 ** -140, 2 ** -100, 1) };
  expect(findings('fmul v1.4s, v0.4s, v0.4s', tiny)).toEqual([]);
  expect(findings('fmul v1.4s, v0.4s, v0.4s', { ...tiny, fpcr: 1 << 24 })).toMatchObject([
    { kind: 'flushed', count: 2, lane: 1, exact: 2 ** -140, result: 0 },
  ]);
  expect(
    findings('sqadd z0.b, p0/m, z0.b, z0.b', { z0: new Int8Array(16).fill(100), p0: 0b100100 }),
  ).toMatchObject([{ kind: 'saturated', count: 2, lane: 2 }]);
});
