import { type FloatFormat, f32, f64 } from '@lanewise/numerics';
import type { I32, V128 } from '../wasm/code.ts';
import { i32 } from '../wasm/scalar.ts';
import { f32x4, f64x2, i32x4, i64x2, repeatedLanes, v128 } from '../wasm/simd.ts';
import type { FloatOptions } from './float.ts';
import type { Translation } from './translation.ts';

const FORMATS = {
  32: { format: f32 as FloatFormat, floats: f32x4, integers: i32x4 },
  64: { format: f64 as FloatFormat, floats: f64x2, integers: i64x2 },
};

/**
 * The host's f32 or f64 lanes, with the guards and the error-free steps that exact operations are
 * built from. Operands are used more than once, so they should be locals. Tests give lane masks.
 */
export class HostLanes {
  readonly translation: Translation;
  readonly bits: 32 | 64;
  readonly options: FloatOptions;
  readonly format: FloatFormat;
  readonly floats: typeof f32x4 | typeof f64x2;
  readonly integers: typeof i32x4 | typeof i64x2;
  readonly minNormal: number;

  constructor(translation: Translation, bits: 32 | 64, options: FloatOptions) {
    this.translation = translation;
    this.bits = bits;
    this.options = options;
    this.format = FORMATS[bits].format;
    this.floats = FORMATS[bits].floats;
    this.integers = FORMATS[bits].integers;
    this.minNormal = this.format.toNumber(this.format.fromFields(false, 1, 0));
  }

  let(value: V128): V128 {
    return this.translation.let(value);
  }

  /** A bit pattern in every lane. */
  pattern(bits: number | bigint): V128 {
    return repeatedLanes(this.bits, bits);
  }

  constant(value: number): V128 {
    return this.pattern(this.format.fromNumber(value));
  }

  /** Whether the mask is set in any lane that matters. */
  any(mask: V128): I32 {
    const { count } = this.options;
    const lanes = this.integers.bitmask(mask);
    return count * this.bits >= 128 ? lanes : i32.and(lanes, 2 ** count - 1);
  }

  bailIf(mask: V128): void {
    this.translation.bailIf(this.any(mask));
  }

  /** Bails out where `invalid`, and where `tiny` unless the underflow flag has nothing more to record. */
  bailIfInvalidOrTiny(invalid: V128, tiny: V128): void {
    const { underflowSet, flushing } = this.options;
    if (!underflowSet || flushing) {
      this.bailIf(v128.or(invalid, tiny));
      return;
    }
    const isInvalid = this.let(invalid);
    this.translation.rarely(this.any(v128.or(isInvalid, tiny)), () =>
      this.translation.bailIf(i32.or(this.any(isInvalid), i32.eqz(underflowSet))),
    );
  }

  /** An operand or a result as a local, having bailed out if the guest would flush it. */
  unflushed(value: V128): V128 {
    const a = this.let(value);
    if (this.options.flushing) this.bailIf(v128.and(this.isBelow(a, this.minNormal), this.isNonZero(a)));
    return a;
  }

  isNaN(a: V128): V128 {
    return this.floats.ne(a, a);
  }

  isNotFinite(a: V128): V128 {
    return this.isNonZero(this.floats.sub(a, a));
  }

  /** True of a NaN too. */
  isNonZero(a: V128): V128 {
    return this.floats.ne(a, v128.const(0n));
  }

  isBelow(a: V128, magnitude: number): V128 {
    return this.floats.lt(this.floats.abs(a), this.constant(magnitude));
  }

  /** Whether a rounded result could come from a value below the normal range. */
  isTiny(result: V128): V128 {
    return this.floats.le(this.floats.abs(result), this.constant(this.minNormal));
  }

  /** Taking the larger term from a rounded sum is exact. Also true if the sum is not finite. */
  isInexactSum(a: V128, b: V128, sum: V128): V128 {
    const { ne, sub } = this.floats;
    return v128.or(ne(sub(sum, a), b), ne(sub(sum, b), a));
  }

  /** a + b - sum, exactly (Knuth's two-sum). It is a NaN if anything is not finite. */
  sumError(a: V128, b: V128, sum: V128): V128 {
    const { add, sub } = this.floats;
    const shareOfB = this.let(sub(sum, a));
    return this.let(add(sub(a, sub(sum, shareOfB)), sub(b, shareOfB)));
  }

  /** a + b rounded to odd. Bails out if it is not finite. */
  oddSum(a: V128, b: V128): V128 {
    const { integers, bits } = this;
    const sum = this.let(this.floats.add(a, b));
    const error = this.sumError(a, b, sum);
    this.bailIf(this.isNaN(error));
    const isInexact = this.let(this.isNonZero(error));
    // Where the sum was rounded away from zero this is -1, which steps its magnitude back.
    const stepBack = v128.and(isInexact, integers.shrS(v128.xor(sum, error), bits - 1));
    return this.let(v128.or(integers.add(sum, stepBack), integers.shrU(isInexact, bits - 1)));
  }

  /**
   * product - a·b (Dekker's two-product), which is +0 if the product is exact. It is itself exact
   * unless `losesProductError`, and is not finite if anything overflows.
   */
  productExcess(a: V128, b: V128, product: V128): V128 {
    const { mul, sub } = this.floats;
    const [aHigh, aLow] = this.split(a);
    const [bHigh, bLow] = this.split(b);
    const parts = [mul(aHigh, bHigh), mul(aHigh, bLow), mul(aLow, bHigh), mul(aLow, bLow)];
    return this.let(parts.reduce((rest, part) => sub(rest, part), product));
  }

  /** Whether a product is zero, or so small that its low bits could lie below the subnormals. */
  isSmallProduct(product: V128): V128 {
    return this.isBelow(product, this.minNormal * 2 ** (this.format.fractionBits + 3));
  }

  losesProductError(a: V128, b: V128, product: V128): V128 {
    return v128.and(this.isSmallProduct(product), v128.and(this.isNonZero(a), this.isNonZero(b)));
  }

  /** False only where a·b is exactly `expected`, and finite. */
  mayDifferFromProduct(a: V128, b: V128, expected: V128): V128 {
    const product = this.let(this.floats.mul(a, b));
    const isRounded = this.isNonZero(this.productExcess(a, b, product));
    return v128.or(
      v128.or(this.floats.ne(product, expected), isRounded),
      this.losesProductError(a, b, product),
    );
  }

  /** Two parts of half the precision each. Rounding the bits takes fewer cycles than Veltkamp's product. */
  private split(a: V128): [high: V128, low: V128] {
    const unit = 1n << BigInt((this.format.fractionBits >> 1) + 1);
    const high = this.let(v128.and(this.integers.add(a, this.pattern(unit / 2n)), this.pattern(-unit)));
    return [high, this.let(this.floats.sub(a, high))];
  }
}
