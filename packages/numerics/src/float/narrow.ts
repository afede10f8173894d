import { bitLengthBig } from '../integer/bits.ts';
import { clamp } from '../integer/clamp.ts';
import { wrapUnsigned } from '../integer/overflow.ts';
import { powerOfTwo } from '../integer/power-of-two.ts';
import { roundToInteger, shiftRightBig } from '../integer/rounding.ts';
import { FloatArithmetic } from './arithmetic.ts';
import { type FloatEnvironment, FloatFlag } from './environment.ts';
import type { FloatLayout } from './format.ts';
import { DOUBLE_FRACTION_BITS, exponentOf, hasSignBit, oddSum, toOdd } from './host.ts';

/** Beyond 2^±500 every value overflows or vanishes alike, and a double still holds it exactly. */
const FAR_EXPONENT = 500;

/**
 * A format no wider than f32 in either field. A double holds its products exactly and its sums rounded
 * to odd. With over twice the precision, a double quotient or root lands on one of this format's
 * values or midpoints only if it is exact. So each result is one double, rounded once.
 */
export class NarrowFormat extends FloatArithmetic<number> {
  private readonly signBit: number;
  private readonly magnitudeMask: number;
  private readonly implicitBit: number;
  /** The exponent and fraction fields of the largest finite value, read as one integer. */
  private readonly maxMagnitude: number;

  constructor(layout: FloatLayout) {
    super(layout);
    this.signBit = 1 << (this.width - 1);
    this.magnitudeMask = ((1 << (this.exponentBits + this.fractionBits)) - 1) << this.paddingBits;
    this.implicitBit = 1 << this.fractionBits;
    this.maxMagnitude = this.maxFinite() >>> this.paddingBits;
  }

  fromBits(pattern: number | bigint): number {
    return wrapUnsigned(typeof pattern === 'number' ? pattern : Number(pattern & 0xffff_ffffn), this.width);
  }

  fromFields(negative: boolean, exponentField: number, fractionField: number): number {
    return this.withSign(
      ((exponentField << this.fractionBits) | fractionField) << this.paddingBits,
      negative,
    );
  }

  exponentField(a: number): number {
    return (a >>> (this.fractionBits + this.paddingBits)) & this.topExponentField;
  }

  fractionField(a: number): number {
    return (a >>> this.paddingBits) & (this.implicitBit - 1);
  }

  isNegative(a: number): boolean {
    return (a & this.signBit) !== 0;
  }

  withSign(a: number, negative: boolean): number {
    return ((a & this.magnitudeMask) | (negative ? this.signBit : 0)) >>> 0;
  }

  protected decode(a: number): number {
    const exponent = this.exponentField(a);
    const fraction = this.fractionField(a);
    const sign = this.isNegative(a) ? -1 : 1;
    if (((exponent << this.fractionBits) | fraction) > this.maxMagnitude) {
      return fraction === 0 ? sign * Infinity : Number.NaN;
    }
    const significand = exponent === 0 ? fraction : this.implicitBit | fraction;
    return sign * powerOfTwo(Math.max(exponent, 1) - this.bias - this.fractionBits) * significand;
  }

  protected roundSum(x: number, y: number, env: FloatEnvironment): number {
    if (x === -y) return this.zeroSum(hasSignBit(x), hasSignBit(y), env);
    return this.roundAndPack(oddSum(x, y), env);
  }

  protected roundProduct(x: number, y: number, env: FloatEnvironment): number {
    return this.roundAndPack(x * y, env);
  }

  protected roundQuotient(x: number, y: number, env: FloatEnvironment): number {
    return this.roundAndPack(x / y, env);
  }

  protected roundRoot(x: number, env: FloatEnvironment): number {
    return this.roundAndPack(Math.sqrt(x), env);
  }

  protected roundFused(x: number, y: number, z: number, exponent: number, env: FloatEnvironment): number {
    const product = x * y;
    if (product === -z) return this.zeroSum(hasSignBit(product), hasSignBit(z), env);
    return this.roundScaled(oddSum(product, z), exponent, env);
  }

  protected roundScaled(x: number, exponent: number, env: FloatEnvironment): number {
    if (exponent === 0) return this.roundAndPack(x, env);
    const before = exponentOf(x);
    const after = clamp(before + exponent, -FAR_EXPONENT, FAR_EXPONENT);
    return this.roundAndPack(x * powerOfTwo(after - before), env);
  }

  protected roundSignificand(
    negative: boolean,
    significand: number | bigint,
    exponent: number,
    sticky: boolean,
    env: FloatEnvironment,
  ): number {
    if (typeof significand === 'bigint') {
      const excess = Math.max(bitLengthBig(significand) - DOUBLE_FRACTION_BITS, 0);
      const shortened = Number(shiftRightBig(significand, excess, 'odd'));
      return this.roundSignificand(negative, shortened, exponent + excess, sticky, env);
    }
    const magnitude = toOdd(significand, sticky ? 1 : 0);
    return this.roundScaled(negative ? -magnitude : magnitude, exponent, env);
  }

  /** Rounds a finite double that is not zero. Overflow, underflow and inexact are all decided here. */
  private roundAndPack(value: number, env: FloatEnvironment): number {
    const negative = value < 0;
    const exponent = Math.max(exponentOf(value), this.minExponent);
    const units = value * powerOfTwo(this.fractionBits - exponent);
    const rounded = roundToInteger(units, env.rounding);

    if (Math.abs(units) < this.implicitBit) {
      // With no lower limit on the exponent, a value just below the normal range would keep one more bit.
      const tiny =
        env.tininess === 'before' || Math.abs(roundToInteger(2 * units, env.rounding)) < 2 * this.implicitBit;
      if (tiny && this.flushesOutputs(env)) return this.flushOutput(negative, env);
      if (tiny && rounded !== units) env.flags |= FloatFlag.underflow;
    }

    // The implicit bit, and any carry out of the rounding, add into the exponent field.
    const magnitude = (exponent - this.minExponent) * this.implicitBit + Math.abs(rounded);
    if (magnitude > this.maxMagnitude) return this.overflow(negative, env);
    if (rounded !== units) env.flags |= FloatFlag.inexact;
    return this.withSign(magnitude << this.paddingBits, negative);
  }
}
