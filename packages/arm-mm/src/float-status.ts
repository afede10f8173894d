import {
  ARM_FLOAT_POLICY,
  type FloatEnvironment,
  FloatFlag,
  type FloatPolicy,
  type Rounding,
  type SaturationStatus,
} from '@lanewise/numerics';
import { FPCR, STATE } from './state.ts';

/** In the order of FPCR.RMode. */
const ROUNDING_MODES: readonly Rounding[] = ['half-even', 'ceiling', 'floor', 'toward-zero'];

const ROUNDING_MASK = 3 << FPCR.roundingShift;
const UNUSUAL_FPCR_BITS = ROUNDING_MASK | FPCR.fz | FPCR.fz16 | FPCR.ahp;
const FPSR_QC = 1 << 27;

/** Each cumulative bit of FPSR, with the flag that it shows. */
const FPSR_BITS = [
  { bit: 1 << 0, flag: FloatFlag.invalid },
  { bit: 1 << 1, flag: FloatFlag.divideByZero },
  { bit: 1 << 2, flag: FloatFlag.overflow },
  { bit: 1 << 3, flag: FloatFlag.underflow },
  { bit: 1 << 4, flag: FloatFlag.inexact },
  { bit: 1 << 7, flag: FloatFlag.inputDenormal },
];

/** FPCR and FPSR, in the form that numerics takes for float operations and for saturation. */
export class FloatStatus implements FloatEnvironment, SaturationStatus {
  readonly nanToInteger = ARM_FLOAT_POLICY.nanToInteger;
  readonly tininess = ARM_FLOAT_POLICY.tininess;
  readonly overflowResult = ARM_FLOAT_POLICY.overflowResult;

  private readonly words: Int32Array;
  private readonly writableFpcrBits: number;

  constructor(words: Int32Array, features: ReadonlySet<string>) {
    this.words = words;
    const optionalBits = (features.has('fp16') ? FPCR.fz16 : 0) | (features.has('ebf16') ? FPCR.ebf : 0);
    this.writableFpcrBits = ROUNDING_MASK | FPCR.fz | FPCR.dn | FPCR.ahp | optionalBits;
  }

  /** Trap enables and the FEAT_AFP controls are not implemented, so they read as zero. */
  get fpcr(): number {
    return this.words[STATE.fpcr / 4];
  }

  set fpcr(value: number) {
    this.words[STATE.fpcr / 4] = value & this.writableFpcrBits;
  }

  get fpsr(): number {
    const cumulative = FPSR_BITS.reduce((all, { bit, flag }) => (this.flags & flag ? all | bit : all), 0);
    return cumulative | (this.saturated ? FPSR_QC : 0);
  }

  set fpsr(value: number) {
    this.flags = FPSR_BITS.reduce((all, { bit, flag }) => (value & bit ? all | flag : all), 0);
    this.saturated = (value & FPSR_QC) !== 0;
  }

  get flags(): number {
    return this.words[STATE.floatFlags / 4];
  }

  set flags(flags: number) {
    this.words[STATE.floatFlags / 4] = flags;
  }

  get saturated(): boolean {
    return this.words[STATE.saturated / 4] !== 0;
  }

  set saturated(saturated: boolean) {
    this.words[STATE.saturated / 4] = saturated ? 1 : 0;
  }

  get isUnusual(): boolean {
    return (this.fpcr & UNUSUAL_FPCR_BITS) !== 0;
  }

  get onlyFlushesToZero(): boolean {
    return (this.fpcr & UNUSUAL_FPCR_BITS) === FPCR.fz;
  }

  get rounding(): Rounding {
    return ROUNDING_MODES[(this.fpcr & ROUNDING_MASK) >> FPCR.roundingShift];
  }

  get nanResult(): FloatPolicy['nanResult'] {
    return this.fpcr & FPCR.dn ? 'canonical' : 'propagate';
  }

  get flushInputs(): boolean {
    return (this.fpcr & FPCR.fz) !== 0;
  }

  get flushOutputs(): boolean {
    return this.flushInputs;
  }

  get flushHalfInputs(): boolean {
    return (this.fpcr & FPCR.fz16) !== 0;
  }

  get flushHalfOutputs(): boolean {
    return this.flushHalfInputs;
  }
}
