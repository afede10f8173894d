import { type Rounding, shiftRightBig, wrapSignedBig } from '@lanewise/numerics';
import { type I32, i8x16, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { Segment } from '../segment.ts';
import { indices, SEGMENT_BITS, shuffle, ZERO } from '../shuffles.ts';
import type { Operands, TranslatedRule } from './rule.ts';
import { saturateWhere } from './saturating.ts';

export type ShiftRounding = Extract<Rounding, 'floor' | 'half-up'>;

/** The last step of a shift right. Halving upwards is `a - (a >> 1)`, which cannot overflow. */
function halve(v: Segment, value: V128, rounding: ShiftRounding): V128 {
  const a = v.let(value);
  return rounding === 'floor' ? v.shiftRight(a, 1) : v.subtract(a, v.shiftRight(a, 1));
}

export function translateShiftRight(v: Segment, a: V128, amount: number, rounding: ShiftRounding): V128 {
  return rounding === 'floor' ? v.shiftRight(a, amount) : halve(v, v.shiftRight(a, amount - 1), rounding);
}

/** Saturates the lanes of `shifted` from which shifting back does not give the `original`. */
function saturateLostBits(v: Segment, original: V128, shifted: V128, shiftedBack: V128): V128 {
  return saturateWhere(v, v128.not(v.equal(shiftedBack, original)), shifted, original);
}

function saturatingShiftLeft(v: Segment, a: V128, amount: number): V128 {
  const shifted = v.let(v.shiftLeft(a, amount));
  return saturateLostBits(v, a, shifted, v.shiftRight(shifted, amount));
}

export const SHIFT_LEFT: TranslatedRule<number> = {
  summary: 'Shift left',
  exact: ({ n, m }) => n << m,
  translate: (v, { n, m }) => v.shiftLeft(n, m),
};

export const SATURATING_SHIFT_LEFT: TranslatedRule<number> = {
  summary: 'Saturating shift left',
  saturates: true,
  exact: ({ n, m }) => n << m,
  translate: (v, { n, m }) => saturatingShiftLeft(v, n, m),
};

export const SATURATING_SHIFT_LEFT_UNSIGNED: TranslatedRule<number> = {
  summary: 'Signed saturating shift left unsigned',
  signed: true,
  saturates: true,
  changesSign: true,
  exact: ({ n, m }) => n << m,
  translate(v, { n, m }) {
    const isNegative = v.let(v.hasSignBit(n));
    v.noteSaturated(isNegative);
    return saturatingShiftLeft(v.as(v.bits, false), v.let(v128.andNot(n, isNegative)), m);
  },
};

export const SHIFT_RIGHT: TranslatedRule<number> = {
  summary: 'Shift right',
  exact: ({ n, m }) => n >> m,
  translate: (v, { n, m }) => v.shiftRight(n, m),
};

export const ROUNDING_SHIFT_RIGHT: TranslatedRule<number> = {
  summary: 'Rounding shift right',
  exact: ({ n, m }) => shiftRightBig(n, Number(m), 'half-up'),
  translate: (v, { n, m }) => translateShiftRight(v, n, m, 'half-up'),
};

export const SHIFT_LEFT_INSERT: TranslatedRule<number> = {
  summary: 'Shift left and insert',
  readsDestination: true,
  exact: ({ n, m, d }) => (n << m) | (d & ~(-1n << m)),
  translate: (v, { n, m, d }) => v128.or(v.shiftLeft(n, m), v128.and(d, v.constant(~(-1n << BigInt(m))))),
};

export const SHIFT_RIGHT_INSERT: TranslatedRule<number> = {
  summary: 'Shift right and insert',
  readsDestination: true,
  exact: ({ n, m, d, bits }) => (n >> m) | (d & (-1n << (BigInt(bits) - m))),
  translate: (v, { n, m, d }) =>
    v128.or(v.shiftRight(n, m), v128.and(d, v.constant(-1n << BigInt(v.bits - m)))),
};

/** Shifts each lane by its own amount, modulo the width. WebAssembly has only one amount for all. */
function shiftEach(v: Segment, a: V128, amounts: V128, shift: (a: V128, by: number | I32) => V128): V128 {
  if (v.bits >= 32) {
    const byLane = (lane: number): V128 => shift(a, i8x16.extractU(amounts, (lane * v.bits) / 8));
    return indices(SEGMENT_BITS / v.bits)
      .map(byLane)
      .reduce((all, next, lane) => shuffle(v.bits, all, next, (i, count) => (i === lane ? count + i : i)));
  }
  // With so many lanes, a stage for each bit of the amount is shorter.
  let value = a;
  for (let by = 1; by < v.bits; by *= 2) {
    const skips = v.equal(v128.and(amounts, v.constant(by)), ZERO);
    value = v.let(v128.bitselect(value, shift(value, by), skips));
  }
  return value;
}

/** All ones where the amount, which must not be negative, would shift out every bit. */
function isTooFar(v: Segment, amounts: V128): V128 {
  return v.as(v.bits, true).greater(amounts, v.constant(v.bits - 1));
}

function shiftEachLeft(v: Segment, a: V128, amounts: V128): V128 {
  const shifted = shiftEach(v, a, amounts, (value, by) => v.shiftLeft(value, by));
  return v128.andNot(shifted, isTooFar(v, amounts));
}

function shiftEachRight(v: Segment, a: V128, amounts: V128): V128 {
  const shift = (value: V128, by: number | I32): V128 => v.shiftRight(value, by);
  if (v.signed) return shiftEach(v, a, v.let(v.min(amounts, v.constant(v.bits - 1))), shift);
  return v128.andNot(shiftEach(v, a, amounts, shift), isTooFar(v, amounts));
}

/** Each direction is skipped unless some lane takes it, since real code goes only one way. */
function translateShiftByLanes(
  v: Segment,
  { n, m }: Operands,
  rounding: ShiftRounding,
  saturates: boolean,
): V128 {
  const { t } = v;
  const asSigned = v.as(v.bits, true);
  const amounts = v.let(asSigned.shiftRight(v.shiftLeft(m, v.bits - 8), v.bits - 8));
  const goesLeft = v.let(asSigned.greater(amounts, ZERO));
  const goesRight = v.let(v.hasSignBit(amounts));
  const result = v.let(n);
  const shiftedBack = v.let(n);
  t.when(v128.anyTrue(goesLeft), () => {
    const leftAmounts = v.let(v128.and(amounts, goesLeft));
    t.set(result, shiftEachLeft(v, n, leftAmounts));
    if (saturates) t.set(shiftedBack, shiftEachRight(v, result, leftAmounts));
  });
  t.when(v128.anyTrue(goesRight), () => {
    const allButLastStep = shiftEachRight(v, n, v.let(v128.not(amounts)));
    t.set(result, v128.bitselect(halve(v, allButLastStep, rounding), result, goesRight));
  });
  return saturates ? saturateLostBits(v, n, result, shiftedBack) : result;
}

/** The amount is the signed low byte of each lane of `m`, and a negative one shifts right. */
function shiftByLanes(summary: string, rounding: ShiftRounding, saturates: boolean): TranslatedRule {
  return {
    summary,
    saturates,
    exact: ({ n, m }) => shiftRightBig(n, -Number(wrapSignedBig(m, 8)), rounding),
    translate: (v, operands) => translateShiftByLanes(v, operands, rounding, saturates),
  };
}

export const SHIFT = shiftByLanes('Shift left or right', 'floor', false);
export const ROUNDING_SHIFT = shiftByLanes('Rounding shift left or right', 'half-up', false);
export const SATURATING_SHIFT = shiftByLanes('Saturating shift left or right', 'floor', true);
export const SATURATING_ROUNDING_SHIFT = shiftByLanes(
  'Saturating rounding shift left or right',
  'half-up',
  true,
);
