import type { IntegerType } from '@lanewise/numerics';
import type { I32, I64, V128 } from '../wasm/code.ts';
import { f32, f64, type IntegerOps, i32, i64 } from '../wasm/scalar.ts';
import { f32x4, f64x2, i32x4, i64x2, v128 } from '../wasm/simd.ts';
import type { FloatLanes, FloatRelation, IntegralRounding, ScalarInteger } from './float.ts';
import { doubleMultiplyAdd, hostMultiplyAdd, singleMultiplyAdd } from './float-fused.ts';
import { HostLanes } from './float-host.ts';
import { hostFusesMultiplyAdd } from './host-features.ts';

const HOST_ROUNDINGS = {
  'half-even': 'nearest',
  'toward-zero': 'trunc',
  floor: 'floor',
  ceiling: 'ceil',
} as const;

/** One more than the type's largest value. */
const limitOf = ({ bits, signed }: IntegerType): number => 2 ** (signed ? bits - 1 : bits);

/** f32 or f64, which the host has. */
export class NativeLanes extends HostLanes implements FloatLanes {
  negate(a: V128): V128 {
    return this.floats.neg(a);
  }

  abs(a: V128): V128 {
    return this.floats.abs(a);
  }

  /** A tiny sum is exact, so it raises nothing. */
  add(left: V128, right: V128): V128 {
    const [a, b] = [this.unflushed(left), this.unflushed(right)];
    return this.checkedSum(a, b, this.floats.add(a, b));
  }

  subtract(left: V128, right: V128): V128 {
    const [a, b] = [this.unflushed(left), this.unflushed(right)];
    return this.checkedSum(a, this.negate(b), this.floats.sub(a, b));
  }

  private checkedSum(a: V128, b: V128, value: V128): V128 {
    const sum = this.unflushed(value);
    const doubtful = this.options.inexactSet ? this.isNotFinite(sum) : this.isInexactSum(a, b, sum);
    // An infinite term, such as a mask before a softmax, passes through and raises nothing.
    const isInfiniteTerm = v128.and(
      this.isNotFinite(sum),
      v128.or(this.floats.eq(sum, a), this.floats.eq(sum, b)),
    );
    this.translation.rarely(this.any(doubtful), () => this.bailIf(v128.andNot(doubtful, isInfiniteTerm)));
    return sum;
  }

  multiply(left: V128, right: V128): V128 {
    const [a, b] = [this.unflushed(left), this.unflushed(right)];
    const product = this.let(this.floats.mul(a, b));
    if (this.options.inexactSet) {
      const isTiny = v128.and(this.isTiny(product), v128.and(this.isNonZero(a), this.isNonZero(b)));
      this.bailIfInvalidOrTiny(this.isNotFinite(product), isTiny);
    } else {
      this.bailIf(this.mayDifferFromProduct(a, b, product));
    }
    return product;
  }

  divide(left: V128, right: V128): V128 {
    const [a, b] = [this.unflushed(left), this.unflushed(right)];
    const quotient = this.unflushed(this.floats.div(a, b));
    if (this.options.inexactSet) {
      this.bailIfInvalidOrTiny(
        this.isNotFinite(quotient),
        v128.and(this.isTiny(quotient), this.isNonZero(a)),
      );
    } else {
      this.bailIf(this.mayDifferFromProduct(quotient, b, a));
    }
    return quotient;
  }

  squareRoot(operand: V128): V128 {
    const a = this.unflushed(operand);
    const root = this.let(this.floats.sqrt(a));
    this.bailIf(this.options.inexactSet ? this.isNaN(root) : this.mayDifferFromProduct(root, root, a));
    return root;
  }

  multiplyAdd(left: V128, right: V128, addend: V128): V128 {
    const [a, b, c] = [left, right, addend].map((operand) => this.unflushed(operand));
    if (this.options.inexactSet && hostFusesMultiplyAdd())
      return this.unflushed(hostMultiplyAdd(this, a, b, c));
    if (this.bits === 32) return this.let(singleMultiplyAdd(this, a, b, c));
    return this.unflushed(doubleMultiplyAdd(this, a, b, c));
  }

  /** The two orders of a pseudo-minimum differ only in the sign of a zero. */
  minimum(left: V128, right: V128): V128 {
    const [a, b] = this.ordered(left, right);
    return this.let(v128.or(this.floats.pmin(a, b), this.floats.pmin(b, a)));
  }

  maximum(left: V128, right: V128): V128 {
    const [a, b] = this.ordered(left, right);
    return this.let(v128.and(this.floats.pmax(a, b), this.floats.pmax(b, a)));
  }

  compare(relation: FloatRelation, left: V128, right: V128): V128 {
    return this.floats[relation](...this.ordered(left, right));
  }

  private ordered(left: V128, right: V128): [V128, V128] {
    const [a, b] = [this.unflushed(left), this.unflushed(right)];
    this.bailIf(v128.or(this.isNaN(a), this.isNaN(b)));
    return [a, b];
  }

  roundToIntegral(operand: V128, rounding: IntegralRounding): V128 {
    const a = this.unflushed(operand);
    this.bailIf(this.isNaN(a));
    return this.integral(a, rounding);
  }

  roundToIntegralExact(operand: V128, rounding: IntegralRounding): V128 {
    const a = this.unflushed(operand);
    const integral = this.integral(a, rounding);
    this.bailIf(this.options.inexactSet ? this.isNaN(a) : this.floats.ne(integral, a));
    return integral;
  }

  private integral(a: V128, rounding: IntegralRounding): V128 {
    if (rounding !== 'half-away') return this.let(this.floats[HOST_ROUNDINGS[rounding]](a));
    // A whole half would carry the value just below a half up to 1.
    const nearlyHalf = this.pattern(BigInt(this.format.fromNumber(0.5)) - 1n);
    const outwards = v128.or(nearlyHalf, v128.and(a, this.constant(-0)));
    return this.let(this.floats.trunc(this.floats.add(a, outwards)));
  }

  /** Rounds a·2^fractionBits to an integral float, and bails out unless `type` can hold it. */
  integralWithin(operand: V128, type: IntegerType, rounding: IntegralRounding, fractionBits: number): V128 {
    const { ge, lt, eq } = this.floats;
    const scaled = this.scaled(this.unflushed(operand), fractionBits);
    const integral = this.integral(scaled, rounding);
    const limit = limitOf(type);
    const fits = v128.and(
      ge(integral, this.constant(type.signed ? -limit : 0)),
      lt(integral, this.constant(limit)),
    );
    this.bailIf(v128.not(this.options.inexactSet ? fits : v128.and(fits, eq(integral, scaled))));
    return integral;
  }

  private scaled(a: V128, exponent: number): V128 {
    return this.let(exponent === 0 ? a : this.floats.mul(a, this.constant(2 ** exponent)));
  }

  toInteger(a: V128, signed: boolean, rounding: IntegralRounding, fractionBits = 0): V128 {
    const integral = this.integralWithin(a, { bits: this.bits, signed }, rounding, fractionBits);
    if (this.bits === 32) return (signed ? i32x4.truncSatF32S : i32x4.truncSatF32U)(integral);
    const lane = (index: number): I64 => this.truncateLane(integral, index, { bits: 64, signed }) as I64;
    const low = i64x2.splat(lane(0));
    return this.options.count === 1 ? low : i64x2.replace(low, 1, lane(1));
  }

  toScalarInteger(a: V128, type: IntegerType, rounding: IntegralRounding, fractionBits = 0): ScalarInteger {
    return this.truncateLane(this.integralWithin(a, type, rounding, fractionBits), 0, type);
  }

  private truncateLane(a: V128, lane: number, { bits, signed }: IntegerType): ScalarInteger {
    const ops = bits === 64 ? i64 : i32;
    if (this.bits === 32) return (signed ? ops.truncSatF32S : ops.truncSatF32U)(f32x4.extract(a, lane));
    return (signed ? ops.truncSatF64S : ops.truncSatF64U)(f64x2.extract(a, lane));
  }

  fromInteger(operand: V128, signed: boolean, fractionBits = 0): V128 {
    const a = this.let(operand);
    if (this.bits === 64) {
      const lane = (index: number): V128 =>
        this.fromScalarInteger(i64x2.extract(a, index), signed, fractionBits);
      return this.options.count === 1 ? lane(0) : f64x2.replace(lane(0), 1, f64x2.extract(lane(1), 0));
    }
    const rounded = this.let((signed ? f32x4.convertS : f32x4.convertU)(a));
    if (!this.options.inexactSet) {
      const back = (signed ? i32x4.truncSatF32S : i32x4.truncSatF32U)(rounded);
      this.bailIf(v128.or(i32x4.ne(back, a), this.isAtLimit(rounded, { bits: 32, signed })));
    }
    return this.scaled(rounded, -fractionBits);
  }

  fromScalarInteger(operand: ScalarInteger, signed: boolean, fractionBits = 0): V128 {
    const t = this.translation;
    const a = t.let(operand);
    const type = { bits: a.type === 'i64' ? 64 : 32, signed };
    const rounded = this.let(this.convertScalar(a, signed));
    if (!this.options.inexactSet && type.bits >= this.bits) {
      const ops = (type.bits === 64 ? i64 : i32) as IntegerOps<'i32' | 'i64'>;
      t.bailIf(
        i32.or(ops.ne(this.truncateLane(rounded, 0, type), a), this.any(this.isAtLimit(rounded, type))),
      );
    }
    return this.scaled(rounded, -fractionBits);
  }

  private convertScalar(a: ScalarInteger, signed: boolean): V128 {
    const sign = signed ? 'S' : 'U';
    const convert = <Ops extends typeof f32 | typeof f64>(ops: Ops): ReturnType<Ops['abs']> =>
      (a.type === 'i64'
        ? ops[`convertI64${sign}`](a as I64)
        : ops[`convertI32${sign}`](a as I32)) as ReturnType<Ops['abs']>;
    return this.bits === 32 ? f32x4.splat(convert(f32)) : f64x2.splat(convert(f64));
  }

  /** The largest integer rounds up to the limit, and would saturate back to itself as if it were exact. */
  private isAtLimit(rounded: V128, type: IntegerType): V128 {
    return this.floats.eq(rounded, this.constant(limitOf(type)));
  }
}
