import type { Rounding } from '../integer/rounding.ts';

/** The bits of {@link FloatEnvironment.flags}. The low five are IEEE 754's, in RISC-V's order. */
export const FloatFlag = {
  inexact: 0x01,
  underflow: 0x02,
  overflow: 0x04,
  divideByZero: 0x08,
  invalid: 0x10,
  /** `flushInputs` read a subnormal as zero (Arm's IDC). */
  inputDenormal: 0x20,
  /** A tiny result became zero. It comes with `underflow`, but not with `inexact`. */
  outputFlushed: 0x40,
  /** `flushHalfInputs` read a subnormal as zero, for which Arm has no flag. */
  halfInputFlushed: 0x80,
} as const;

/** The choices that IEEE 754 leaves to a processor, and the usual departures from it. */
export interface FloatPolicy {
  /**
   * - `canonical`: every NaN result is positive, with only the quiet bit set (RISC-V; Arm with DN).
   * - `all-ones`: every NaN result is positive, with a full fraction (TI C6000).
   * - `propagate`: the first signalling NaN operand, else the first quiet one, made quiet with its sign
   *   and the top of its payload kept. An addend counts as first. A new NaN is canonical (Arm).
   */
  nanResult: 'canonical' | 'all-ones' | 'propagate';
  /** What converting a NaN to an integer gives. `by-sign` treats it as an infinity. */
  nanToInteger: 'max' | 'zero' | 'by-sign';
  /** Whether a result is judged tiny before or after rounding, both for underflow and for flushing. */
  tininess: 'before' | 'after';
  /**
   * - `ieee`: infinity or the largest finite value, as the rounding mode directs.
   * - `infinity`: infinity in every mode (Arm's BF16 round to odd).
   * - `saturate`: the largest finite value in every mode.
   */
  overflowResult: 'ieee' | 'infinity' | 'saturate';
  /** Subnormal operands count as zero in bf16, tf32, f32 and f64. */
  flushInputs: boolean;
  /** Tiny results become zero in bf16, tf32, f32 and f64. */
  flushOutputs: boolean;
  /** The same for f16 operands (Arm's FZ16). Conversions between float formats ignore it. */
  flushHalfInputs: boolean;
  /** The same for f16 results (Arm's FZ16). Conversions between float formats ignore it. */
  flushHalfOutputs: boolean;
}

/** All the state that a float operation reads or writes. Any field may change between operations. */
export interface FloatEnvironment extends FloatPolicy {
  rounding: Rounding;
  /** Sticky {@link FloatFlag} bits. Operations set them and never clear them. */
  flags: number;
}

/** RISC-V's rules, which are the default. */
export const RISCV_FLOAT_POLICY: Readonly<FloatPolicy> = {
  nanResult: 'canonical',
  nanToInteger: 'max',
  tininess: 'after',
  overflowResult: 'ieee',
  flushInputs: false,
  flushOutputs: false,
  flushHalfInputs: false,
  flushHalfOutputs: false,
};

/** AArch64's rules with FPCR all zero. */
export const ARM_FLOAT_POLICY: Readonly<FloatPolicy> = {
  ...RISCV_FLOAT_POLICY,
  nanResult: 'propagate',
  nanToInteger: 'zero',
  tininess: 'before',
};

/**
 * An environment with ties to even, no flags and RISC-V's policy, except as `settings` says.
 * @example createFloatEnvironment({ ...ARM_FLOAT_POLICY, rounding: 'toward-zero' })
 */
export function createFloatEnvironment(settings: Partial<FloatEnvironment> = {}): FloatEnvironment {
  // Field by field, so that all environments share one shape and the operations stay monomorphic.
  return {
    rounding: settings.rounding ?? 'half-even',
    flags: settings.flags ?? 0,
    nanResult: settings.nanResult ?? RISCV_FLOAT_POLICY.nanResult,
    nanToInteger: settings.nanToInteger ?? RISCV_FLOAT_POLICY.nanToInteger,
    tininess: settings.tininess ?? RISCV_FLOAT_POLICY.tininess,
    overflowResult: settings.overflowResult ?? RISCV_FLOAT_POLICY.overflowResult,
    flushInputs: settings.flushInputs ?? false,
    flushOutputs: settings.flushOutputs ?? false,
    flushHalfInputs: settings.flushHalfInputs ?? false,
    flushHalfOutputs: settings.flushHalfOutputs ?? false,
  };
}
