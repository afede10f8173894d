// Rules whose results are half as wide as their sources. Their translations leave the lanes in the
// low 64 bits, and zero above.

import { shiftRightBig } from '@lanewise/numerics';
import { i8x16, i16x8, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { Segment } from '../segment.ts';
import { unzip, ZERO } from '../shuffles.ts';
import { signed, type TranslatedRule } from './rule.ts';
import { type ShiftRounding, translateShiftRight } from './shifts.ts';

function truncate(v: Segment, wide: V128): V128 {
  return unzip(v.bits / 2, wide, ZERO, 0);
}

function clampAndTruncate(v: Segment, wide: V128, toSigned: boolean): V128 {
  const bits = v.bits / 2;
  // WebAssembly's own narrowing reads its source as signed.
  if (v.signed && bits < 32)
    return (bits === 8 ? i8x16 : i16x8)[toSigned ? 'narrowS' : 'narrowU'](wide, ZERO);
  const limit = 2 ** (toSigned ? bits - 1 : bits);
  const capped = v.let(v.min(wide, v.constant(limit - 1)));
  return truncate(v, v.signed ? v.max(capped, v.constant(toSigned ? -limit : 0)) : capped);
}

function saturate(v: Segment, value: V128, toSigned: boolean): V128 {
  const wide = v.let(value);
  const narrow = v.let(clampAndTruncate(v, wide, toSigned));
  v.noteSaturated(v128.xor(v.as(v.bits, toSigned).extend(narrow, 0), wide));
  return narrow;
}

/** Keeps the low half of each result. */
export function narrow<M>(rule: TranslatedRule<M>): TranslatedRule<M> {
  return {
    ...rule,
    summary: `${rule.summary} narrow`,
    translate: (v, operands) => truncate(v, rule.translate(v, operands)),
  };
}

/** Saturates each result of `rule`, which must fit the wide lanes. */
export function saturatingNarrow<M>(rule: TranslatedRule<M>): TranslatedRule<M> {
  return {
    ...rule,
    summary: `${rule.summary} narrow, saturating`,
    saturates: true,
    translate: (v, operands) => saturate(v, rule.translate(v, operands), v.signed),
  };
}

/** Like `saturatingNarrow`, from signed sources to an unsigned result. */
export function saturatingNarrowUnsigned<M>(rule: TranslatedRule<M>): TranslatedRule<M> {
  return signed({
    ...rule,
    summary: `${rule.summary} narrow, saturating to unsigned`,
    saturates: true,
    changesSign: true,
    translate: (v, operands) => saturate(v, rule.translate(v, operands), false),
  });
}

/** Keeps the high half of each result. */
export function highNarrow(rule: TranslatedRule, rounding: ShiftRounding): TranslatedRule {
  return narrow({
    summary: `${rule.summary} returning ${rounding === 'floor' ? '' : 'rounded '}high`,
    exact: (lane) => shiftRightBig(rule.exact(lane), lane.bits / 2, rounding),
    translate: (v, operands) => translateShiftRight(v, rule.translate(v, operands), v.bits / 2, rounding),
  });
}
