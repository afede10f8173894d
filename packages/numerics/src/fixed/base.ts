import { clamp } from '../integer/clamp.ts';
import type { FixedEnvironment } from '../integer/environment.ts';

import { powerOfTwo } from '../integer/power-of-two.ts';
import { divideRoundedBig, roundToInteger } from '../integer/rounding.ts';
import { exactDecimal, excerpt, parseRatio, shortestDecimal } from './decimal.ts';
import type { QAccumulator, QFormat, QNeighbors, QRaw } from './format.ts';
import { GUARD_BITS, guardedRoot } from './root.ts';

/** Numbers from 2^200 up are all out of range, and have zeros in every bit that a format keeps. */
const FAR_EXPONENT = 200;

/** What Q formats do alike, whichever type holds their values. */
export abstract class QBase<Raw extends QRaw> implements QFormat<Raw> {
  readonly name: string;
  readonly integerBits: number;
  readonly fractionBits: number;
  readonly signed: boolean;
  readonly bits: number;
  readonly min: Raw;
  readonly max: Raw;

  constructor(integerBits: number, fractionBits: number, signed: boolean) {
    this.name = `${signed ? 'Q' : 'UQ'}${integerBits}.${fractionBits}`;
    this.integerBits = integerBits;
    this.fractionBits = fractionBits;
    this.signed = signed;
    this.bits = integerBits + fractionBits;
    const limit = 1n << BigInt(signed ? this.bits - 1 : this.bits);
    this.min = this.fromBits(limit);
    this.max = this.fromBits(limit - 1n);
  }

  abstract add(a: Raw, b: Raw, env: FixedEnvironment): Raw;
  abstract subtract(a: Raw, b: Raw, env: FixedEnvironment): Raw;
  abstract negate(a: Raw, env: FixedEnvironment): Raw;
  abstract multiply(a: Raw, b: Raw, env: FixedEnvironment): Raw;
  abstract multiplyAdd(a: Raw, b: Raw, addend: Raw, env: FixedEnvironment): Raw;
  abstract divide(a: Raw, b: Raw, env: FixedEnvironment): Raw;
  abstract createAccumulator(): QAccumulator<Raw>;
  abstract fromBits(pattern: number | bigint): Raw;
  abstract fromInteger(value: number | bigint, env: FixedEnvironment, fractionBits?: number): Raw;

  abs(a: Raw, env: FixedEnvironment): Raw {
    return a < 0 ? this.negate(a, env) : a;
  }

  squareRoot(a: Raw, env: FixedEnvironment): Raw {
    if (a < 0) throw new RangeError(`no real square root of ${this.toShortestString(a)}`);
    const radicand = BigInt(a) << BigInt(this.fractionBits);
    return this.fromInteger(guardedRoot(4n * radicand), env, this.fractionBits + GUARD_BITS);
  }

  convertFrom<Source extends QRaw>(source: QFormat<Source>, a: Source, env: FixedEnvironment): Raw {
    return this.fromInteger(a, env, source.fractionBits);
  }

  fromNumber(value: number, env: FixedEnvironment): Raw {
    if (Number.isNaN(value)) throw new RangeError(`NaN has no ${this.name} value`);
    const far = powerOfTwo(FAR_EXPONENT);
    const scaled = clamp(value, -far, far) * powerOfTwo(this.fractionBits);
    return this.fromInteger(roundToInteger(scaled, env.rounding), env, this.fractionBits);
  }

  toNumber(a: Raw): number {
    return Number(a) * powerOfTwo(-this.fractionBits);
  }

  parse(text: string, env?: FixedEnvironment): Raw {
    if (env) {
      const { numerator, denominator } = parseRatio(text);
      const raw = divideRoundedBig(numerator << BigInt(this.fractionBits), denominator, env.rounding);
      return this.fromInteger(raw, env, this.fractionBits);
    }
    const { below, above } = this.neighbors(text);
    if (below === undefined || above === undefined) {
      const range = `${this.toExactString(this.min)} to ${this.toExactString(this.max)}`;
      throw new RangeError(`${excerpt(text)} is outside the range of ${this.name}, ${range}`);
    }
    if (below !== above) {
      const nearest = `${this.toExactString(below)} and ${this.toExactString(above)}`;
      throw new RangeError(
        `${excerpt(text)} is not exact in ${this.name}; the nearest values are ${nearest}`,
      );
    }
    return below;
  }

  neighbors(text: string): QNeighbors<Raw> {
    const { numerator, denominator } = parseRatio(text);
    const scaled = numerator << BigInt(this.fractionBits);
    const below = divideRoundedBig(scaled, denominator, 'floor');
    const above = divideRoundedBig(scaled, denominator, 'ceiling');
    if (below < this.min) return { below: undefined, above: this.min };
    if (above > this.max) return { below: this.max, above: undefined };
    return { below: this.fromBits(below), above: this.fromBits(above) };
  }

  toExactString(a: Raw): string {
    return exactDecimal(BigInt(a), this.fractionBits);
  }

  toShortestString(a: Raw): string {
    return shortestDecimal(BigInt(a), this.fractionBits);
  }
}
