import { deepStrictEqual as same } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as exact from '../../test/rational.ts';
import {
  anyFixedEnvironment,
  anyInteger,
  check,
  minus,
  negated,
  over,
  plus,
  type Rational,
  ratio,
  times,
} from '../../test/rational.ts';
import {
  type Complex,
  createFixedEnvironment,
  defineComplexFormat,
  defineQFormat,
  defineQFormatBig,
  type FixedEnvironment,
  type QFormat,
  type QRaw,
  q7,
  q15,
  q31,
  q32_32,
} from '../index.ts';

const RUNS = 200;
const FORMATS: QFormat[] = [
  q7,
  q15,
  q31,
  q32_32,
  ...[0, 1, 3, 16, 17].map((fractionBits) => defineQFormat({ integerBits: 32 - fractionBits, fractionBits })),
  defineQFormat({ integerBits: 0, fractionBits: 26, signed: false }),
  defineQFormat({ integerBits: 0, fractionBits: 32, signed: false }),
  defineQFormat({ integerBits: 30, fractionBits: 2, signed: false }),
  defineQFormatBig({ integerBits: 28, fractionBits: 100, signed: false }),
];

const real = (format: QFormat, raw: QRaw) => times(ratio(raw), exact.twoTo(-format.fractionBits));
const held = (format: QFormat, raw: bigint) => (typeof format.max === 'number' ? Number(raw) : raw);
const anyRaw = (format: QFormat) => anyInteger(format).map((raw) => held(format, raw));

/** Checks that an operation gives these exact values, each narrowed once, and the flags for that. */
function agree(
  format: QFormat,
  settings: FixedEnvironment,
  actual: (env: FixedEnvironment) => QRaw | Complex,
  ...values: Rational[]
) {
  const [ours, theirs] = [{ ...settings }, { ...settings }];
  const result = actual(ours);
  const scale = exact.twoTo(format.fractionBits);
  const expected = values.map((value) => held(format, exact.narrowed(times(value, scale), format, theirs)));
  same([typeof result === 'object' ? [result.re, result.im] : [result], ours], [expected, theirs]);
}

function readDecimal(text: string) {
  const [whole, fraction = ''] = text.split('.');
  return ratio(BigInt(whole + fraction), 10n ** BigInt(fraction.length));
}

describe.each(FORMATS)('$name', (q) => {
  const raw = anyRaw(q);

  test('arithmetic', () =>
    check(2 * RUNS, [raw, raw, raw, anyFixedEnvironment], (a, b, c, rules) => {
      const [x, y, z] = [a, b, c].map((value) => real(q, value));
      agree(q, rules, (env) => q.add(a, b, env), plus(x, y));
      agree(q, rules, (env) => q.subtract(a, b, env), minus(x, y));
      agree(q, rules, (env) => q.negate(a, env), negated(x));
      agree(q, rules, (env) => q.abs(a, env), exact.magnitude(x));
      agree(q, rules, (env) => q.multiply(a, b, env), times(x, y));
      agree(q, rules, (env) => q.multiplyAdd(a, b, c, env), plus(times(x, y), z));
      const accumulator = q.createAccumulator().add(a, a).reset(c).add(a, b).subtract(b, c).subtract(a, a);
      agree(
        q,
        rules,
        (env) => accumulator.round(env),
        minus(plus(z, times(x, y)), plus(times(y, z), times(x, x))),
      );
      if (y.n !== 0n) agree(q, rules, (env) => q.divide(a, b, env), over(x, y));
      if (x.n >= 0n) agree(q, rules, (env) => q.squareRoot(a, env), exact.root(x, 140));
    }));

  test('conversions', () => {
    const foreign = fc.oneof(...FORMATS.map((source) => fc.tuple(fc.constant(source), anyRaw(source))));
    const power = fc.oneof(fc.integer({ min: -100, max: 0 }), fc.integer({ min: -1000, max: 900 }));
    const digits = anyInteger({ bits: 53, signed: true });
    check(
      RUNS,
      [foreign, digits, power, anyFixedEnvironment],
      ([source, a], significand, exponent, rules) => {
        agree(q, rules, (env) => q.convertFrom(source, a, env), real(source, a));
        const scale = exponent < 0 ? 1 / Number(1n << BigInt(-exponent)) : Number(1n << BigInt(exponent));
        const value = times(ratio(significand), exact.twoTo(exponent));
        agree(q, rules, (env) => q.fromNumber(Number(significand) * scale, env), value);
      },
    );
  });

  test('parsing rounds once', () => {
    const digits = anyInteger({ bits: 70, signed: true });
    check(RUNS, [digits, fc.integer({ min: -30, max: 3 }), anyFixedEnvironment], (whole, exponent, rules) => {
      const power = ratio(10n ** BigInt(Math.abs(exponent)));
      const value = (exponent < 0 ? over : times)(readDecimal(`${whole}.25`), power);
      agree(q, rules, (env) => q.parse(`${whole}.25e${exponent}`, env), value);
    });
  });

  test('printing is exact, or as short as can be', () =>
    check(RUNS, [raw], (a) => {
      same(exact.equal(readDecimal(q.toExactString(a)), real(q, a)), true);
      same(q.parse(q.toExactString(a)), a);
      same(q.toNumber(a), Number(q.toExactString(a)));
      const readsBack = (value: Rational) =>
        exact.round(times(value, exact.twoTo(q.fractionBits)), 'half-even') === BigInt(a);
      const shortest = readDecimal(q.toShortestString(a));
      same(readsBack(shortest), true);
      if (shortest.d === 1n) return;
      const coarser = shortest.d / 10n;
      for (const side of ['floor', 'ceiling'] as const) {
        same(readsBack(ratio(exact.round(times(real(q, a), ratio(coarser)), side), coarser)), false);
      }
    }));
});

describe.each(FORMATS.filter((q) => q.signed))('complex $name', (q) => {
  const complex = defineComplexFormat(q);
  const value = fc.tuple(anyRaw(q), anyRaw(q)).map(([re, im]) => ({ re, im }));
  type Pair = [Rational, Rational];
  const pair = (z: Complex): Pair => [real(q, z.re), real(q, z.im)];
  const sum = ([a, b]: Pair, [c, d]: Pair): Pair => [plus(a, c), plus(b, d)];
  const product = ([a, b]: Pair, [c, d]: Pair): Pair => [
    minus(times(a, c), times(b, d)),
    plus(times(a, d), times(b, c)),
  ];
  const conjugate = ([a, b]: Pair): Pair => [a, negated(b)];
  const opposite = ([a, b]: Pair): Pair => [negated(a), negated(b)];

  test('sums and products', () =>
    check(RUNS, [value, value, value, anyFixedEnvironment], (a, b, c, rules) => {
      const [x, y, z] = [a, b, c].map(pair);
      agree(q, rules, (env) => complex.add(a, b, env), ...sum(x, y));
      agree(q, rules, (env) => complex.subtract(a, b, env), ...sum(x, opposite(y)));
      agree(q, rules, (env) => complex.negate(a, env), ...opposite(x));
      agree(q, rules, (env) => complex.conjugate(a, env), ...conjugate(x));
      agree(q, rules, (env) => complex.scale(a, b.re, env), ...product(x, [y[0], ratio(0)]));
      agree(q, rules, (env) => complex.multiply(a, b, env), ...product(x, y));
      agree(q, rules, (env) => complex.multiplyConjugate(a, b, env), ...product(x, conjugate(y)));
      const total = { ...c };
      agree(
        q,
        rules,
        (env) => complex.multiplyAdd(a, b, total, env, total) && total,
        ...sum(product(x, y), z),
      );
      agree(
        q,
        rules,
        (env) => complex.multiplyConjugateAdd(a, b, c, env),
        ...sum(product(x, conjugate(y)), z),
      );
      agree(q, rules, (env) => complex.dot([a, b], [b, c], env), ...sum(product(x, y), product(y, z)));
      const conjugateDot = sum(product(x, conjugate(y)), product(y, conjugate(z)));
      agree(q, rules, (env) => complex.dotConjugate([a, b], [b, c], env), ...conjugateDot);
    }));

  test('quotients, magnitudes and roots', () =>
    check(RUNS, [value, value, anyFixedEnvironment], (a, b, rules) => {
      const [x, y] = [a, b].map(pair);
      const [norm] = product(y, conjugate(y));
      const size = exact.root(norm, 400);
      agree(q, rules, (env) => complex.magnitudeSquared(b, env), norm);
      agree(q, rules, (env) => complex.magnitude(b, env), size);
      const [re, im] = [plus, minus].map((combine) => exact.root(over(combine(size, y[0]), ratio(2))));
      agree(q, rules, (env) => complex.squareRoot(b, env), re, b.im < 0 ? negated(im) : im);
      if (norm.n === 0n) return;
      agree(
        q,
        rules,
        (env) => complex.divide(a, b, env),
        ...product(x, conjugate(y)).map((part) => over(part, norm)),
      );
    }));
});

test('complex values pack either way round', () => {
  const [short, long] = [defineComplexFormat(q15), defineComplexFormat(q31)];
  const z = { re: -2, im: 3 };
  expect([short.pack(z, 'real-high'), short.pack(z, 'real-low')]).toEqual([0xfffe_0003, 0x0003_fffe]);
  expect([short.unpack(0xfffe_0003, 'real-high'), short.unpack(0x0003_fffe, 'real-low')]).toEqual([z, z]);
  expect(long.packBig(z, 'real-high')).toBe(0xffff_fffe_0000_0003n);
  expect(long.packBig(z, 'real-low')).toBe(0x0000_0003_ffff_fffen);
  expect(long.unpack(0x0000_0003_ffff_fffen, 'real-low')).toEqual(z);
  expect(() => long.pack(z, 'real-low')).toThrow(/packBig/);
});

test('an accumulator stays exact through a million full-scale products', () => {
  const accumulator = q31.createAccumulator().reset(5);
  for (let i = 0; i < 1_000_000; i++) accumulator.add(q31.max, q31.max);
  for (let i = 0; i < 1_000_000; i++) accumulator.add(q31.max, -q31.max);
  expect(accumulator.round(createFixedEnvironment('odd', 'saturate'))).toBe(5);
});

describe('text', () => {
  test.each([
    ['.5', 0x8000_0000n],
    ['+2.', 2n << 32n],
    ['-25E-2', -0x4000_0000n],
    ['0x10', 16n << 32n],
    ['-0', 0n],
  ])('%s is exact', (text, raw) => expect(q32_32.parse(text)).toBe(raw));

  test.each(['', '.', '-', 'e5', '1e', '1.2.3', ' 1', '0x', '1_0', 'NaN'])('%j is no number', (text) =>
    expect(() => q15.parse(text)).toThrow(SyntaxError),
  );

  test('a value that does not fit is shown its neighbours', () => {
    expect(q7.neighbors('0.1')).toEqual({ below: 12, above: 13 });
    expect(q7.neighbors('0.999')).toEqual({ below: 127, above: undefined });
    expect(q7.neighbors('-1.001')).toEqual({ below: undefined, above: -128 });
    expect(() => q7.parse('0.1')).toThrow(
      '0.1 is not exact in Q1.7; the nearest values are 0.09375 and 0.1015625',
    );
    expect(() => q7.parse('1')).toThrow('1 is outside the range of Q1.7, -1 to 0.9921875');
  });

  test('absurd sizes are refused', () => {
    expect(() => q15.parse('1e999999999999')).toThrow(/exponent/);
    expect(() => q15.neighbors('1e-999999999999')).toThrow(/exponent/);
    expect(() => q15.parse('1'.repeat(1_000_000))).toThrow(/more than 10000 characters/);
  });
});

test('undefined operations and formats are refused', () => {
  const env = createFixedEnvironment('floor', 'saturate');
  expect(() => q31.divide(1, 0, env)).toThrow(RangeError);
  expect(() => defineComplexFormat(q15).divide({ re: 1, im: 0 }, { re: 0, im: 0 }, env)).toThrow(RangeError);
  expect(() => q15.squareRoot(-1, env)).toThrow(RangeError);
  expect(() => q15.fromNumber(Number.NaN, env)).toThrow(RangeError);
  expect(() => defineQFormat({ integerBits: 0, fractionBits: 15 })).toThrow(/sign bit/);
  expect(() => defineQFormat({ integerBits: 32, fractionBits: 32 })).toThrow(/1 to 32 bits/);
});
