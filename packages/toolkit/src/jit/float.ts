import type { IntegerType, Rounding } from '@lanewise/numerics';
import type { Expr, I32, V128 } from '../wasm/code.ts';
import type { Translation } from './translation.ts';

/** What a translation knows about the guest's float state. Rounding must be to nearest even. */
export interface FloatOptions {
  /** How many of the low lanes matter: 1 for a scalar. The rest may hold anything, and give anything. */
  readonly count: number;
  /** The sticky inexact flag is set, or is not kept. Otherwise an inexact result bails out. */
  readonly inexactSet: boolean;
  /** Non-zero if the sticky underflow flag is set, and then a tiny result need not bail out. */
  readonly underflowSet?: I32;
  /** The guest flushes subnormals in formats other than f16, so such operands and results bail out. */
  readonly flushing?: boolean;
}

export type FloatRelation = 'eq' | 'lt' | 'le';

/** The rounding modes that IEEE 754 has for making a value integral. */
export type IntegralRounding = Exclude<Rounding, 'half-up' | 'half-down' | 'odd'>;

/**
 * IEEE 754 operations on the lanes of a 128-bit value. Each is computed on the host, and bails out
 * if its result is a NaN or it could raise a flag that is not set yet, so no policy of a target shows.
 * A lane that a predicate leaves out should be given 1.0, which never bails out.
 *
 * A scalar goes in by `splat` and comes out by `extract`, which cost next to nothing.
 */
export interface FloatLanes {
  readonly translation: Translation;
  readonly bits: 16 | 32 | 64;
  readonly options: FloatOptions;

  constant(value: number): V128;
  /** Bails out if `mask` is all ones in a lane that matters. */
  bailIf(mask: V128): void;
  /** Changes the sign bit alone, and never bails out. */
  negate(a: V128): V128;
  abs(a: V128): V128;

  add(a: V128, b: V128): V128;
  subtract(a: V128, b: V128): V128;
  multiply(a: V128, b: V128): V128;
  divide(a: V128, b: V128): V128;
  squareRoot(a: V128): V128;
  /** a·b + addend, fused. */
  multiplyAdd(a: V128, b: V128, addend: V128): V128;
  /** With -0 below +0. Any NaN operand bails out, so this serves every kind of minimum. */
  minimum(a: V128, b: V128): V128;
  maximum(a: V128, b: V128): V128;
  /** All ones in the lanes where the relation holds. Any NaN operand bails out. */
  compare(relation: FloatRelation, a: V128, b: V128): V128;
  /** Never counts as inexact. */
  roundToIntegral(a: V128, rounding: IntegralRounding): V128;
  /** Counts as inexact if the value changes. */
  roundToIntegralExact(a: V128, rounding: IntegralRounding): V128;

  /** Rounds a·2^fractionBits to integers as wide as the lanes. A value out of range bails out. */
  toInteger(a: V128, signed: boolean, rounding: IntegralRounding, fractionBits?: number): V128;
  /** Rounds a / 2^fractionBits, from integers as wide as the lanes. */
  fromInteger(a: V128, signed: boolean, fractionBits?: number): V128;
  /** `toInteger` from lane 0 to an integer of 32 or 64 bits. */
  toScalarInteger(
    a: V128,
    type: IntegerType,
    rounding: IntegralRounding,
    fractionBits?: number,
  ): ScalarInteger;
  /** `fromInteger` from an integer of 32 or 64 bits to lane 0. */
  fromScalarInteger(a: ScalarInteger, signed: boolean, fractionBits?: number): V128;
}

export type ScalarInteger = Expr<'i32' | 'i64'>;
