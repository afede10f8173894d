// Exact quotients and roots: guess in doubles, then correct the guess by its exact remainder.
// A remainder is small, so it survives being computed modulo 2^128 from numbers that are not.

import { q32_32 } from '@lanewise/numerics';
import type { Translation } from '@lanewise/toolkit/isa';
import { type F64, f64, type I64, i32, i64, select } from '@lanewise/toolkit/wasm';
import { estimateProduct, saturatingAdd } from './saturating.ts';
import {
  type Wide,
  wideAdd,
  wideIsNegative,
  wideIsPositive,
  widen,
  wideProduct,
  wideScale,
  wideShiftLeft,
  wideSubtract,
  wideToFloat,
} from './wide.ts';

/** An integer, both modulo 2^128 and roughly. */
export interface Estimated {
  readonly bits: Wide;
  readonly estimate: F64;
}

export function estimated(t: Translation, value: I64): Estimated {
  return { bits: widen(t, value), estimate: t.let(f64.convertI64S(value)) };
}

/** a·b ± c·d. */
export function twoProducts(t: Translation, [a, b]: I64[], sign: 'add' | 'sub', [c, d]: I64[]): Estimated {
  return {
    bits: (sign === 'add' ? wideAdd : wideSubtract)(t, wideProduct(t, a, b), wideProduct(t, c, d)),
    estimate: t.let(f64[sign](estimateProduct(a, b), estimateProduct(c, d))),
  };
}

/** `value` times 2^32. */
export function scaledUp(t: Translation, { bits, estimate }: Estimated): Estimated {
  const { fractionBits } = q32_32;
  return {
    bits: wideShiftLeft(t, bits, fractionBits),
    estimate: t.let(f64.mul(estimate, 2 ** fractionBits)),
  };
}

/** When the products in a complex dividend cancel, a guess at a quotient can be out by 2^45. */
const SURELY_SATURATED = 2 ** 63 + 2 ** 46;

const nearestInteger = (value: F64): I64 => i64.truncSatF64S(f64.nearest(value));

/** Truncated and saturated. The divisor is at most 2^127 and not negative; if it is 0, so is the result. */
export function quotient(t: Translation, dividend: Estimated, divisor: Estimated): I64 {
  const ratio = t.let(
    select(f64.eq(divisor.estimate, 0), f64.const(0), f64.div(dividend.estimate, divisor.estimate)),
  );
  const result = t.let(nearestInteger(ratio));
  t.when(i32.and(f64.ne(divisor.estimate, 0), f64.lt(f64.abs(ratio), SURELY_SATURATED)), () => {
    const firstRemainder = wideSubtract(t, dividend.bits, wideScale(t, divisor.bits, result));
    const correction = t.let(nearestInteger(f64.div(wideToFloat(firstRemainder), divisor.estimate)));
    // The corrected guess is within one of the quotient, and the sign of its remainder says on which side.
    const remainder = wideSubtract(t, firstRemainder, wideScale(t, divisor.bits, correction));
    const corrected = t.let(f64.add(f64.convertI64S(result), f64.convertI64S(correction)));
    const isTooHigh = i32.and(f64.gt(corrected, 0), wideIsNegative(remainder));
    const isTooLow = i32.and(f64.lt(corrected, 0), wideIsPositive(remainder));
    const change = t.let(i64.add(correction, i64.extendS(i32.sub(isTooLow, isTooHigh))));
    t.set(result, saturatingAdd(t, result, change));
  });
  return result;
}

/** The square root of a value of at most 2^127, truncated and saturated. */
export function root(t: Translation, { bits, estimate }: Estimated): I64 {
  const remainderOf = (guess: I64): Wide => wideSubtract(t, bits, wideProduct(t, guess, guess, false));
  const rough = t.let(f64.sqrt(estimate));
  const guess = t.let(i64.truncSatF64U(f64.nearest(rough)));
  // One Newton step comes within one of the root. For 0 it is NaN, which converts to 0.
  const step = f64.div(wideToFloat(remainderOf(guess)), f64.add(rough, rough));
  const close = t.let(i64.add(guess, nearestInteger(step)));
  const floor = t.let(i64.sub(close, i64.extendU(wideIsNegative(remainderOf(close)))));
  return t.let(select(i64.ltS(floor, 0), i64.const(q32_32.max), floor));
}
