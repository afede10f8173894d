// How TI's floating point differs from IEEE 754, and the status bits that it keeps.

import {
  createFloatEnvironment,
  type FloatBits,
  type FloatClass,
  type FloatEnvironment,
  FloatFlag,
  type FloatFormat,
  f32,
  f64,
  type Rounding,
} from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { CONTROL } from '../state.ts';
import { type Environment, endLane, type Lanes, type Results, type Rule } from './computation.ts';
import type { Timing } from './define.ts';

export type Precision = 'f32' | 'f64';

/** The bits of FADCR, FAUCR and FMCR for side A. Side B's are `SIDE_SHIFT` higher. */
export const STATUS = {
  nan: [1 << 0, 1 << 1],
  denormal: [1 << 2, 1 << 3],
  invalid: 1 << 4,
  infinite: 1 << 5,
  overflow: 1 << 6,
  inexact: 1 << 7,
  underflow: 1 << 8,
  /** In FADCR and FMCR. */
  roundingMode: 3 << 9,
  /** In FAUCR. */
  unordered: 1 << 9,
  divideByZero: 1 << 10,
} as const;
export const SIDE_SHIFT = 16;

const ROUNDING_MODES: readonly Rounding[] = ['half-even', 'toward-zero', 'ceiling', 'floor'];
const ROUNDING_SHIFT = 9;

/** A source, with the format that gives its bits their meaning. */
export interface Float {
  readonly format: FloatFormat;
  readonly bits: FloatBits;
}

function numberOf({ format, bits }: Float): number {
  return format.toNumber(bits);
}

export function floatsIn(format: FloatFormat, lanes: Lanes): Float[] {
  if (format === f32) return lanes.map((bits) => ({ format, bits }));
  return [{ format, bits: (BigInt(lanes[1]) << 32n) | BigInt(lanes[0]) }];
}

export function lanesOf(format: FloatFormat, bits: FloatBits): (number | bigint)[] {
  return format === f64 ? [bits, BigInt(bits) >> 32n] : [bits];
}

/** One operation on a unit whose mode and sticky flags are in the control register `register`. */
export class FloatOperation {
  readonly env: FloatEnvironment;
  private readonly registers: Int32Array;
  private readonly register: number;
  private readonly shift: number;

  constructor({ registers, side }: Environment, register: number) {
    this.registers = registers;
    this.register = register;
    this.shift = side * SIDE_SHIFT;
    const mode =
      register === CONTROL.faucr
        ? 0
        : ((registers[register] >>> this.shift) & STATUS.roundingMode) >> ROUNDING_SHIFT;
    this.env = createFloatEnvironment({
      rounding: ROUNDING_MODES[mode],
      nanResult: 'all-ones',
      nanToInteger: 'by-sign',
      flushInputs: true,
      flushOutputs: true,
    });
  }

  raise(bits: number): void {
    this.registers[this.register] |= bits << this.shift;
  }

  /** For an invalid operation that numerics has not seen. */
  raiseInvalid(): void {
    this.raise(STATUS.invalid);
    observer.active?.note('nan');
  }

  /** Notes NaNs and denormals. A lone source counts as the second. */
  noteKinds(...sources: Float[]): FloatClass[] {
    const kinds = sources.map(({ format, bits }) => format.classify(bits));
    for (const [index, kind] of kinds.entries()) {
      const place = index + 2 - sources.length;
      if (kind.endsWith('nan')) this.raise(STATUS.nan[place]);
      if (kind === 'subnormal') this.raise(STATUS.denormal[place]);
    }
    return kinds;
  }

  /** The same for arithmetic, where reading a denormal as zero is inexact. */
  read(...sources: Float[]): void {
    const kinds = this.noteKinds(...sources);
    const areFinite = !kinds.some((kind) => kind === 'infinite' || kind.endsWith('nan'));
    if (kinds.includes('signaling-nan')) this.raiseInvalid();
    if (kinds.includes('subnormal') && areFinite) this.raise(STATUS.inexact);
  }

  /** Raises the flags for a result. One that underflows is zero, unless the mode rounds it away from zero. */
  finish(format: FloatFormat, bits: FloatBits): FloatBits {
    const { flags, rounding } = this.env;
    if (flags & FloatFlag.invalid) this.raise(STATUS.invalid);
    if (flags & FloatFlag.overflow) this.raise(STATUS.overflow);
    if (flags & FloatFlag.inexact) this.raise(STATUS.inexact);
    if (format.classify(bits) === 'infinite') this.raise(STATUS.infinite);
    if (!(flags & FloatFlag.underflow)) return bits;
    this.raise(STATUS.underflow | STATUS.inexact);
    const isNegative = format.isNegative(bits);
    return rounding === (isNegative ? 'floor' : 'ceiling') ? format.fromFields(isNegative, 1, 0) : bits;
  }
}

export const FORMATS: Readonly<Record<Precision, FloatFormat>> = { f32, f64 };

export const TWO_CYCLE: Timing = { delay: 1, lowWordFirst: true };

export function eachFloat(
  precisions: readonly Precision[],
  rule: (a: Float, b: Float, environment: Environment) => Results,
): Rule['compute'] {
  return (sources, environment) => {
    const [a, b = a] = sources.map((lanes, index) => floatsIn(FORMATS[precisions[index]], lanes));
    return a.flatMap((lane, index) => {
      const results = rule(lane, b[index], environment);
      if (environment.observed) endLane(environment, (a === b ? [lane] : [lane, b[index]]).map(numberOf));
      return results;
    });
  };
}

export function unary(
  source: Precision,
  result: Precision,
  register: number,
  rule: (a: Float, unit: FloatOperation) => FloatBits,
): Rule {
  const format = FORMATS[result];
  return {
    lanes: `${source} ${result}`,
    compute: eachFloat([source], (a, _, environment) => {
      const unit = new FloatOperation(environment, register);
      unit.read(a);
      return lanesOf(format, unit.finish(format, rule(a, unit)));
    }),
  };
}
