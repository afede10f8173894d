// Raw Q32.32 values in WebAssembly. Operands must be variables or constants: they are used many times.

import { q32_32 } from '@lanewise/numerics';
import type { Translation } from '@lanewise/toolkit/isa';
import { type F64, f64, type I64, i32, i64, type Local, select } from '@lanewise/toolkit/wasm';

export const FRACTION_BITS = 32;
const FRACTION_MASK = 2 ** FRACTION_BITS - 1;

export function saturatingAdd(t: Translation, a: I64, b: I64): I64 {
  const sum = t.let(i64.add(a, b));
  return clampTowards(t, a, sum, i64.and(i64.xor(sum, a), i64.xor(sum, b)));
}

export function saturatingSubtract(t: Translation, a: I64, b: I64): I64 {
  const difference = t.let(i64.sub(a, b));
  return clampTowards(t, a, difference, i64.and(i64.xor(a, b), i64.xor(difference, a)));
}

/** `wrapped`, or the limit on the side of `side` if `overflow` is negative. */
function clampTowards(t: Translation, side: I64, wrapped: Local<'i64'>, overflow: I64): I64 {
  t.when(i64.ltS(overflow, 0), () => t.set(wrapped, i64.xor(i64.shrS(side, 63), q32_32.max)));
  return wrapped;
}

/** Rounds toward zero a value that is `floor` plus the fraction in the low 32 bits of `dropped`. */
export function truncated(floor: I64, dropped: I64): I64 {
  const bias = i64.shrU(i64.shrS(floor, 63), FRACTION_BITS);
  return i64.add(floor, i64.shrU(i64.add(i64.and(dropped, FRACTION_MASK), bias), FRACTION_BITS));
}

export function estimateProduct(a: I64, b: I64): F64 {
  return f64.mul(f64.convertI64S(a), f64.convertI64S(b));
}

/** A raw value of 2^63, the limit of the range, in the units of a product. */
const RANGE = 2 ** (63 + FRACTION_BITS);

/**
 * A sum of n terms is estimated to within (n + 2)·2^-53 of their total size. No term passes 2^126,
 * so for this many the error is always under half of `RANGE`.
 */
const MOST_UNCHECKED_TERMS = 1024;

/**
 * An exact sum of products, truncated and saturated once, without 128-bit arithmetic.
 *
 * The sum is kept twice: exactly but wrapped to 64 bits, which takes three multiplications a product,
 * and roughly as a double. A sum that has wrapped is at least 2^64 from its estimate, so the estimate
 * need only be right to a quarter of that to tell when to saturate, and which way.
 */
export class ProductSum {
  private readonly t: Translation;
  private readonly terms: number;
  /** In raw Q32.32, modulo 2^64. */
  private readonly wrapped: Local<'i64'>;
  /** The parts of each product below the last place, with their carries. */
  private readonly dropped: Local<'i64'>;
  private readonly estimate: Local<'f64'>;
  /** The sum of the terms' magnitudes, where there are too many to bound the error beforehand. */
  private readonly totalSize?: Local<'f64'>;

  /** `terms` is how many will be added, where that is more than a few. */
  constructor(t: Translation, terms = 0) {
    this.t = t;
    this.terms = terms;
    this.wrapped = t.let(i64.const(0));
    this.dropped = t.let(i64.const(0));
    // The compiler may drop an addition of -0, but not one of 0.
    this.estimate = t.let(f64.const(-0));
    this.totalSize = terms > MOST_UNCHECKED_TERMS ? t.let(f64.const(0)) : undefined;
  }

  add(a: I64, b: I64): this {
    return this.accumulate('add', a, b);
  }

  subtract(a: I64, b: I64): this {
    return this.accumulate('sub', a, b);
  }

  addValue(value: I64): this {
    this.t.set(this.wrapped, i64.add(this.wrapped, value));
    this.t.set(this.estimate, f64.add(this.estimate, f64.mul(f64.convertI64S(value), 2 ** FRACTION_BITS)));
    return this;
  }

  narrow(): I64 {
    const { t, wrapped, dropped, estimate } = this;
    this.bailIfUnsure();
    const floor = t.let(i64.add(wrapped, i64.shrS(dropped, FRACTION_BITS)));
    const result = t.let(truncated(floor, dropped));
    t.when(f64.ge(f64.abs(estimate), RANGE / 2), () => {
      const distance = f64.sub(estimate, f64.mul(f64.convertI64S(floor), 2 ** FRACTION_BITS));
      const limit = select(f64.lt(estimate, 0), i64.const(q32_32.min), i64.const(q32_32.max));
      t.set(result, select(f64.ge(f64.abs(distance), RANGE), limit, result));
    });
    return result;
  }

  /** With a = aHigh·2^32 + aLow, a·b is (aHigh·b + aLow·bHigh)·2^32 + aLow·bLow. */
  private accumulate(sign: 'add' | 'sub', a: I64, b: I64): this {
    const { t, wrapped, dropped, estimate, totalSize } = this;
    const aLow = i64.and(a, FRACTION_MASK);
    const lowProduct = t.let(i64.mul(aLow, i64.and(b, FRACTION_MASK)));
    const upper = i64.add(i64.mul(i64.shrS(a, FRACTION_BITS), b), i64.mul(aLow, i64.shrS(b, FRACTION_BITS)));
    t.set(wrapped, i64[sign](wrapped, i64.add(upper, i64.shrU(lowProduct, FRACTION_BITS))));
    t.set(dropped, i64[sign](dropped, i64.and(lowProduct, FRACTION_MASK)));
    t.set(estimate, f64[sign](estimate, estimateProduct(a, b)));
    if (totalSize) t.set(totalSize, f64.add(totalSize, f64.abs(estimateProduct(a, b))));
    return this;
  }

  /** Only hundreds of huge terms that nearly cancel can leave the estimate in doubt. */
  private bailIfUnsure(): void {
    if (!this.totalSize) return;
    const error = f64.mul(this.totalSize, this.terms * Number.EPSILON);
    const isFarOutside = f64.gt(f64.abs(this.estimate), f64.add(error, 2 * RANGE));
    this.t.bailIf(i32.and(f64.ge(error, RANGE / 2), i32.eqz(isFarOutside)));
  }
}

export function saturatingMultiply(t: Translation, a: I64, b: I64): I64 {
  return new ProductSum(t).add(a, b).narrow();
}
