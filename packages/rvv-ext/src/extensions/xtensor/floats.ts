// Every float format converts exactly to binary32, so arithmetic is done there and rounded once to `out`.

import {
  createFloatEnvironment,
  type FloatEnvironment,
  type FloatFormat,
  f32,
  type Rounding,
} from '@lanewise/numerics';
import { formatOf, type Source } from './sources.ts';
import type { Tensor } from './tensor.ts';
import type { TensorUnit } from './unit.ts';
import { SATURATION, unpack } from './words.ts';

/** An environment of the instruction's own, so `fflags` is untouched. */
export function floatEnvironment(unit: TensorUnit, rounding: Rounding = 'half-even'): FloatEnvironment {
  const { saturate } = unpack(SATURATION, unit.control('satu'));
  return createFloatEnvironment({ rounding, overflowResult: saturate ? 'saturate' : 'ieee' });
}

/** Converts the elements of `source` to binary32. */
export function widener(source: Source): (element: number) => number {
  const format = formatOf(source);
  const exact = createFloatEnvironment();
  return format === f32 ? (element) => element : (element) => f32.convertFrom(format, element, exact);
}

/** Rounds results to the format of one destination. */
export class FloatResult {
  readonly format: FloatFormat<number>;
  readonly environment: FloatEnvironment;
  /** For one binary32 operation before `narrow`. Rounding to odd first makes the two round as one. */
  readonly working: FloatEnvironment;

  constructor(unit: TensorUnit, out: Tensor, rounding?: Rounding) {
    this.format = formatOf(out);
    this.environment = floatEnvironment(unit, rounding);
    this.working = this.format === f32 ? this.environment : floatEnvironment(unit, 'odd');
    // An overflow is going to become an infinity, and must not pass for a saturation on the way.
    if (this.format !== f32 && this.working.overflowResult === 'ieee')
      this.working.overflowResult = 'infinity';
  }

  narrow(single: number): number {
    return this.canonical(this.format.convertFrom(f32, single, this.environment));
  }

  fromNumber(value: number): number {
    return this.canonical(this.format.fromNumber(value, this.environment));
  }

  /** The result of a step, rounded to the format, as an operand for the next. */
  rounded(single: number): number {
    return f32.convertFrom(this.format, this.narrow(single), this.environment);
  }

  /** E4M3 overflows to a NaN of either sign, but every NaN result here is positive. */
  private canonical(result: number): number {
    return this.format.isNaN(result) ? this.format.defaultNaN() : result;
  }
}
