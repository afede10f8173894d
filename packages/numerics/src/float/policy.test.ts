import { describe, expect, test } from 'vitest';
import {
  ARM_FLOAT_POLICY,
  bf16,
  createFloatEnvironment,
  defineFloatFormat,
  e4m3,
  e5m2,
  type FloatEnvironment,
  FloatFlag,
  f16,
  f16Alternative,
  f32,
  f64,
  i32,
  i64,
  tf32,
  u8,
} from '../index.ts';

const { inexact, underflow, overflow, divideByZero, invalid, inputDenormal, outputFlushed } = FloatFlag;
const [ONE, TWO, MAX, INFINITY, SIGN] = [0x3f80_0000, 0x4000_0000, 0x7f7f_ffff, 0x7f80_0000, 0x8000_0000];
const [CANONICAL, QUIET, SIGNALING, QUIETED] = [0x7fc0_0000, 0xffc0_0123, 0x7f80_0456, 0x7fc0_0456];
const RISCV = {};
const ARM = ARM_FLOAT_POLICY;

/** The result and the flags of one operation. */
function run<Result>(settings: Partial<FloatEnvironment>, operation: (env: FloatEnvironment) => Result) {
  const env = createFloatEnvironment(settings);
  return [operation(env), env.flags];
}

describe('NaN results', () => {
  test('follow the rule for which NaN to give', () => {
    expect(run(RISCV, (env) => f32.add(QUIET, ONE, env))).toEqual([CANONICAL, 0]);
    expect(run(ARM, (env) => f32.subtract(ONE, QUIET, env))).toEqual([QUIET, 0]);
    expect(run(ARM, (env) => f32.add(QUIET, SIGNALING, env))).toEqual([QUIETED, invalid]);
    expect(run(ARM, (env) => f32.multiply(INFINITY, SIGN, env))).toEqual([CANONICAL, invalid]);
    expect(run({ nanResult: 'all-ones' }, (env) => f32.add(QUIET, ONE, env))).toEqual([0x7fff_ffff, 0]);
  });

  test('put the addend first, unless infinity times zero overrules a quiet one', () => {
    expect(run(ARM, (env) => f32.multiplyAdd(CANONICAL, ONE, QUIET, env))).toEqual([QUIET, 0]);
    expect(run(ARM, (env) => f32.multiplyAdd(INFINITY, 0, QUIET, env))).toEqual([CANONICAL, invalid]);
    expect(run(ARM, (env) => f32.multiplyAdd(INFINITY, 0, SIGNALING, env))).toEqual([QUIETED, invalid]);
  });

  test('rank the factors of a sum of products a0, a1, b0, b1', () => {
    expect(run(ARM, (env) => f32.sumOfProducts(f16, 0, 0x7e01, 0x7e02, 0, env))).toEqual([0x7fc0_4000, 0]);
    expect(run(ARM, (env) => f32.sumOfProducts(f16, 0x7c00, 1, 0xfc00, 1, env))).toEqual([
      CANONICAL,
      invalid,
    ]);
  });

  test('keep the top of a payload across conversions', () => {
    expect(run(ARM, (env) => f64.convertFrom(f32, SIGNALING, env))).toEqual([
      0x7ff8_008a_c000_0000n,
      invalid,
    ]);
    expect(run(ARM, (env) => f16.convertFrom(f32, 0xffd5_5fff, env))).toEqual([0xfeaa, 0]);
  });

  test('become integers as the policy says', () => {
    expect(run(RISCV, (env) => f32.toIntegerBig(QUIET, i64, env))).toEqual([2n ** 63n - 1n, invalid]);
    expect(run(ARM, (env) => f32.toInteger(QUIET, u8, env))).toEqual([0, invalid]);
    expect(run({ nanToInteger: 'by-sign' }, (env) => f32.toInteger(QUIET, i32, env))).toEqual([
      -(2 ** 31),
      invalid,
    ]);
  });
});

test.each([
  ['minimum', 'maximum', CANONICAL, CANONICAL],
  ['minNum', 'maxNum', ONE, CANONICAL],
  ['minimumNumber', 'maximumNumber', ONE, ONE],
] as const)('%s and %s', (min, max, withQuiet, withSignaling) => {
  for (const [method, zero, number] of [
    [min, SIGN, ONE],
    [max, 0, TWO],
  ] as const) {
    const bothWays = (a: number, b: number, expected: number[]) => {
      expect(run(RISCV, (env) => f32[method](a, b, env))).toEqual(expected);
      expect(run(RISCV, (env) => f32[method](b, a, env))).toEqual(expected);
    };
    bothWays(ONE, TWO, [number, 0]);
    bothWays(0, SIGN, [zero, 0]);
    bothWays(ONE, QUIET, [withQuiet, 0]);
    bothWays(ONE, SIGNALING, [withSignaling, invalid]);
    bothWays(QUIET, QUIET, [CANONICAL, 0]);
  }
});

test('only a signalling comparison objects to a quiet NaN', () => {
  expect(run(RISCV, (env) => f32.compare(QUIET, ONE, env))).toEqual(['unordered', 0]);
  expect(run(RISCV, (env) => f32.compare(ONE, SIGNALING, env))).toEqual(['unordered', invalid]);
  expect(run(RISCV, (env) => f32.compareSignaling(QUIET, ONE, env))).toEqual(['unordered', invalid]);
});

test('flags are sticky', () => {
  expect(run({ flags: inexact }, (env) => f32.divide(ONE, SIGN, env))).toEqual([
    0xff80_0000,
    inexact | divideByZero,
  ]);
});

test('a finite product that would overflow does not cancel an infinite addend', () => {
  const max = f64.maxFinite();
  expect(run(RISCV, (env) => f64.multiplyAdd(max, max, f64.infinity(true), env))).toEqual([
    0xfff0n << 48n,
    0,
  ]);
});

test('flushing says what it did', () => {
  const flush = { ...ARM, flushInputs: true, flushOutputs: true };
  expect(run(flush, (env) => f32.multiply(INFINITY, 1, env))).toEqual([CANONICAL, invalid | inputDenormal]);
  expect(run(flush, (env) => f32.maximum(SIGN + 1, SIGN + ONE, env))).toEqual([SIGN, inputDenormal]);
  expect(run(flush, (env) => f32.divide(0x0080_0000, TWO, env))).toEqual([0, underflow | outputFlushed]);
  expect(run(flush, (env) => f16.add(1, 1, env))).toEqual([2, 0]);
});

test("round to odd overflows to infinity only under Arm's BF16 rule", () => {
  const double = (env: FloatEnvironment) => f32.multiply(MAX, TWO, env);
  expect(run({ rounding: 'odd' }, double)).toEqual([MAX, overflow | inexact]);
  expect(run({ rounding: 'odd', overflowResult: 'infinity' }, double)).toEqual([
    INFINITY,
    overflow | inexact,
  ]);
});

test('scaling by a huge exponent overflows or vanishes', () => {
  for (const format of [f32, f64]) {
    const one = format.fromNumber(1);
    expect(run(RISCV, (env) => format.scale(one, 2 ** 63, env))).toEqual([
      format.infinity(),
      overflow | inexact,
    ]);
    expect(run(RISCV, (env) => format.scale(one, -(2 ** 63), env))).toEqual([
      format.zero(),
      underflow | inexact,
    ]);
  }
});

describe('small formats', () => {
  test.each([
    [e4m3, 448, 0x7e, 0x7e],
    [e4m3, 464, 0x7e, 0x7e],
    [e4m3, 465, 0x7f, 0x7e],
    [e4m3, -Infinity, 0x7f, 0xfe],
    [e4m3, Number.NaN, 0x7f, 0x7f],
    [e4m3, 2 ** -9, 0x01, 0x01],
    [e5m2, 57344, 0x7b, 0x7b],
    [e5m2, -61440, 0xfc, 0xfb],
    [e5m2, Infinity, 0x7c, 0x7b],
    [e5m2, Number.NaN, 0x7e, 0x7e],
    [f16, 1e6, 0x7c00, 0x7bff],
    [f16, Infinity, 0x7c00, 0x7c00],
  ])('$0.name of $1, without and with saturation', (format, value, plain, saturated) => {
    expect(format.fromNumber(value)).toBe(plain);
    expect(format.fromNumber(value, createFloatEnvironment({ overflowResult: 'saturate' }))).toBe(saturated);
  });

  test('alternative half precision has no infinity or NaN', () => {
    expect(f16Alternative.toNumber(0x7fff)).toBe(131008);
    expect(run(ARM, (env) => f16Alternative.convertFrom(f32, INFINITY, env))).toEqual([0x7fff, invalid]);
    expect(run(ARM, (env) => f16Alternative.convertFrom(f32, QUIET, env))).toEqual([0x8000, invalid]);
  });

  test('tf32 is an f32 with its low bits clear', () => {
    expect(run(RISCV, (env) => tf32.convertFrom(f32, 0x3f80_3000, env))).toEqual([0x3f80_4000, inexact]);
    expect(tf32.toNumber(0x3f80_1fff)).toBe(1);
    expect(tf32.negate(0x3f80_1fff)).toBe(0xbf80_0000);
  });
});

test('patterns are classified, and may come signed or with bits above the width', () => {
  const classes = [0x8000, 0x0001, 0x0080, 0xff80, 0x7fc0, 0x7f81].map((bits) => bf16.classify(bits));
  expect(classes).toEqual(['zero', 'subnormal', 'normal', 'infinite', 'quiet-nan', 'signaling-nan']);
  expect(f32.toNumber((SIGN + ONE) | 0)).toBe(-1);
  expect(f16.negate(0xffff_3c00)).toBe(0xbc00);
  expect(f64.abs(-1n)).toBe(2n ** 63n - 1n);
});

test('misuse is refused', () => {
  expect(() => defineFloatFormat({ name: 'big', exponentBits: 9, fractionBits: 3 })).toThrow(
    /exponentBits.*2 to 8/,
  );
  expect(() => f32.toInteger(ONE, i64, createFloatEnvironment())).toThrow(/toIntegerBig/);
});
