import type { Planner } from '../../plan.ts';
import { zve32x } from '../v/index.ts';

/** A part of a complex number, and so a half of an accumulator. */
export type Part = 're' | 'im';

export const PARTS: readonly Part[] = ['re', 'im'];

/** An accumulator has 80 bits. A complex MAC uses them as two halves, the real one low. */
export const HALF_BITS = 40;

/** Every shift count has five bits. */
export const SHIFT_MASK = 0b1_1111;

/** The non-linear unit's table is four arrays of 16 words. These are where they start. */
export const TABLE = { intercepts: 0, slopes: 16, starts: 32, fractionBits: 48 } as const;
export const TABLE_WORDS = 64;

/** @internal Offsets in linear memory. */
export interface ZvwLayout {
  /** A word each. */
  readonly mulsft: number;
  readonly accsft: number;
  readonly fsft: number;
  readonly vnlcr: number;
  /** VLEN/8 doublewords for each half. Bits above the low 40 mean nothing, so a sum need not be wrapped. */
  readonly accumulators: Readonly<Record<Part, number>>;
  /** MULSFT: VLEN bytes. */
  readonly productShifts: number;
  readonly table: number;
}

export function layOutZvw(planner: Planner): ZvwLayout {
  const { vlen, vlenb } = planner.layoutOf(zve32x);
  return {
    mulsft: planner.reserve(4),
    accsft: planner.reserve(4),
    fsft: planner.reserve(4),
    vnlcr: planner.reserve(4),
    accumulators: { re: planner.reserve(8 * vlenb), im: planner.reserve(8 * vlenb) },
    productShifts: planner.reserve(vlen),
    table: planner.reserve(4 * TABLE_WORDS),
  };
}
