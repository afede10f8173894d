// Integer results are exact until one last step saturates or wraps them.

import {
  type Rounding,
  roundToInteger,
  saturate,
  shiftRight,
  shiftRightBig,
  wrapSigned,
} from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { Operation } from './operation.ts';
import { Constant, parameter, requireBits, type Source } from './sources.ts';
import type { Tensor } from './tensor.ts';
import type { TensorUnit } from './unit.ts';
import { QUANTISATION, SATURATION, unpack } from './words.ts';

export type Narrow = (value: number) => number;

/** The values of `out`. With the symmetric bit, a signed type's lower bound is −max. */
export function rangeOf(unit: TensorUnit, out: Tensor): { readonly min: number; readonly max: number } {
  const { bits, signed } = out.type;
  const { symmetric } = unpack(SATURATION, unit.control('satu'));
  const max = 2 ** (signed ? bits - 1 : bits) - 1;
  return { min: signed ? -max - (symmetric ? 0 : 1) : 0, max };
}

export function saturator(unit: TensorUnit, out: Tensor): Narrow {
  const { min, max } = rangeOf(unit, out);
  return (value) => saturate(value, min, max);
}

/** Rounds a float to `out`. A NaN gives 0. */
export function floatSaturator(unit: TensorUnit, out: Tensor, rounding: Rounding): Narrow {
  const narrow = saturator(unit, out);
  return (value) => {
    if (Number.isNaN(value)) observer.active?.note('nan');
    const result = Number.isNaN(value) ? 0 : narrow(roundToInteger(value, rounding));
    observer.active?.operands([value]);
    return result;
  };
}

/** What `_satu` says, or `cfg.satu` where there is no `_satu`. */
export function saturates({ unit, fields }: Operation): boolean {
  return (fields.satu ?? unpack(SATURATION, unit.control('satu')).saturate) === 1;
}

/** Saturates if the instruction does. Otherwise the store wraps. */
export function fitter(operation: Operation, out: Tensor): Narrow {
  return saturates(operation) ? saturator(operation.unit, out) : (value) => value;
}

/** value·2^shift, rounded. A positive shift goes left. */
export function shifted(value: number, shift: number, rounding: Rounding): number {
  return shiftRight(value, -shift, rounding);
}

/** Products below this, plus any 32-bit addend, are exact in a double. */
const EXACT_PRODUCT = 2 ** 52;
/** Beyond every element type, and a multiple of 2^32. */
const OUT_OF_RANGE = 2 ** 40;

/**
 * (a·b + addend)·2^shift, rounded. A result too large for a double is replaced by one that saturates and
 * wraps as it does.
 */
export function shiftedProduct(
  a: number,
  b: number,
  addend: number,
  shift: number,
  rounding: Rounding,
): number {
  if (Math.abs(a * b) < EXACT_PRODUCT) return shifted(a * b + addend, shift, rounding);
  // Once the low 32 bits are zero, shifting further changes nothing that is kept.
  const exact = shiftRightBig(BigInt(a) * BigInt(b) + BigInt(addend), -Math.min(shift, 32), rounding);
  const nearest = Number(exact);
  if (Math.abs(nearest) < OUT_OF_RANGE) return nearest;
  return Math.sign(nearest) * OUT_OF_RANGE + Number(BigInt.asUintN(32, exact));
}

export interface Scale {
  readonly multiplier: number;
  readonly shift: number;
  readonly zeroPoint: number;
}

export function constantScale({ word }: Constant): Scale {
  const { multiplier, shift, zeroPoint } = unpack(QUANTISATION, word);
  return { multiplier: multiplier | 0, shift: wrapSigned(shift, 8), zeroPoint: wrapSigned(zeroPoint, 16) };
}

/** The integer scale at a channel and column: a constant, or a table (1, C, `columns`, 2) of 32-bit words. */
export function scaleTable(
  source: Source,
  columns: number,
  user: Tensor,
): (channel: number, column: number) => Scale {
  if (source instanceof Constant) {
    const scale = constantScale(source);
    return () => scale;
  }
  requireBits(source, 32);
  const words = parameter(source, [columns, 2], user);
  return (channel, column) => {
    const second = words(channel, 2 * column + 1);
    return { multiplier: words(channel, 2 * column), shift: wrapSigned(second, 8), zeroPoint: second >> 16 };
  };
}
