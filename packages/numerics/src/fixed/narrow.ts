import { type FixedEnvironment, fit, fitBig } from '../integer/environment.ts';
import { wrapSigned, wrapUnsigned } from '../integer/overflow.ts';
import { powerOfTwo } from '../integer/power-of-two.ts';
import { divideRounded, shiftRight, shiftRightBig } from '../integer/rounding.ts';
import { QBase } from './base.ts';
import type { QAccumulator } from './format.ts';
import { GUARD_BITS } from './root.ts';

const WORD = 2 ** 32;
const HALF_WORD_BITS = 16;

/** The widest format whose products, with an addend, are safe integers. */
const SAFE_PRODUCT_BITS = 26;

/**
 * Shortens the upper part of a result, of which `keptBits` bits fall inside 32. A part that is far out
 * of range stays so, with the same sign and kept bits, so the result saturates and wraps as before.
 */
function shortenOverflow(upper: number, keptBits: number): number {
  const far = powerOfTwo(keptBits + 2);
  return Math.abs(upper) < far ? upper : Math.sign(upper) * far + (upper % powerOfTwo(keptBits));
}

/** Holds high·2^32 + low, because a product of two words does not fit in a double. */
class NarrowAccumulator implements QAccumulator<number> {
  private readonly format: NarrowQ;
  private high = 0;
  /** From 0 to 2^32 - 1. */
  private low = 0;

  constructor(format: NarrowQ) {
    this.format = format;
  }

  reset(value = 0): this {
    this.high = 0;
    this.low = 0;
    return value === 0 ? this : this.add(value, powerOfTwo(this.format.fractionBits));
  }

  add(a: number, b: number): this {
    // The low word is exact. The double product is off by far less than a word, so it gives the carry.
    const low = (this.low + Math.imul(a, b)) >>> 0;
    this.high += Math.floor((a * b + this.low - low) / WORD + 0.5);
    this.low = low;
    return this;
  }

  subtract(a: number, b: number): this {
    return this.add(a, -b);
  }

  round(env: FixedEnvironment): number {
    const { fractionBits } = this.format;
    // Rounding to odd drops all but the guard bits, and leaves a safe integer that rounds the same.
    const dropped = Math.max(fractionBits - GUARD_BITS, 0);
    const high = shortenOverflow(this.high, fractionBits) * powerOfTwo(32 - dropped);
    const guarded = high + shiftRight(this.low, dropped, 'odd');
    return fit(shiftRight(guarded, fractionBits - dropped, env.rounding), this.format, env);
  }
}

/** A Q format of up to 32 bits, computed exactly in doubles. */
export class NarrowQ extends QBase<number> {
  private readonly scratch = new NarrowAccumulator(this);

  add(a: number, b: number, env: FixedEnvironment): number {
    return fit(a + b, this, env);
  }

  subtract(a: number, b: number, env: FixedEnvironment): number {
    return fit(a - b, this, env);
  }

  negate(a: number, env: FixedEnvironment): number {
    return fit(0 - a, this, env);
  }

  multiply(a: number, b: number, env: FixedEnvironment): number {
    return this.multiplyAdd(a, b, 0, env);
  }

  multiplyAdd(a: number, b: number, addend: number, env: FixedEnvironment): number {
    if (this.bits > SAFE_PRODUCT_BITS) return this.scratch.reset(addend).add(a, b).round(env);
    const sum = a * b + addend * powerOfTwo(this.fractionBits);
    return fit(shiftRight(sum, this.fractionBits, env.rounding), this, env);
  }

  divide(a: number, b: number, env: FixedEnvironment): number {
    if (this.fractionBits <= HALF_WORD_BITS) {
      return fit(divideRounded(a * powerOfTwo(this.fractionBits), b, env.rounding), this, env);
    }
    // Long division in two steps keeps each dividend a safe integer.
    const halfWord = powerOfTwo(HALF_WORD_BITS);
    const dividend = a * powerOfTwo(this.fractionBits - HALF_WORD_BITS);
    const upper = divideRounded(dividend, b, 'toward-zero');
    const lower = divideRounded((dividend - upper * b) * halfWord, b, env.rounding);
    return fit(shortenOverflow(upper, HALF_WORD_BITS) * halfWord + lower, this, env);
  }

  createAccumulator(): QAccumulator<number> {
    return new NarrowAccumulator(this);
  }

  fromBits(pattern: number | bigint): number {
    const word = typeof pattern === 'number' ? pattern : Number(pattern & 0xffff_ffffn);
    return this.signed ? wrapSigned(word, this.bits) : wrapUnsigned(word, this.bits);
  }

  fromInteger(value: number | bigint, env: FixedEnvironment, fractionBits = 0): number {
    const shift = fractionBits - this.fractionBits;
    if (typeof value === 'number') return fit(shiftRight(value, shift, env.rounding), this, env);
    return Number(fitBig(shiftRightBig(value, shift, env.rounding), this, env));
  }
}
