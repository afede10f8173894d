import { deepStrictEqual as same } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as exact from '../../test/rational.ts';
import { anyInteger, anyRounding, check, ratio } from '../../test/rational.ts';
import * as library from '../index.ts';

// A plain object, so that tests can pick a variant by name.
const numerics = { ...library };
const RUNS = 1500;
const safe = anyInteger({ bits: 54, signed: true }).filter((value) => value > -(2n ** 53n));
const large = fc.oneof(safe, anyInteger({ bits: 200, signed: true }));
const width = (max: number) => fc.noBias(fc.integer({ min: 1, max }));
const isSafe = (value: bigint) => Number.isSafeInteger(Number(value));

test('wrap and saturate at every width', () =>
  check(RUNS, [large, fc.oneof(width(53), width(128)), fc.boolean()], (value, bits, signed) => {
    const kind = signed ? 'Signed' : 'Unsigned';
    const wrapped = exact.wrapped(value, { bits, signed });
    const clamped = exact.clamped(value, { bits, signed });
    const status = { saturated: false };
    same(numerics[`wrap${kind}Big`](value, bits), wrapped);
    same(
      [numerics[`saturate${kind}Big`](value, bits, status), status.saturated],
      [clamped, clamped !== value],
    );
    if (bits > 53 || !isSafe(value)) return;
    status.saturated = false;
    same(numerics[`wrap${kind}`](Number(value), bits), Number(wrapped));
    same(numerics[`saturate${kind}`](Number(value), bits, status), Number(clamped));
    same(status.saturated, clamped !== value);
  }));

test('the saturation flag is sticky', () => {
  const status = { saturated: true };
  expect([numerics.saturateSigned(1, 8, status), status.saturated]).toEqual([1, true]);
});

test.each([
  ['half-even', [-2, -2, 2, 2]],
  ['half-away', [-3, -2, 2, 3]],
  ['half-up', [-2, -1, 2, 3]],
  ['half-down', [-3, -2, 1, 2]],
  ['floor', [-3, -2, 1, 2]],
  ['ceiling', [-2, -1, 2, 3]],
  ['toward-zero', [-2, -1, 1, 2]],
  ['odd', [-3, -1, 1, 3]],
] as const)('%s of -2.5, -1.5, 1.5 and 2.5', (rounding, expected) => {
  expect([-5, -3, 3, 5].map((value) => numerics.shiftRight(value, 1, rounding))).toEqual(expected);
});

test('rounding shifts', () => {
  const amounts = fc.oneof(fc.integer({ min: -8, max: 8 }), width(60), width(1200));
  check(2 * RUNS, [large, amounts, anyRounding], (value, amount, rounding) => {
    const expected = exact.round(exact.times(ratio(value), exact.twoTo(-amount)), rounding);
    same(numerics.shiftRightBig(value, amount, rounding), expected);
    if (isSafe(value)) same(numerics.shiftRight(Number(value), amount, rounding), Number(expected));
  });
});

test('rounded division', () =>
  check(2 * RUNS, [large, safe.filter((value) => value !== 0n), anyRounding], (a, b, rounding) => {
    const expected = exact.round(ratio(a, b), rounding);
    same(numerics.divideRoundedBig(a, b, rounding), expected);
    if (isSafe(a)) same(numerics.divideRounded(Number(a), Number(b), rounding), Number(expected));
  }));

test('bit counts and reversal match the binary digits', () =>
  check(RUNS, [large, fc.oneof(width(32), width(128))], (value, bits) => {
    const unsigned = exact.wrapped(value, { bits, signed: false });
    const digits = unsigned.toString(2).padStart(bits, '0');
    const run = (pattern: RegExp) => digits.match(pattern)?.[0].length ?? 0;
    const expected = {
      countLeadingZeros: run(/^0*/),
      countLeadingSignBits: run(/^(0+|1+)/) - 1,
      countTrailingZeros: run(/0*$/),
      populationCount: digits.replaceAll('0', '').length,
      reverseBits: BigInt(`0b${[...digits].reverse().join('')}`),
    };
    for (const name of Object.keys(expected) as (keyof typeof expected)[]) {
      same(numerics[`${name}Big`](value, bits), expected[name], name);
      if (bits <= 32 && isSafe(value))
        same(numerics[name](Number(value), bits), Number(expected[name]), name);
    }
    same(numerics.bitLengthBig(unsigned), bits - expected.countLeadingZeros);
  }));

test('integer square roots, on both sides of each square', () => {
  const roots = fc.oneof(...[27, 33, 150].map((bits) => anyInteger({ bits, signed: false })));
  check(RUNS, [roots], (root) => {
    for (const value of [root * root, root * root + root, root * root + 2n * root]) {
      same(numerics.integerSquareRootBig(value), root);
      if (isSafe(value)) same(numerics.integerSquareRoot(Number(value)), Number(root));
    }
  });
});

test('undefined operations are refused', () => {
  expect(() => numerics.integerSquareRootBig(-1n)).toThrow(RangeError);
  expect(() => numerics.divideRounded(1, 0, 'floor')).toThrow(RangeError);
  expect(() => numerics.shiftRight(1, 1, 'nearest' as never)).toThrow("unknown rounding mode 'nearest'");
});
