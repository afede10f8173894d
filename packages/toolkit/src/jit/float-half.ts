import { f16, type IntegerType } from '@lanewise/numerics';
import type { V128 } from '../wasm/code.ts';
import { i32 } from '../wasm/scalar.ts';
import { f32x4, i16x8, i32x4, repeatedLanes, v128 } from '../wasm/simd.ts';
import type { FloatLanes, FloatOptions, FloatRelation, IntegralRounding, ScalarInteger } from './float.ts';
import { halvesToSingles, singlesToHalves } from './float-convert.ts';
import { NativeLanes } from './float-native.ts';
import type { Translation } from './translation.ts';

const SINGLES_PER_VECTOR = 4;

type Part = 0 | 1;
type SingleOperation = (singles: NativeLanes, ...operands: V128[]) => V128;

/**
 * f16, computed in f32, four lanes at a time. With over twice the precision, rounding a sum, quotient
 * or root twice is the same as rounding it once, and a product is exact.
 */
export class HalfLanes implements FloatLanes {
  readonly translation: Translation;
  readonly bits = 16;
  readonly options: FloatOptions;
  private readonly parts: readonly NativeLanes[];

  constructor(translation: Translation, options: FloatOptions) {
    this.translation = translation;
    this.options = options;
    const counts = [Math.min(options.count, SINGLES_PER_VECTOR), options.count - SINGLES_PER_VECTOR];
    this.parts = counts
      .filter((count) => count > 0)
      .map((count) => new NativeLanes(translation, 32, { ...options, count, flushing: false }));
  }

  /** Packs the 32-bit lanes that `make` gives for each part. */
  private packed(
    pack: (low: V128, high: V128) => V128,
    make: (singles: NativeLanes, part: Part) => V128,
  ): V128 {
    const [low, high = low] = this.parts.map((singles, part) => singles.let(make(singles, part as Part)));
    return this.translation.let(pack(low, high));
  }

  private widened(pack: (low: V128, high: V128) => V128, operands: V128[], operation: SingleOperation): V128 {
    const locals = operands.map((operand) => this.translation.let(operand));
    return this.packed(pack, (singles, part) =>
      operation(singles, ...locals.map((halves) => halvesToSingles(singles, halves, part))),
    );
  }

  private inSingles(operands: V128[], operation: SingleOperation): V128 {
    return this.widened(i16x8.narrowU, operands, (singles, ...wide) =>
      singlesToHalves(singles, operation(singles, ...wide)),
    );
  }

  constant(value: number): V128 {
    return repeatedLanes(16, f16.fromNumber(value));
  }

  bailIf(mask: V128): void {
    this.translation.bailIf(i32.and(i16x8.bitmask(mask), 2 ** this.options.count - 1));
  }

  negate(a: V128): V128 {
    return v128.xor(a, this.constant(-0));
  }

  abs(a: V128): V128 {
    return v128.andNot(a, this.constant(-0));
  }

  add(left: V128, right: V128): V128 {
    return this.inSingles([left, right], (singles, a, b) => singles.add(a, b));
  }

  subtract(left: V128, right: V128): V128 {
    return this.add(left, this.negate(right));
  }

  multiply(left: V128, right: V128): V128 {
    return this.inSingles([left, right], (_, a, b) => f32x4.mul(a, b));
  }

  divide(left: V128, right: V128): V128 {
    return this.inSingles([left, right], (singles, a, b) => singles.divide(a, b));
  }

  squareRoot(operand: V128): V128 {
    return this.inSingles([operand], (singles, a) => singles.squareRoot(a));
  }

  multiplyAdd(left: V128, right: V128, addend: V128): V128 {
    return this.inSingles([left, right, addend], (singles, a, b, c) =>
      singles.oddSum(singles.let(f32x4.mul(a, b)), c),
    );
  }

  minimum(left: V128, right: V128): V128 {
    return this.inSingles([left, right], (singles, a, b) => singles.minimum(a, b));
  }

  maximum(left: V128, right: V128): V128 {
    return this.inSingles([left, right], (singles, a, b) => singles.maximum(a, b));
  }

  compare(relation: FloatRelation, left: V128, right: V128): V128 {
    return this.widened(i16x8.narrowS, [left, right], (singles, a, b) => singles.compare(relation, a, b));
  }

  roundToIntegral(operand: V128, rounding: IntegralRounding): V128 {
    return this.inSingles([operand], (singles, a) => singles.roundToIntegral(a, rounding));
  }

  roundToIntegralExact(operand: V128, rounding: IntegralRounding): V128 {
    return this.inSingles([operand], (singles, a) => singles.roundToIntegralExact(a, rounding));
  }

  toInteger(operand: V128, signed: boolean, rounding: IntegralRounding, fractionBits = 0): V128 {
    return this.widened(signed ? i16x8.narrowS : i16x8.narrowU, [operand], (singles, a) =>
      i32x4.truncSatF32S(singles.integralWithin(a, { bits: 16, signed }, rounding, fractionBits)),
    );
  }

  fromInteger(operand: V128, signed: boolean, fractionBits = 0): V128 {
    const a = this.translation.let(operand);
    const extend = signed ? [i32x4.extendLowS, i32x4.extendHighS] : [i32x4.extendLowU, i32x4.extendHighU];
    return this.packed(i16x8.narrowU, (singles, part) =>
      singlesToHalves(singles, singles.fromInteger(extend[part](a), true, fractionBits)),
    );
  }

  toScalarInteger(a: V128, type: IntegerType, rounding: IntegralRounding, fractionBits = 0): ScalarInteger {
    const [singles] = this.parts;
    return singles.toScalarInteger(halvesToSingles(singles, a, 0), type, rounding, fractionBits);
  }

  fromScalarInteger(a: ScalarInteger, signed: boolean, fractionBits = 0): V128 {
    // The integer must be an exact single, or it would be rounded twice.
    const exact = new NativeLanes(this.translation, 32, { count: 1, inexactSet: false });
    return singlesToHalves(this.parts[0], exact.fromScalarInteger(a, signed, fractionBits));
  }
}
