// What the vector and integer units compute.

import { i32, saturate, saturateSigned, wrapSigned, wrapUnsigned } from '@lanewise/numerics';
import { clamp, observer } from '@lanewise/numerics/internal';
import { ACCUMULATOR_LIMIT, DATA_BITS, INT_BITS, INT_SHIFT_MASK, LONGEST_SHIFT } from '../hardware.ts';
import type { IntegerOperation, Relation, VectorOperation } from '../pcore/instructions.ts';

/** Exact results. They are narrowed when they are stored. */
export const VECTOR_OPERATIONS: Readonly<
  Record<VectorOperation, (a: number, b: number, sum: number) => number>
> = {
  copy: (a) => a,
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  multiplyAdd: (a, b, sum) => sum + a * b,
  multiplySubtract: (a, b, sum) => sum - a * b,
  shiftLeft: (a, distance) => a * 2 ** shiftDistance(distance),
  shiftRight: (a, distance) => a >> shiftDistance(distance),
};

export function shiftDistance(distance: number): number {
  return clamp(distance, 0, LONGEST_SHIFT);
}

/** The unit works in 32 bits, so a result can wrap before it is saturated. */
function inWord(exact: number): number {
  observer.active?.sum(exact, i32);
  return wrapSigned(exact, 32);
}

export function toAccumulator(exact: number): number {
  return saturate(inWord(exact), -ACCUMULATOR_LIMIT, ACCUMULATOR_LIMIT);
}

export function toData(exact: number): number {
  return saturateSigned(inWord(exact), DATA_BITS);
}

/** Results wrap at 13 bits. */
export const INTEGER_OPERATIONS: Readonly<Record<IntegerOperation, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  shiftLeft: (a, b) => a << (b & INT_SHIFT_MASK),
  shiftRight: (a, b) => a >> (b & INT_SHIFT_MASK),
  shiftRightLogical: (a, b) => wrapUnsigned(a, INT_BITS) >> (b & INT_SHIFT_MASK),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
};

/** Whether a relation holds, given the flags of a difference. Under lockstep both may be set. */
export const RELATIONS: Readonly<Record<Relation, (isNegative: boolean, isZero: boolean) => boolean>> = {
  '<': (isNegative) => isNegative,
  '<=': (isNegative, isZero) => isNegative || isZero,
  '>': (isNegative, isZero) => !isNegative && !isZero,
  '>=': (isNegative) => !isNegative,
  '==': (_, isZero) => isZero,
  '!=': (_, isZero) => !isZero,
};
