import { type FixedEnvironment, fitBig } from '../integer/environment.ts';
import { wrapSignedBig, wrapUnsignedBig } from '../integer/overflow.ts';
import { divideRoundedBig, shiftRightBig } from '../integer/rounding.ts';
import { QBase } from './base.ts';
import type { QAccumulator } from './format.ts';

class WideAccumulator implements QAccumulator<bigint> {
  private readonly format: WideQ;
  private sum = 0n;

  constructor(format: WideQ) {
    this.format = format;
  }

  reset(value = 0n): this {
    this.sum = value << BigInt(this.format.fractionBits);
    return this;
  }

  add(a: bigint, b: bigint): this {
    this.sum += a * b;
    return this;
  }

  subtract(a: bigint, b: bigint): this {
    this.sum -= a * b;
    return this;
  }

  round(env: FixedEnvironment): bigint {
    return this.format.fromInteger(this.sum, env, 2 * this.format.fractionBits);
  }
}

/** A Q format whose values are bigints. */
export class WideQ extends QBase<bigint> {
  add(a: bigint, b: bigint, env: FixedEnvironment): bigint {
    return fitBig(a + b, this, env);
  }

  subtract(a: bigint, b: bigint, env: FixedEnvironment): bigint {
    return fitBig(a - b, this, env);
  }

  negate(a: bigint, env: FixedEnvironment): bigint {
    return fitBig(-a, this, env);
  }

  multiply(a: bigint, b: bigint, env: FixedEnvironment): bigint {
    return this.fromInteger(a * b, env, 2 * this.fractionBits);
  }

  multiplyAdd(a: bigint, b: bigint, addend: bigint, env: FixedEnvironment): bigint {
    return this.fromInteger(a * b + (addend << BigInt(this.fractionBits)), env, 2 * this.fractionBits);
  }

  divide(a: bigint, b: bigint, env: FixedEnvironment): bigint {
    return fitBig(divideRoundedBig(a << BigInt(this.fractionBits), b, env.rounding), this, env);
  }

  createAccumulator(): QAccumulator<bigint> {
    return new WideAccumulator(this);
  }

  fromBits(pattern: number | bigint): bigint {
    return this.signed
      ? wrapSignedBig(BigInt(pattern), this.bits)
      : wrapUnsignedBig(BigInt(pattern), this.bits);
  }

  fromInteger(value: number | bigint, env: FixedEnvironment, fractionBits = 0): bigint {
    return fitBig(shiftRightBig(BigInt(value), fractionBits - this.fractionBits, env.rounding), this, env);
  }
}
