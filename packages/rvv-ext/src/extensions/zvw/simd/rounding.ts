import { INTEGER_LANES, splatLanes, tabulate } from '@lanewise/toolkit/isa';
import { type I32, i32, i32x4, i64, repeatedLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { VectorTranslator } from '../../v/index.ts';

/** A right shift of lanes, with what rounding needs to know of it. */
export interface Shift {
  readonly laneBits: number;
  /** The bits that are shifted out. */
  readonly dropped: V128;
  /** The highest of them. */
  readonly half: V128;
  /** The arithmetic shift. */
  apply(value: V128): V128;
}

function shiftWith({ t }: VectorTranslator, laneBits: number, unitBit: V128, apply: Shift['apply']): Shift {
  const ops = INTEGER_LANES[laneBits];
  const unit = t.let(unitBit);
  const dropped = t.let(ops.sub(unit, repeatedLanes(laneBits, 1)));
  return { laneBits, dropped, half: t.let(ops.shrU(unit, 1)), apply };
}

/** The same count, below 32, in every lane. */
export function uniformShift(unit: VectorTranslator, laneBits: number, amount: I32): Shift {
  const count = unit.t.let(i32.and(amount, 31));
  const unitBit = splatLanes(laneBits, i64.shl(1, i64.extendU(count)));
  return shiftWith(unit, laneBits, unitBit, (value) => INTEGER_LANES[laneBits].shrS(value, count));
}

/** A count of `countBits` bits in each 32-bit lane. WebAssembly has no such shift, so it goes bit by bit. */
export function laneShifts(unit: VectorTranslator, amounts: V128, countBits: number): Shift {
  const { t } = unit;
  const counts = t.let(amounts);
  const steps = tabulate(countBits, (bit) => t.let(i32x4.shrS(i32x4.shl(counts, 31 - bit), 31)));
  const shift = (kind: 'shl' | 'shrS', value: V128): V128 => {
    const shifted = t.let(value);
    for (const [bit, isSet] of steps.entries()) {
      t.set(shifted, v128.bitselect(i32x4[kind](shifted, 2 ** bit), shifted, isSet));
    }
    return shifted;
  };
  return shiftWith(unit, 32, shift('shl', repeatedLanes(32, 1)), (value) => shift('shrS', value));
}

/**
 * Given -x, gives -round(x) under vxrm. A sum of two 16-bit products can be 2^31 but never -2^31, so
 * it is the negated one that always fits in a 32-bit lane.
 */
export function roundNegated({ t, rounding }: VectorTranslator, negated: V128, shift: Shift): V128 {
  const ops = INTEGER_LANES[shift.laneBits];
  const [zero, one] = [0, 1].map((value) => repeatedLanes(shift.laneBits, value));
  const value = t.let(negated);
  const kept = t.let(shift.apply(value));
  const exceeds = (threshold: V128): V128 => ops.ltS(threshold, v128.and(value, shift.dropped));
  // A comparison gives -1 where it holds.
  const stepUpAbove = (threshold: V128): V128 => t.let(ops.sub(kept, exceeds(threshold)));
  if (rounding === 'half-up') return stepUpAbove(shift.half);
  if (rounding === 'floor') return stepUpAbove(zero);
  if (rounding === 'odd') return t.let(v128.or(kept, v128.and(exceeds(zero), one)));
  return stepUpAbove(ops.sub(shift.half, v128.and(kept, v128.and(shift.dropped, one))));
}
