import {
  bitLength,
  type FloatBits,
  FloatFlag,
  type FloatFormat,
  integerSquareRoot,
} from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import {
  type FloatLanes,
  f32x4,
  f64x2,
  i32x4,
  i64x2,
  repeatedLanes,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import { DOUBLE, SINGLE } from './precisions.ts';
import type { LaneRule } from './rules.ts';

/** An estimate reads and gives this many significant bits. */
const ESTIMATE_BITS = 9;

/** RecipEstimate: from 256..511 in 512ths, the reciprocal of that step's midpoint, in 256ths. */
function reciprocalEstimate(a: number): number {
  const midpoint = 2 * a + 1;
  return (Math.floor(2 ** 19 / midpoint) + 1) >> 1;
}

/** RecipSqrtEstimate: the same from 128..511, where steps from 256 up are twice as long. */
function reciprocalRootEstimate(a: number): number {
  const midpoint = a < 256 ? 2 * a + 1 : 2 * (a | 1);
  return (integerSquareRoot(Math.floor(2 ** 28 / midpoint)) + 1) >> 1;
}

/** The magnitude of a finite number that is not zero, cut to `top`/256 · 2^exponent. */
function leadingBits(format: FloatFormat, a: FloatBits): { top: number; exponent: number } {
  const field = format.exponentField(a);
  const significand = format.fractionField(a) + (field === 0 ? 0 : 2 ** format.fractionBits);
  const length = bitLength(significand);
  return {
    top: Math.floor(significand * 2 ** (ESTIMATE_BITS - length)),
    exponent: Math.max(field, 1) - format.bias - format.fractionBits + length - 1,
  };
}

/**
 * Both tables hold their function at the midpoint of a step, rounded to 9 bits, so the host can work
 * them out. `stepBits` is how many fraction bits pick the step.
 */
function translateEstimate(lanes: FloatLanes, a: V128, stepBits: number, takesRoot: boolean): V128 {
  const { bits } = lanes;
  if (bits === 16) lanes.translation.decline();
  const [{ format }, floats, integers] = bits === 64 ? [DOUBLE, f64x2, i64x2] : [SINGLE, f32x4, i32x4];
  const unitAt = (fractionBit: number): bigint => 1n << BigInt(format.fractionBits - fractionBit);
  const cutTo = (fractionBits: number, value: V128): V128 =>
    v128.and(value, repeatedLanes(bits, -unitAt(fractionBits)));

  const size = takesRoot ? a : lanes.abs(a);
  const isSmall = lanes.compare('lt', size, lanes.constant(2 ** (1 - format.bias)));
  lanes.bailIf(v128.or(isSmall, lanes.compare('le', lanes.constant(2 ** (format.bias - 1)), size)));
  const midpoint = v128.or(cutTo(stepBits, a), repeatedLanes(bits, unitAt(stepBits + 1)));
  const precise = floats.div(lanes.constant(1), takesRoot ? floats.sqrt(midpoint) : midpoint);
  return cutTo(ESTIMATE_BITS - 1, integers.add(precise, repeatedLanes(bits, unitAt(ESTIMATE_BITS))));
}

export const FRECPE: LaneRule = {
  summary: 'Floating-point reciprocal estimate',
  run(format, env, a) {
    const value = format.toNumber(a, env);
    // Zeros, infinities and NaNs give what division does.
    if (value === 0 || !Number.isFinite(value)) return format.divide(format.fromNumber(1), a, env);
    const { top, exponent } = leadingBits(format, a);
    // Even a subnormal estimate is exact, so this rounding can only overflow or flush.
    return format.round(value < 0, reciprocalEstimate(top), -exponent - ESTIMATE_BITS, false, env);
  },
  translate: (lanes, a) => translateEstimate(lanes, a, ESTIMATE_BITS - 1, false),
};

export const FRSQRTE: LaneRule = {
  summary: 'Floating-point reciprocal square root estimate',
  run(format, env, a) {
    const value = format.toNumber(a, env);
    if (value === 0) {
      env.flags |= FloatFlag.divideByZero;
      observer.active?.note('infinity', 1 / value);
      observer.active?.operands([value]);
      return format.infinity(format.isNegative(a));
    }
    if (value === Infinity) return format.zero();
    if (value < 0 || Number.isNaN(value)) return format.nanResult([a], env);
    const { top, exponent } = leadingBits(format, a);
    const estimate = reciprocalRootEstimate(exponent & 1 ? top : top >> 1);
    return format.round(false, estimate, -(exponent >> 1) - ESTIMATE_BITS, false, env);
  },
  translate: (lanes, a) => translateEstimate(lanes, a, ESTIMATE_BITS - 2, true),
};

export const FRECPX: LaneRule = {
  summary: 'Floating-point reciprocal exponent',
  run(format, env, a) {
    if (Number.isNaN(format.toNumber(a, env))) return format.nanResult([a], env);
    const allOnes = 2 ** format.exponentBits - 1;
    return format.fromFields(format.isNegative(a), allOnes - Math.max(format.exponentField(a), 1), 0);
  },
};

/** On 32-bit fractions. One whose top 9 bits are below `least` gives all ones. */
function unsignedEstimate(summary: string, least: number, estimate: (a: number) => number): LaneRule {
  const shift = 32 - ESTIMATE_BITS;
  return {
    summary,
    run(format, _, a) {
      const top = Number(a) >>> shift;
      if (top >= least) return format.fromBits(estimate(top) << shift);
      observer.active?.note('saturated', format.fromBits(-1));
      observer.active?.operands([a]);
      return format.fromBits(-1);
    },
  };
}

export const URECPE = unsignedEstimate('Unsigned reciprocal estimate', 256, reciprocalEstimate);
export const URSQRTE = unsignedEstimate(
  'Unsigned reciprocal square root estimate',
  128,
  reciprocalRootEstimate,
);
