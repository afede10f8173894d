// Saturating sums and products.

import { type Rounding, saturateSignedBig, shiftRightBig } from '@lanewise/numerics';
import { NATIVE_LANES } from '@lanewise/toolkit/isa';
import { type V128, v128 } from '@lanewise/toolkit/wasm';
import type { Segment } from '../segment.ts';
import { PARTS, unzip, ZERO } from '../shuffles.ts';
import type { Lane, Operands, TranslatedRule } from './rule.ts';

/** `wrapped`, but where `overflowed` is all ones, the limit on the same side of zero as `side`. */
export function saturateWhere(v: Segment, overflowed: V128, wrapped: V128, side: V128): V128 {
  const mask = v.let(overflowed);
  v.noteSaturated(mask);
  if (!v.signed) return v128.or(wrapped, mask);
  const largest = v.constant((1n << BigInt(v.bits - 1)) - 1n);
  return v128.bitselect(v128.xor(v.hasSignBit(side), largest), wrapped, mask);
}

function noteDifference(v: Segment, saturated: V128, wrapped: V128): V128 {
  const result = v.let(saturated);
  v.noteSaturated(v128.xor(result, wrapped));
  return result;
}

function saturatingAdd(v: Segment, a: V128, b: V128): V128 {
  const sum = v.let(v.add(a, b));
  if (v.bits === 8 || v.bits === 16) {
    return noteDifference(v, NATIVE_LANES[v.bits][v.signed ? 'addSatS' : 'addSatU'](a, b), sum);
  }
  const overflowed = v.signed
    ? v.hasSignBit(v128.and(v128.xor(a, sum), v128.xor(b, sum)))
    : v.greater(a, sum);
  return saturateWhere(v, overflowed, sum, a);
}

function saturatingSubtract(v: Segment, a: V128, b: V128): V128 {
  const difference = v.let(v.subtract(a, b));
  if (v.bits === 8 || v.bits === 16) {
    return noteDifference(v, NATIVE_LANES[v.bits][v.signed ? 'subSatS' : 'subSatU'](a, b), difference);
  }
  if (!v.signed) return noteDifference(v, v.subtract(v.max(a, b), b), difference);
  return saturateWhere(v, v.hasSignBit(v128.and(v128.xor(a, b), v128.xor(a, difference))), difference, a);
}

/** For a result whose only way to be the most negative value is to have wrapped from one past the top. */
function saturateOnePastTop(v: Segment, wrapped: V128): V128 {
  const value = v.let(wrapped);
  const overflowed = v.let(v.equal(value, v.signBit));
  v.noteSaturated(overflowed);
  return v128.xor(value, overflowed);
}

export const SATURATING_ADD: TranslatedRule = {
  summary: 'Saturating add',
  saturates: true,
  exact: ({ n, m }) => n + m,
  translate: (v, { n, m }) => saturatingAdd(v, n, m),
};

export const SATURATING_SUBTRACT: TranslatedRule = {
  summary: 'Saturating subtract',
  saturates: true,
  exact: ({ n, m }) => n - m,
  translate: (v, { n, m }) => saturatingSubtract(v, n, m),
};

export const SATURATING_ACCUMULATE_MIXED: TranslatedRule = {
  summary: 'Value added with saturation to a lane of the other signedness',
  saturates: true,
  changesSign: true,
  readsDestination: true,
  exact: ({ n, d }) => d + n,
  // Flipping the sign bit maps one range onto the other, in order.
  translate: (v, { n, d }) => v128.xor(saturatingAdd(v, v.let(v128.xor(d, v.signBit)), n), v.signBit),
};

export const SATURATING_ABSOLUTE: TranslatedRule = {
  summary: 'Signed saturating absolute value',
  signed: true,
  saturates: true,
  exact: ({ n }) => (n < 0n ? -n : n),
  translate: (v, { n }) => saturateOnePastTop(v, v.abs(n)),
};

export const SATURATING_NEGATE: TranslatedRule = {
  summary: 'Signed saturating negate',
  signed: true,
  saturates: true,
  exact: ({ n }) => -n,
  translate: (v, { n }) => saturateOnePastTop(v, v.negate(n)),
};

/** The high half of `2nm` or `-2nm`, wrapped. */
function doubledHighHalf(v: Segment, { n, m }: Operands, rounding: Rounding, negated = false): V128 {
  if (v.bits === 64) {
    v.t.decline();
    return ZERO;
  }
  const wide = v.as(2 * v.bits);
  const bias = wide.constant(rounding === 'half-up' ? 2 ** (v.bits - 2) : 0);
  const [low, high] = PARTS.map((half) => {
    const product = wide.multiply(wide.extend(n, half), wide.extend(m, half));
    if (negated) return wide.shiftLeft(wide.subtract(bias, product), 1);
    return wide.shiftLeft(rounding === 'half-up' ? wide.add(product, bias) : product, 1);
  });
  return unzip(v.bits, low, high, 1);
}

export const DOUBLING_MULTIPLY_HIGH: TranslatedRule = {
  summary: 'Signed saturating doubling multiply returning high half',
  signed: true,
  saturates: true,
  exact: ({ n, m, bits }) => shiftRightBig(2n * n * m, bits, 'floor'),
  translate: (v, operands) => saturateOnePastTop(v, doubledHighHalf(v, operands, 'floor')),
};

export const ROUNDING_DOUBLING_MULTIPLY_HIGH: TranslatedRule = {
  summary: 'Signed saturating rounding doubling multiply returning high half',
  signed: true,
  saturates: true,
  exact: ({ n, m, bits }) => shiftRightBig(2n * n * m, bits, 'half-up'),
  translate: (v, operands) => saturateOnePastTop(v, doubledHighHalf(v, operands, 'half-up')),
};

export const ROUNDING_DOUBLING_MULTIPLY_ADD_HIGH: TranslatedRule = {
  summary: 'Signed saturating rounding doubling multiply-add returning high half',
  signed: true,
  saturates: true,
  readsDestination: true,
  exact: ({ n, m, d, bits }) => d + shiftRightBig(2n * n * m, bits, 'half-up'),
  // The high half can be one past the top, but its negation always fits.
  translate: (v, operands) =>
    saturatingSubtract(v, operands.d, v.let(v.negate(doubledHighHalf(v, operands, 'half-up')))),
};

export const ROUNDING_DOUBLING_MULTIPLY_SUBTRACT_HIGH: TranslatedRule = {
  summary: 'Signed saturating rounding doubling multiply-subtract returning high half',
  signed: true,
  saturates: true,
  readsDestination: true,
  exact: ({ n, m, d, bits }) => d + shiftRightBig(-2n * n * m, bits, 'half-up'),
  translate: (v, operands) =>
    saturatingAdd(v, operands.d, v.let(doubledHighHalf(v, operands, 'half-up', true))),
};

// The remaining rules are for sources that have been extended to twice their width.

function saturatedDoubleProduct({ n, m, bits, status }: Lane): bigint {
  return saturateSignedBig(2n * n * m, bits, status);
}

function translateDoubleProduct(v: Segment, { n, m }: Operands): V128 {
  return v.let(saturateOnePastTop(v, v.shiftLeft(v.multiply(n, m), 1)));
}

export const DOUBLING_MULTIPLY: TranslatedRule = {
  summary: 'Signed saturating doubling multiply',
  signed: true,
  saturates: true,
  exact: ({ n, m }) => 2n * n * m,
  translate: translateDoubleProduct,
};

export const DOUBLING_MULTIPLY_ADD: TranslatedRule = {
  summary: 'Signed saturating doubling multiply-add',
  signed: true,
  saturates: true,
  readsDestination: true,
  exact: (lane) => lane.d + saturatedDoubleProduct(lane),
  translate: (v, operands) => saturatingAdd(v, operands.d, translateDoubleProduct(v, operands)),
};

export const DOUBLING_MULTIPLY_SUBTRACT: TranslatedRule = {
  summary: 'Signed saturating doubling multiply-subtract',
  signed: true,
  saturates: true,
  readsDestination: true,
  exact: (lane) => lane.d - saturatedDoubleProduct(lane),
  translate: (v, operands) => saturatingSubtract(v, operands.d, translateDoubleProduct(v, operands)),
};
