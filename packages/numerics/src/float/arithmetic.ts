import { powerOfTwo } from '../integer/power-of-two.ts';
import { type Rounding, roundToInteger } from '../integer/rounding.ts';
import type { IntegerType } from '../integer/types.ts';
import { observer } from '../observer.ts';
import { asNaN, FloatEncoding, type NaNOperand } from './encoding.ts';
import { createFloatEnvironment, type FloatEnvironment, FloatFlag } from './environment.ts';
import type { FloatBits, FloatFormat, FloatOrder } from './format.ts';

/** An exponent that puts any significand far below every format's smallest value. */
const VANISHING_EXPONENT = -100_000;

const PLAIN_NAN: NaNOperand = { signaling: false, negative: false, payload: 0 };

/** Which NaN operands a minimum or maximum passes over in favour of a number. */
type IgnoredNaNs = 'none' | 'quiet' | 'all';

/** Finite and not zero. */
function isOrdinary(value: number): boolean {
  return value !== 0 && Number.isFinite(value);
}

/** Passes `result` on, and tells the observer the operands behind anything that it has just noted. */
function madeFrom<Result>(result: Result, x: number | bigint, y?: number, z?: number): Result {
  observer.active?.operands([x, y, z].filter((operand) => operand !== undefined));
  return result;
}

/** x·y if a factor is infinite or NaN, else 0: what the product adds to a sum that is not finite. */
function nonFiniteProduct(x: number, y: number): number {
  return Number.isFinite(x) && Number.isFinite(y) ? 0 : x * y;
}

/**
 * The operations, written once for every format. Operands are decoded to doubles, which is exact, and
 * the host settles the cases with zeros and infinities. A subclass rounds the rest.
 */
export abstract class FloatArithmetic<Bits extends FloatBits>
  extends FloatEncoding<Bits>
  implements FloatFormat<Bits>
{
  // Each of these rounds an exact result once. Operands are finite, and only those of sums may be zero.
  protected abstract roundScaled(x: number, exponent: number, env: FloatEnvironment): Bits;
  protected abstract roundSum(x: number, y: number, env: FloatEnvironment): Bits;
  protected abstract roundProduct(x: number, y: number, env: FloatEnvironment): Bits;
  protected abstract roundQuotient(x: number, y: number, env: FloatEnvironment): Bits;
  protected abstract roundRoot(x: number, env: FloatEnvironment): Bits;
  /** (x·y + z)·2^exponent. */
  protected abstract roundFused(
    x: number,
    y: number,
    z: number,
    exponent: number,
    env: FloatEnvironment,
  ): Bits;
  /** {@link round} for a significand that is not zero. */
  protected abstract roundSignificand(
    negative: boolean,
    significand: number | bigint,
    exponent: number,
    sticky: boolean,
    env: FloatEnvironment,
  ): Bits;

  /** The zero that is the exact sum of two terms with these signs. */
  protected zeroSum(xNegative: boolean, yNegative: boolean, env: FloatEnvironment): Bits {
    return this.zero(xNegative === yNegative ? xNegative : env.rounding === 'floor');
  }

  add(a: Bits, b: Bits, env: FloatEnvironment): Bits {
    const x = this.toNumber(a, env);
    const y = this.toNumber(b, env);
    if (Number.isFinite(x) && Number.isFinite(y)) return madeFrom(this.roundSum(x, y, env), x, y);
    return madeFrom(this.special(x + y, a, b, env), x, y);
  }

  subtract(a: Bits, b: Bits, env: FloatEnvironment): Bits {
    const x = this.toNumber(a, env);
    const y = this.toNumber(b, env);
    if (Number.isFinite(x) && Number.isFinite(y)) return madeFrom(this.roundSum(x, -y, env), x, y);
    return madeFrom(this.special(x - y, a, b, env), x, y);
  }

  multiply(a: Bits, b: Bits, env: FloatEnvironment): Bits {
    const x = this.toNumber(a, env);
    const y = this.toNumber(b, env);
    if (isOrdinary(x) && isOrdinary(y)) return madeFrom(this.roundProduct(x, y, env), x, y);
    return madeFrom(this.special(x * y, a, b, env), x, y);
  }

  divide(a: Bits, b: Bits, env: FloatEnvironment): Bits {
    const x = this.toNumber(a, env);
    const y = this.toNumber(b, env);
    if (isOrdinary(x) && isOrdinary(y)) return madeFrom(this.roundQuotient(x, y, env), x, y);
    const result = this.special(x / y, a, b, env);
    if (isOrdinary(x) && y === 0) {
      env.flags |= FloatFlag.divideByZero;
      if (this.classify(result) === 'infinite') observer.active?.note('infinity', x / y);
    }
    return madeFrom(result, x, y);
  }

  squareRoot(a: Bits, env: FloatEnvironment): Bits {
    const x = this.toNumber(a, env);
    if (x > 0 && x < Infinity) return madeFrom(this.roundRoot(x, env), x);
    return madeFrom(this.special(Math.sqrt(x), a, a, env), x);
  }

  multiplyAdd(a: Bits, b: Bits, addend: Bits, env: FloatEnvironment, exponent = 0): Bits {
    return this.fusedMultiplyAdd(this, a, b, addend, exponent, env);
  }

  multiplyAddWidening(
    source: FloatFormat<number>,
    a: number,
    b: number,
    addend: Bits,
    env: FloatEnvironment,
  ): Bits {
    return this.fusedMultiplyAdd(source, a, b, addend, 0, env);
  }

  private fusedMultiplyAdd<Source extends FloatBits>(
    source: FloatFormat<Source>,
    a: Source,
    b: Source,
    addend: Bits,
    exponent: number,
    env: FloatEnvironment,
  ): Bits {
    const x = source.toNumber(a, env);
    const y = source.toNumber(b, env);
    const z = this.toNumber(addend, env);
    if (Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z)) {
      return madeFrom(this.roundFused(x, y, z, exponent, env), x, y, z);
    }
    const product = nonFiniteProduct(x, y);
    if (!Number.isNaN(product + z)) return madeFrom(this.zeroOrInfinity(product + z, env), x, y, z);
    const nans = [asNaN(this, addend), asNaN(source, a), asNaN(source, b)];
    const infinityTimesZero = Number.isNaN(product) && !Number.isNaN(x) && !Number.isNaN(y);
    return madeFrom(
      this.pickNaN(infinityTimesZero ? nans.filter((nan) => nan?.signaling) : nans, env),
      x,
      y,
      z,
    );
  }

  sumOfProducts(
    source: FloatFormat<number>,
    a0: number,
    b0: number,
    a1: number,
    b1: number,
    env: FloatEnvironment,
  ): Bits {
    // Products of formats of 32 bits or less are exact as doubles.
    const first = source.toNumber(a0, env) * source.toNumber(b0, env);
    const second = source.toNumber(a1, env) * source.toNumber(b1, env);
    if (Number.isFinite(first + second)) return madeFrom(this.roundSum(first, second, env), first, second);
    if (!Number.isNaN(first + second)) return this.zeroOrInfinity(first + second, env);
    const nans = [asNaN(source, a0), asNaN(source, a1), asNaN(source, b0), asNaN(source, b1)];
    return madeFrom(this.pickNaN(nans, env), first, second);
  }

  scale(a: Bits, exponent: number, env: FloatEnvironment): Bits {
    const x = this.toNumber(a, env);
    return madeFrom(
      isOrdinary(x) ? this.roundScaled(x, exponent, env) : this.special(x, a, a, env),
      x,
      exponent,
    );
  }

  roundToIntegral(a: Bits, env: FloatEnvironment, rounding = env.rounding): Bits {
    const x = this.toNumber(a, env);
    if (!isOrdinary(x)) return madeFrom(this.special(x, a, a, env), x);
    const integral = roundToInteger(x, rounding);
    return integral === 0 ? this.zero(x < 0) : this.roundScaled(integral, 0, env);
  }

  roundToIntegralExact(a: Bits, env: FloatEnvironment, rounding = env.rounding): Bits {
    const x = this.toNumber(a, env);
    if (Number.isFinite(x) && !Number.isInteger(x)) env.flags |= FloatFlag.inexact;
    return this.roundToIntegral(a, env, rounding);
  }

  /** Encodes the zero, infinity or NaN that the host made of operands `a` and `b`. */
  private special(value: number, a: Bits, b: Bits, env: FloatEnvironment): Bits {
    return Number.isNaN(value) ? this.nanResult([a, b], env) : this.zeroOrInfinity(value, env);
  }

  compare(a: Bits, b: Bits, env: FloatEnvironment): FloatOrder {
    const x = this.toNumber(a, env);
    const y = this.toNumber(b, env);
    if (x < y) return 'less';
    if (x > y) return 'greater';
    if (x === y) return 'equal';
    if (this.eitherSignals(a, b)) this.invalid(env);
    return madeFrom('unordered', x, y);
  }

  compareSignaling(a: Bits, b: Bits, env: FloatEnvironment): FloatOrder {
    const order = this.compare(a, b, env);
    if (order !== 'unordered') return order;
    this.invalid(env);
    return madeFrom(order, this.decode(a), this.decode(b));
  }

  minimum(a: Bits, b: Bits, env: FloatEnvironment): Bits {
    return this.extreme('less', 'none', a, b, env);
  }

  maximum(a: Bits, b: Bits, env: FloatEnvironment): Bits {
    return this.extreme('greater', 'none', a, b, env);
  }

  minNum(a: Bits, b: Bits, env: FloatEnvironment): Bits {
    return this.extreme('less', 'quiet', a, b, env);
  }

  maxNum(a: Bits, b: Bits, env: FloatEnvironment): Bits {
    return this.extreme('greater', 'quiet', a, b, env);
  }

  minimumNumber(a: Bits, b: Bits, env: FloatEnvironment): Bits {
    return this.extreme('less', 'all', a, b, env);
  }

  maximumNumber(a: Bits, b: Bits, env: FloatEnvironment): Bits {
    return this.extreme('greater', 'all', a, b, env);
  }

  private extreme(wanted: FloatOrder, ignored: IgnoredNaNs, a: Bits, b: Bits, env: FloatEnvironment): Bits {
    let order = this.compare(a, b, env);
    // Equal values differ only if they are zeros, and then the sign decides.
    if (order === 'equal') order = this.isNegative(a) ? 'less' : 'greater';
    if (order !== 'unordered') return this.flushInput(order === wanted ? a : b, env);

    const other = this.isNaN(a) ? b : a;
    const ignoresNaN = ignored === 'all' || (ignored === 'quiet' && !this.eitherSignals(a, b));
    return ignoresNaN && !this.isNaN(other) ? this.flushInput(other, env) : this.nanResult([a, b], env);
  }

  private eitherSignals(a: Bits, b: Bits): boolean {
    return this.classify(a) === 'signaling-nan' || this.classify(b) === 'signaling-nan';
  }

  fromNumber(value: number, env = createFloatEnvironment()): Bits {
    if (isOrdinary(value)) return madeFrom(this.roundScaled(value, 0, env), value);
    return madeFrom(
      Number.isNaN(value) ? this.pickNaN([PLAIN_NAN], env) : this.zeroOrInfinity(value, env),
      value,
    );
  }

  convertFrom<Source extends FloatBits>(source: FloatFormat<Source>, a: Source, env: FloatEnvironment): Bits {
    const x = source.toNumber(a, source.flushing === 'half' ? undefined : env);
    if (Number.isNaN(x)) return madeFrom(this.pickNaN([asNaN(source, a)], env), x);
    if (this.flushing !== 'half' || !env.flushHalfOutputs) return this.fromNumber(x, env);
    // Conversions ignore the half-precision switches. Only `flags` of `env` need be writable.
    const unflushed = createFloatEnvironment(env);
    unflushed.flushHalfOutputs = false;
    const result = this.fromNumber(x, unflushed);
    env.flags = unflushed.flags;
    return result;
  }

  fromInteger(value: number | bigint, env: FloatEnvironment, fractionBits = 0): Bits {
    return madeFrom(this.round(value < 0, value < 0 ? -value : value, 0 - fractionBits, false, env), value);
  }

  round(
    negative: boolean,
    significand: number | bigint,
    exponent: number,
    sticky: boolean,
    env: FloatEnvironment,
  ): Bits {
    if (significand > 0) return this.roundSignificand(negative, significand, exponent, sticky, env);
    if (significand < 0) throw new RangeError(`a significand cannot be negative, but it is ${significand}`);
    return sticky ? this.roundScaled(negative ? -1 : 1, VANISHING_EXPONENT, env) : this.zero(negative);
  }

  toInteger(
    a: Bits,
    type: IntegerType,
    env: FloatEnvironment,
    rounding = env.rounding,
    fractionBits = 0,
  ): number {
    if (type.bits > 53) throw new RangeError(`a ${type.bits}-bit integer needs toIntegerBig`);
    return Math.min(this.toIntegerOrLimit(a, type, env, rounding, fractionBits), upperLimit(type) - 1);
  }

  toIntegerBig(
    a: Bits,
    type: IntegerType,
    env: FloatEnvironment,
    rounding = env.rounding,
    fractionBits = 0,
  ): bigint {
    const value = this.toIntegerOrLimit(a, type, env, rounding, fractionBits);
    return value === upperLimit(type) ? BigInt(value) - 1n : BigInt(value);
  }

  /** Gives {@link upperLimit} in place of the largest integer, which a double may be unable to hold. */
  private toIntegerOrLimit(
    a: Bits,
    type: IntegerType,
    env: FloatEnvironment,
    rounding: Rounding,
    fractionBits: number,
  ): number {
    const x = this.toNumber(a, env) * powerOfTwo(fractionBits);
    const limit = upperLimit(type);
    const min = type.signed ? -limit : 0;
    const integer = Number.isFinite(x) ? roundToInteger(x, rounding) : x;
    if (integer >= min && integer < limit) {
      if (integer !== x) env.flags |= FloatFlag.inexact;
      return integer;
    }
    env.flags |= FloatFlag.invalid;
    if (Number.isNaN(x)) observer.active?.note('nan');
    else observer.active?.note('saturated', x < 0 ? min : BigInt(limit) - 1n, x);
    observer.active?.operands([this.decode(a)]);
    if (Number.isNaN(x) && env.nanToInteger !== 'by-sign') return env.nanToInteger === 'max' ? limit : 0;
    return this.isNegative(a) ? min : limit;
  }
}

/** One more than the type's largest value. */
function upperLimit({ bits, signed }: IntegerType): number {
  return powerOfTwo(signed ? bits - 1 : bits);
}
