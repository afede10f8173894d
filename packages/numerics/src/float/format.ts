import type { Rounding } from '../integer/rounding.ts';
import type { IntegerType } from '../integer/types.ts';
import type { FloatEnvironment } from './environment.ts';

/** A float's bit pattern: a `number` for formats of 32 bits or less, a `bigint` for f64. */
export type FloatBits = number | bigint;

export type FloatClass = 'zero' | 'subnormal' | 'normal' | 'infinite' | 'quiet-nan' | 'signaling-nan';

export type FloatOrder = 'less' | 'equal' | 'greater' | 'unordered';

/** What a format's bits mean. From the top, they are sign, exponent, fraction and padding. */
export interface FloatLayout {
  readonly name: string;
  readonly exponentBits: number;
  readonly fractionBits: number;
  /** Low bits that are ignored in operands and zero in results. */
  readonly paddingBits: number;
  /**
   * What the top exponent holds.
   * - `ieee`: infinities and NaNs.
   * - `ocp-infinity`: the same, but saturation clamps infinities too (E5M2).
   * - `ocp-nan`: numbers, and one quiet NaN with a full fraction, which stands in for infinity (E4M3).
   * - `none`: only numbers. A result that needs more is invalid: zero for a NaN, else the largest value.
   */
  readonly specials: 'ieee' | 'ocp-infinity' | 'ocp-nan' | 'none';
  /** Which flush switches of the environment apply. */
  readonly flushing: 'standard' | 'half' | 'never';
}

/**
 * A floating-point format and its arithmetic, on bit patterns. Operands may be signed or unsigned, and
 * bits above `width` are ignored. Results are unsigned. Each operation rounds once.
 *
 * @example
 * const env = createFloatEnvironment();
 * f16.add(0x3c00, 0x4000, env); // 0x4200: 1 + 2 = 3
 */
export interface FloatFormat<Bits extends FloatBits = FloatBits> extends FloatLayout {
  readonly width: number;
  readonly bias: number;

  // Bit patterns. Nothing in this group flushes or raises a flag.

  /** The low `width` bits of an integer, as this format holds them. */
  fromBits(pattern: number | bigint): Bits;
  fromFields(negative: boolean, exponentField: number, fractionField: number): Bits;
  /** The biased exponent. */
  exponentField(a: Bits): number;
  /** The fraction, without the implicit bit. */
  fractionField(a: Bits): number;
  /** The sign bit, for zeros and NaNs too. */
  isNegative(a: Bits): boolean;
  isNaN(a: Bits): boolean;
  classify(a: Bits): FloatClass;
  withSign(a: Bits, negative: boolean): Bits;
  negate(a: Bits): Bits;
  abs(a: Bits): Bits;
  zero(negative?: boolean): Bits;
  /** Infinity, or what stands in for it in a format that has none. */
  infinity(negative?: boolean): Bits;
  maxFinite(negative?: boolean): Bits;
  /** The NaN that an invalid operation gives; the canonical one if there is no `env`. */
  defaultNaN(env?: FloatEnvironment): Bits;

  // Arithmetic.

  add(a: Bits, b: Bits, env: FloatEnvironment): Bits;
  subtract(a: Bits, b: Bits, env: FloatEnvironment): Bits;
  multiply(a: Bits, b: Bits, env: FloatEnvironment): Bits;
  divide(a: Bits, b: Bits, env: FloatEnvironment): Bits;
  squareRoot(a: Bits, env: FloatEnvironment): Bits;
  /**
   * (a·b + addend)·2^exponent, fused. ∞·0 is invalid even if the addend is a quiet NaN. The exponent is
   * 0 unless given; Arm's FRSQRTS needs -1.
   */
  multiplyAdd(a: Bits, b: Bits, addend: Bits, env: FloatEnvironment, exponent?: number): Bits;
  /** a·b + addend, fused, with the factors in the `source` format. */
  multiplyAddWidening(
    source: FloatFormat<number>,
    a: number,
    b: number,
    addend: Bits,
    env: FloatEnvironment,
  ): Bits;
  /** a0·b0 + a1·b1, fused, with the factors in the `source` format. NaNs rank a0, a1, b0, b1. */
  sumOfProducts(
    source: FloatFormat<number>,
    a0: number,
    b0: number,
    a1: number,
    b1: number,
    env: FloatEnvironment,
  ): Bits;
  /** a·2^exponent, for any integer exponent. */
  scale(a: Bits, exponent: number, env: FloatEnvironment): Bits;
  /** The integral value that `rounding` (by default the environment's) picks. It never raises inexact. */
  roundToIntegral(a: Bits, env: FloatEnvironment, rounding?: Rounding): Bits;
  /** The same, raising inexact if the value changes. */
  roundToIntegralExact(a: Bits, env: FloatEnvironment, rounding?: Rounding): Bits;

  // Order. Comparisons hold -0 equal to +0; every minimum and maximum puts -0 below +0.

  /** Raises invalid only for a signalling NaN. */
  compare(a: Bits, b: Bits, env: FloatEnvironment): FloatOrder;
  /** Raises invalid for any NaN. */
  compareSignaling(a: Bits, b: Bits, env: FloatEnvironment): FloatOrder;
  /** Any NaN gives a NaN (IEEE 754-2019; Arm FMIN). */
  minimum(a: Bits, b: Bits, env: FloatEnvironment): Bits;
  maximum(a: Bits, b: Bits, env: FloatEnvironment): Bits;
  /** A number beats a quiet NaN, but not a signalling one (IEEE 754-2008; Arm FMINNM). */
  minNum(a: Bits, b: Bits, env: FloatEnvironment): Bits;
  maxNum(a: Bits, b: Bits, env: FloatEnvironment): Bits;
  /** A number beats any NaN, though a signalling one raises invalid (IEEE 754-2019; RISC-V FMIN). */
  minimumNumber(a: Bits, b: Bits, env: FloatEnvironment): Bits;
  maximumNumber(a: Bits, b: Bits, env: FloatEnvironment): Bits;

  // Conversions.

  /** The exact value. With `env`, the value as an operand, which is zero if it is flushed. */
  toNumber(a: Bits, env?: FloatEnvironment): number;
  /** Rounds a number: to nearest even if there is no `env`. NaN gives the default NaN. */
  fromNumber(value: number, env?: FloatEnvironment): Bits;
  /** Converts from the `source` format to this one. */
  convertFrom<Source extends FloatBits>(source: FloatFormat<Source>, a: Source, env: FloatEnvironment): Bits;
  /** Rounds value / 2^fractionBits, where `value` is a safe integer or a bigint. */
  fromInteger(value: number | bigint, env: FloatEnvironment, fractionBits?: number): Bits;
  /**
   * Rounds a·2^fractionBits (0 to 1023) to an integer of up to 53 bits. Out of range it saturates, and
   * raises invalid in place of inexact. `rounding` is by default the environment's.
   */
  toInteger(
    a: Bits,
    type: IntegerType,
    env: FloatEnvironment,
    rounding?: Rounding,
    fractionBits?: number,
  ): number;
  /** {@link toInteger} for wider types. */
  toIntegerBig(
    a: Bits,
    type: IntegerType,
    env: FloatEnvironment,
    rounding?: Rounding,
    fractionBits?: number,
  ): bigint;

  // Parts for building other operations.

  /**
   * Rounds ±significand·2^exponent, where `significand` is a non-negative safe integer or bigint.
   * `sticky` says that the true magnitude is larger by a trace. When it stands for a remainder, the
   * significand needs at least `fractionBits` + 2 bits.
   */
  round(
    negative: boolean,
    significand: number | bigint,
    exponent: number,
    sticky: boolean,
    env: FloatEnvironment,
  ): Bits;
  /** The operand as arithmetic sees it: a zero of the same sign if it is flushed. */
  flushInput(a: Bits, env: FloatEnvironment): Bits;
  /** The NaN result for these operands, with its flag. If none is a NaN, the operation is invalid. */
  nanResult(operands: readonly Bits[], env: FloatEnvironment): Bits;
}
