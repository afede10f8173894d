// IEEE 754 rounding as the standard defines it, on exact rationals. It shares no code with src/.

import fc from 'fast-check';
import { createFloatEnvironment, type FloatEnvironment, type FloatLayout } from '../src/index.ts';
import {
  anyInteger,
  anyRounding,
  equal,
  less,
  log2,
  magnitude,
  negated,
  over,
  type Rational,
  ratio,
  round,
  times,
  twoTo,
} from './rational.ts';

export const INEXACT = 1;
const UNDERFLOW = 2;
const OVERFLOW = 4;
export const INVALID = 16;
const INPUT_DENORMAL = 32;
const OUTPUT_FLUSHED = 64;
const HALF_INPUT_FLUSHED = 128;

/** A code is the exponent and fraction fields as one integer, so codes count up through the values. */
export class FloatModel {
  readonly layout: FloatLayout;
  readonly bias: number;
  readonly codesPerBinade: bigint;
  readonly codeCount: bigint;
  readonly maxCode: bigint;

  constructor(layout: FloatLayout) {
    this.layout = layout;
    this.bias = 2 ** (layout.exponentBits - 1) - 1;
    this.codesPerBinade = 2n ** BigInt(layout.fractionBits);
    this.codeCount = 2n ** BigInt(layout.exponentBits) * this.codesPerBinade;
    const reserved =
      layout.specials === 'none' ? 0n : layout.specials === 'ocp-nan' ? 1n : this.codesPerBinade;
    this.maxCode = this.codeCount - reserved - 1n;
  }

  bits(negative: boolean, code: bigint) {
    return (code + (negative ? this.codeCount : 0n)) << BigInt(this.layout.paddingBits);
  }

  isNegative(bits: bigint) {
    return bits >= this.bits(true, 0n);
  }

  /** The value of a finite operand. */
  read(bits: bigint, env: FloatEnvironment): Rational {
    const code = (bits >> BigInt(this.layout.paddingBits)) % this.codeCount;
    if (code > 0n && code < this.codesPerBinade && this.flushes(env.flushInputs, env.flushHalfInputs)) {
      env.flags |= this.layout.flushing === 'half' ? HALF_INPUT_FLUSHED : INPUT_DENORMAL;
      return ratio(0);
    }
    return this.isNegative(bits) ? negated(this.valueOf(code)) : this.valueOf(code);
  }

  /** The rounded result, where `negativeZero` is the sign that an exact zero takes. */
  write(value: Rational, negativeZero: boolean, env: FloatEnvironment): bigint {
    if (value.n === 0n) return this.bits(negativeZero, 0n);
    const negative = value.n < 0n;
    const minExponent = 1 - this.bias;
    const roundAt = (exponent: number) => {
      const unit = twoTo(exponent - this.layout.fractionBits);
      return magnitude(times(ratio(round(over(value, unit), env.rounding)), unit));
    };
    const unbounded = roundAt(log2(value));
    if (less(this.valueOf(this.maxCode), unbounded)) return this.overflow(negative, env);

    const tiny = less(env.tininess === 'before' ? magnitude(value) : unbounded, twoTo(minExponent));
    if (tiny && this.flushes(env.flushOutputs, env.flushHalfOutputs)) {
      env.flags |= UNDERFLOW | OUTPUT_FLUSHED;
      return this.bits(negative, 0n);
    }
    const result = log2(value) < minExponent ? roundAt(minExponent) : unbounded;
    if (!equal(result, magnitude(value))) env.flags |= tiny ? INEXACT | UNDERFLOW : INEXACT;
    return this.bits(negative, this.codeOf(result));
  }

  /** Finite values, many of them near 1 or an end of the range, or with few bits set or clear. */
  anyFinite() {
    const top = 2 ** this.layout.exponentBits - 1;
    const near = (field: number, spread: number) =>
      fc.integer({ min: Math.max(field - spread, 0), max: Math.min(field + spread, top) });
    const { fractionBits } = this.layout;
    const exponent = fc.oneof(
      fc.noBias(fc.nat(top)),
      near(0, 2),
      near(top, 3),
      near(this.bias, 2),
      fc.noBias(near(this.bias, fractionBits + 3)),
    );
    return fc
      .tuple(fc.boolean(), exponent, anyInteger({ bits: fractionBits, signed: false }))
      .map(([negative, field, fraction]) => {
        const code = BigInt(field) * this.codesPerBinade + fraction;
        return this.bits(negative, code > this.maxCode ? code - this.codesPerBinade : code);
      });
  }

  private flushes(standard: boolean, half: boolean) {
    return { standard, half, never: false }[this.layout.flushing];
  }

  private valueOf(code: bigint) {
    const field = Number(code / this.codesPerBinade);
    const significand = (code % this.codesPerBinade) + (field === 0 ? 0n : this.codesPerBinade);
    return times(ratio(significand, this.codesPerBinade), twoTo((field || 1) - this.bias));
  }

  private codeOf(value: Rational) {
    const field = value.n === 0n ? 0 : Math.max(log2(value) + this.bias, 0);
    const units = over(value, twoTo((field || 1) - this.bias - this.layout.fractionBits));
    return BigInt(field) * this.codesPerBinade + ((units.n / units.d) % this.codesPerBinade);
  }

  private overflow(negative: boolean, env: FloatEnvironment) {
    const { specials } = this.layout;
    env.flags |= specials === 'none' ? INVALID : OVERFLOW | INEXACT;
    const stopsShort = ['toward-zero', 'odd', negative ? 'ceiling' : 'floor'].includes(env.rounding);
    const clamps = { ieee: stopsShort, infinity: false, saturate: true }[env.overflowResult];
    if (clamps || specials === 'none') return this.bits(negative, this.maxCode);
    return this.bits(
      negative && (specials !== 'ocp-nan' || env.nanResult === 'propagate'),
      this.maxCode + 1n,
    );
  }
}

const rarely = fc.constantFrom(false, false, false, true);

export const anyFloatEnvironment = fc
  .record({
    rounding: fc.oneof(fc.constant('half-even' as const), anyRounding, anyRounding),
    nanResult: fc.constantFrom('canonical', 'propagate'),
    tininess: fc.constantFrom('before', 'after'),
    overflowResult: fc.constantFrom('ieee', 'ieee', 'infinity', 'saturate'),
    flushInputs: rarely,
    flushOutputs: rarely,
    flushHalfInputs: rarely,
    flushHalfOutputs: rarely,
  })
  .map(createFloatEnvironment);
