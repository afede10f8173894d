import { bitLengthBig } from '../integer/bits.ts';
import { powerOfTwo } from '../integer/power-of-two.ts';
import { shiftRightBig } from '../integer/rounding.ts';
import { integerSquareRootBig } from '../integer/square-root.ts';
import { FloatArithmetic } from './arithmetic.ts';
import { type FloatEnvironment, FloatFlag } from './environment.ts';
import {
  DOUBLE_BIAS,
  DOUBLE_FRACTION_BITS,
  exponentOf,
  hasSignBit,
  isModerate,
  oddSum,
  productError,
  sumError,
} from './host.ts';

const PRECISION = DOUBLE_FRACTION_BITS + 1;
const FRACTION_SHIFT = 52n;
const IMPLICIT_BIT = 0x0010_0000_0000_0000n;
const INFINITY_BITS = 0x7ff0_0000_0000_0000n;
const SIGN_BIT = 0x8000_0000_0000_0000n;

/** A shift that leaves a quotient or root with more bits than rounding looks at. It is even, for roots. */
const HEADROOM = 112;

const asDouble = /* @__PURE__ */ new Float64Array(1);
const asBits = /* @__PURE__ */ new BigUint64Array(asDouble.buffer);

function encode(value: number): bigint {
  asDouble[0] = value;
  return asBits[0];
}

/** The value significand·2^exponent, where the significand is signed. */
interface Exact {
  readonly significand: bigint;
  readonly exponent: number;
}

function exact(value: number): Exact {
  const exponent = Math.max(exponentOf(value), 1 - DOUBLE_BIAS) - DOUBLE_FRACTION_BITS;
  return { significand: BigInt(value / powerOfTwo(exponent)), exponent };
}

function exactProduct(x: Exact, y: Exact): Exact {
  return { significand: x.significand * y.significand, exponent: x.exponent + y.exponent };
}

function exactSum(x: Exact, y: Exact): Exact {
  if (x.significand === 0n) return y;
  if (y.significand === 0n) return x;
  if (x.exponent < y.exponent) return exactSum(y, x);
  const aligned = x.significand << BigInt(x.exponent - y.exponent);
  return { significand: aligned + y.significand, exponent: y.exponent };
}

/**
 * IEEE binary64. When rounding to nearest even, away from both ends of the range, the host's result is
 * the answer and only its error has to be found. Everything else is computed exactly in BigInt.
 */
export class DoubleFormat extends FloatArithmetic<bigint> {
  constructor() {
    super({
      name: 'f64',
      exponentBits: 11,
      fractionBits: DOUBLE_FRACTION_BITS,
      paddingBits: 0,
      specials: 'ieee',
      flushing: 'standard',
    });
  }

  fromBits(pattern: number | bigint): bigint {
    return BigInt.asUintN(64, BigInt(pattern));
  }

  fromFields(negative: boolean, exponentField: number, fractionField: number): bigint {
    return this.withSign((BigInt(exponentField) << FRACTION_SHIFT) | BigInt(fractionField), negative);
  }

  exponentField(a: bigint): number {
    return Number((a & INFINITY_BITS) >> FRACTION_SHIFT);
  }

  fractionField(a: bigint): number {
    return Number(BigInt.asUintN(DOUBLE_FRACTION_BITS, a));
  }

  isNegative(a: bigint): boolean {
    return (a & SIGN_BIT) !== 0n;
  }

  withSign(a: bigint, negative: boolean): bigint {
    const magnitude = BigInt.asUintN(63, a);
    return negative ? magnitude | SIGN_BIT : magnitude;
  }

  override zero(negative = false): bigint {
    return negative ? SIGN_BIT : 0n;
  }

  protected decode(a: bigint): number {
    asBits[0] = a;
    return asDouble[0];
  }

  protected roundSum(x: number, y: number, env: FloatEnvironment): bigint {
    const sum = x + y;
    if (sum === 0) return this.zeroSum(hasSignBit(x), hasSignBit(y), env);
    if (env.rounding === 'half-even' && isModerate(sum))
      return hostResult(sum, sumError(x, y, sum) === 0, env);
    return this.roundExact(exactSum(exact(x), exact(y)), 0, env);
  }

  protected roundProduct(x: number, y: number, env: FloatEnvironment): bigint {
    if (hostCanRound(x, y, env)) return hostResult(x * y, productError(x, y, x * y) === 0, env);
    return this.roundExact(exactProduct(exact(x), exact(y)), 0, env);
  }

  protected roundQuotient(x: number, y: number, env: FloatEnvironment): bigint {
    if (hostCanRound(x, y, env)) return hostResult(x / y, isExactProduct(x / y, y, x), env);
    const dividend = exact(Math.abs(x));
    const divisor = exact(Math.abs(y));
    const scaled = dividend.significand << BigInt(HEADROOM);
    const quotient = scaled / divisor.significand;
    const exponent = dividend.exponent - HEADROOM - divisor.exponent;
    return this.roundAndPack(
      x < 0 !== y < 0,
      quotient,
      exponent,
      quotient * divisor.significand !== scaled,
      env,
    );
  }

  protected roundRoot(x: number, env: FloatEnvironment): bigint {
    if (hostCanRound(x, x, env)) {
      const root = Math.sqrt(x);
      return hostResult(root, isExactProduct(root, root, x), env);
    }
    const { significand, exponent } = exact(x);
    const shift = HEADROOM + (exponent & 1);
    const radicand = significand << BigInt(shift);
    const root = integerSquareRootBig(radicand);
    return this.roundAndPack(false, root, (exponent - shift) / 2, root * root !== radicand, env);
  }

  protected roundFused(x: number, y: number, z: number, exponent: number, env: FloatEnvironment): bigint {
    if (exponent === 0) {
      if (x === 0 || y === 0) return this.roundSum(x * y, z, env);
      if (hostCanRound(x, y, env) && (z === 0 || isModerate(z))) return hostMultiplyAdd(x, y, z, env);
    }
    const sum = exactSum(exactProduct(exact(x), exact(y)), exact(z));
    if (sum.significand === 0n) return this.zeroSum(hasSignBit(x * y), hasSignBit(z), env);
    return this.roundExact(sum, exponent, env);
  }

  protected roundScaled(x: number, exponent: number, env: FloatEnvironment): bigint {
    const scaled = Math.abs(exponent) <= DOUBLE_BIAS ? x * powerOfTwo(exponent) : 0;
    // Scaling is exact in every mode while the result stays normal.
    if (Math.abs(scaled) > this.minNormal && Number.isFinite(scaled)) return encode(scaled);
    return this.roundExact(exact(x), exponent, env);
  }

  protected roundSignificand(
    negative: boolean,
    significand: number | bigint,
    exponent: number,
    sticky: boolean,
    env: FloatEnvironment,
  ): bigint {
    if (sticky || significand > Number.MAX_SAFE_INTEGER) {
      return this.roundAndPack(negative, BigInt(significand), exponent, sticky, env);
    }
    return this.roundScaled(Number(negative ? -significand : significand), exponent, env);
  }

  private roundExact({ significand, exponent }: Exact, scale: number, env: FloatEnvironment): bigint {
    const negative = significand < 0n;
    return this.roundAndPack(negative, negative ? -significand : significand, exponent + scale, false, env);
  }

  /** Rounds a positive significand. Overflow, underflow and inexact are all decided here. */
  private roundAndPack(
    negative: boolean,
    significand: bigint,
    exponent: number,
    sticky: boolean,
    env: FloatEnvironment,
  ): bigint {
    if (sticky) {
      return this.roundAndPack(
        negative,
        (significand << BigInt(HEADROOM)) | 1n,
        exponent - HEADROOM,
        false,
        env,
      );
    }
    const length = bitLengthBig(significand);
    const leadingExponent = exponent + length - 1;
    if (leadingExponent > this.bias) return this.overflow(negative, env);

    const roundOff = (bits: number): bigint =>
      negative
        ? -shiftRightBig(-significand, bits, env.rounding)
        : shiftRightBig(significand, bits, env.rounding);
    const resultExponent = Math.max(leadingExponent, this.minExponent);
    const dropped = resultExponent - DOUBLE_FRACTION_BITS - exponent;
    const inexact = dropped >= length || (dropped > 0 && BigInt.asUintN(dropped, significand) !== 0n);

    if (leadingExponent < this.minExponent) {
      const roundsToNormal =
        leadingExponent === this.minExponent - 1 && roundOff(length - PRECISION) === 2n * IMPLICIT_BIT;
      const tiny = env.tininess === 'before' || !roundsToNormal;
      if (tiny && this.flushesOutputs(env)) return this.flushOutput(negative, env);
      if (tiny && inexact) env.flags |= FloatFlag.underflow;
    }

    // The implicit bit, and any carry out of the rounding, add into the exponent field.
    const magnitude = (BigInt(resultExponent - this.minExponent) << FRACTION_SHIFT) + roundOff(dropped);
    if (magnitude >= INFINITY_BITS) return this.overflow(negative, env);
    if (inexact) env.flags |= FloatFlag.inexact;
    return this.withSign(magnitude, negative);
  }
}

function hostCanRound(x: number, y: number, env: FloatEnvironment): boolean {
  return env.rounding === 'half-even' && isModerate(x) && isModerate(y);
}

function hostResult(value: number, isExact: boolean, env: FloatEnvironment): bigint {
  if (!isExact) env.flags |= FloatFlag.inexact;
  return encode(value);
}

function isExactProduct(x: number, y: number, product: number): boolean {
  return x * y === product && productError(x, y, product) === 0;
}

/** x·y + z as three doubles, of which the two small ones are added to odd (Boldo and Melquiond). */
function hostMultiplyAdd(x: number, y: number, z: number, env: FloatEnvironment): bigint {
  const product = x * y;
  const head = product + z;
  const tail = oddSum(sumError(product, z, head), productError(x, y, product));
  const result = head + tail;
  return hostResult(result, sumError(head, tail, result) === 0, env);
}
