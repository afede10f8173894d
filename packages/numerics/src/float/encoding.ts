import { powerOfTwo } from '../integer/power-of-two.ts';
import { roundToInteger } from '../integer/rounding.ts';
import { observer } from '../observer.ts';
import { type FloatEnvironment, FloatFlag } from './environment.ts';
import type { FloatBits, FloatClass, FloatFormat, FloatLayout } from './format.ts';
import { hasSignBit } from './host.ts';

/** What a result needs to know about an operand that may be a NaN, whatever its format. */
export interface NaNOperand {
  readonly signaling: boolean;
  readonly negative: boolean;
  /** The fraction field as a value below 1, so that it lines up with any other format's. */
  readonly payload: number;
}

/** Describes `a`, if it is a NaN. */
export function asNaN<Bits extends FloatBits>(
  format: Pick<FloatFormat<Bits>, 'classify' | 'isNegative' | 'fractionField' | 'fractionBits'>,
  a: Bits,
): NaNOperand | undefined {
  const kind = format.classify(a);
  if (kind !== 'quiet-nan' && kind !== 'signaling-nan') return undefined;
  return {
    signaling: kind === 'signaling-nan',
    negative: format.isNegative(a),
    payload: format.fractionField(a) * powerOfTwo(-format.fractionBits),
  };
}

/** A format's bit patterns, and the policy for every result that is not an ordinary number. */
export abstract class FloatEncoding<Bits extends FloatBits> implements FloatLayout {
  readonly name: string;
  readonly exponentBits: number;
  readonly fractionBits: number;
  readonly paddingBits: number;
  readonly specials: FloatLayout['specials'];
  readonly flushing: FloatLayout['flushing'];
  readonly width: number;
  readonly bias: number;
  /** The exponent of the smallest normal number. */
  protected readonly minExponent: number;
  protected readonly minNormal: number;
  protected readonly topExponentField: number;
  protected readonly fullFraction: number;
  protected readonly hasInfinity: boolean;
  private readonly quietBit: number;

  constructor(layout: FloatLayout) {
    this.name = layout.name;
    this.exponentBits = layout.exponentBits;
    this.fractionBits = layout.fractionBits;
    this.paddingBits = layout.paddingBits;
    this.specials = layout.specials;
    this.flushing = layout.flushing;
    this.width = 1 + layout.exponentBits + layout.fractionBits + layout.paddingBits;
    this.bias = (1 << (layout.exponentBits - 1)) - 1;
    this.minExponent = 1 - this.bias;
    this.minNormal = powerOfTwo(this.minExponent);
    this.topExponentField = (1 << layout.exponentBits) - 1;
    this.fullFraction = powerOfTwo(layout.fractionBits) - 1;
    this.hasInfinity = layout.specials === 'ieee' || layout.specials === 'ocp-infinity';
    this.quietBit = powerOfTwo(layout.fractionBits - 1);
  }

  abstract fromBits(pattern: number | bigint): Bits;
  abstract fromFields(negative: boolean, exponentField: number, fractionField: number): Bits;
  abstract exponentField(a: Bits): number;
  abstract fractionField(a: Bits): number;
  abstract isNegative(a: Bits): boolean;
  abstract withSign(a: Bits, negative: boolean): Bits;
  protected abstract decode(a: Bits): number;

  isNaN(a: Bits): boolean {
    return Number.isNaN(this.decode(a));
  }

  classify(a: Bits): FloatClass {
    const magnitude = Math.abs(this.decode(a));
    if (Number.isNaN(magnitude)) return this.fractionField(a) < this.quietBit ? 'signaling-nan' : 'quiet-nan';
    if (magnitude === Infinity) return 'infinite';
    if (magnitude === 0) return 'zero';
    return magnitude < this.minNormal ? 'subnormal' : 'normal';
  }

  negate(a: Bits): Bits {
    return this.withSign(a, !this.isNegative(a));
  }

  abs(a: Bits): Bits {
    return this.withSign(a, false);
  }

  zero(negative = false): Bits {
    return this.fromFields(negative, 0, 0);
  }

  infinity(negative = false): Bits {
    return this.fromFields(negative, this.topExponentField, this.hasInfinity ? 0 : this.fullFraction);
  }

  maxFinite(negative = false): Bits {
    if (this.hasInfinity) return this.fromFields(negative, this.topExponentField - 1, this.fullFraction);
    const fraction = this.specials === 'ocp-nan' ? this.fullFraction - 1 : this.fullFraction;
    return this.fromFields(negative, this.topExponentField, fraction);
  }

  defaultNaN(env?: FloatEnvironment): Bits {
    return this.quietNaN(false, env?.nanResult === 'all-ones' ? this.fullFraction : 0);
  }

  toNumber(a: Bits, env?: FloatEnvironment): number {
    const value = this.decode(a);
    return Math.abs(value) < this.minNormal && value !== 0 && env ? this.readSubnormal(value, env) : value;
  }

  flushInput(a: Bits, env: FloatEnvironment): Bits {
    return this.withSign(this.toNumber(a, env) === 0 ? this.zero() : a, this.isNegative(a));
  }

  nanResult(operands: readonly Bits[], env: FloatEnvironment): Bits {
    const nans = operands.map((a) => asNaN(this, a));
    return this.pickNaN(nans, env);
  }

  /** {@link nanResult} for operands of any formats. */
  protected pickNaN(operands: readonly (NaNOperand | undefined)[], env: FloatEnvironment): Bits {
    const nan = operands.find((operand) => operand?.signaling) ?? operands.find((operand) => operand);
    if (!nan || nan.signaling || this.specials === 'none') this.invalid(env);
    // Arm keeps the sign when a NaN becomes an alternative half-precision zero, even with DN set.
    if (nan && (env.nanResult === 'propagate' || this.specials === 'none')) {
      return this.quietNaN(nan.negative, Math.floor(nan.payload * powerOfTwo(this.fractionBits)));
    }
    return this.defaultNaN(env);
  }

  /** Raises invalid for an operation that makes a NaN, or that cannot take the one it was given. */
  protected invalid(env: FloatEnvironment): void {
    env.flags |= FloatFlag.invalid;
    observer.active?.note('nan');
  }

  /** Encodes a result that is exactly zero or infinite. */
  protected zeroOrInfinity(value: number, env: FloatEnvironment): Bits {
    const negative = hasSignBit(value);
    if (value === 0) return this.zero(negative);
    if (this.specials === 'none') env.flags |= FloatFlag.invalid;
    const saturates = this.specials !== 'ieee' && env.overflowResult === 'saturate';
    const result = saturates ? this.maxFinite(negative) : this.infiniteResult(negative, env);
    // An infinity that stays one is only passed along.
    return saturates || !this.hasInfinity ? this.outOfRange(result) : result;
  }

  /** Encodes a result whose rounded magnitude is above the largest finite value. */
  protected overflow(negative: boolean, env: FloatEnvironment): Bits {
    if (this.specials === 'none') {
      env.flags |= FloatFlag.invalid;
      return this.outOfRange(this.maxFinite(negative));
    }
    env.flags |= FloatFlag.overflow | FloatFlag.inexact;
    // Like the largest finite value, 1 is odd: a mode that carries 1.75 on to 2 carries on to infinity.
    const roundsAway = Math.abs(roundToInteger(negative ? -1.75 : 1.75, env.rounding)) === 2;
    const infinite = env.overflowResult === 'ieee' ? roundsAway : env.overflowResult === 'infinity';
    return this.outOfRange(infinite ? this.infiniteResult(negative, env) : this.maxFinite(negative));
  }

  /** Tells the observer what took the place of a value that was too large. */
  private outOfRange(result: Bits): Bits {
    if (!observer.active) return result;
    const value = this.decode(result);
    if (Number.isNaN(value)) observer.active.note('nan');
    else observer.active.note(Number.isFinite(value) ? 'saturated' : 'infinity', value);
    return result;
  }

  protected flushesOutputs(env: FloatEnvironment): boolean {
    return this.flushing === 'standard' ? env.flushOutputs : this.flushing === 'half' && env.flushHalfOutputs;
  }

  protected flushOutput(negative: boolean, env: FloatEnvironment): Bits {
    env.flags |= FloatFlag.underflow | FloatFlag.outputFlushed;
    observer.active?.note('flushed', negative ? -0 : 0);
    return this.zero(negative);
  }

  private readSubnormal(value: number, env: FloatEnvironment): number {
    if (this.flushing === 'standard' && env.flushInputs) env.flags |= FloatFlag.inputDenormal;
    else if (this.flushing === 'half' && env.flushHalfInputs) env.flags |= FloatFlag.halfInputFlushed;
    else return value;
    const zero = value < 0 ? -0 : 0;
    observer.active?.note('flushed', zero, value);
    observer.active?.operands([value]);
    return zero;
  }

  private infiniteResult(negative: boolean, env: FloatEnvironment): Bits {
    // Where a NaN stands in for infinity, it has a sign only if NaNs keep theirs.
    const signless = this.specials === 'ocp-nan' && env.nanResult !== 'propagate';
    return this.infinity(negative && !signless);
  }

  private quietNaN(negative: boolean, fraction: number): Bits {
    if (this.specials === 'none') return this.zero(negative);
    const quiet = this.hasInfinity ? this.quietBit + (fraction % this.quietBit) : this.fullFraction;
    return this.fromFields(negative, this.topExponentField, quiet);
  }
}
