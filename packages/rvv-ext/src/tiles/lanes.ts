import { bf16 } from '@lanewise/numerics';
import { extendHalf, SPLAT_LOADS } from '@lanewise/toolkit/isa';
import {
  type FloatOptions,
  i8x16,
  i32,
  i32x4,
  i64,
  i64x2,
  type NarrowFloat,
  narrowFloats,
  type V128,
  v128,
  widenFloats,
} from '@lanewise/toolkit/wasm';
import type { HartTranslator } from '../translator.ts';
import { type ElementType, type FloatType, IEEE } from './elements.ts';
import { type Count, forEach, type Place, remaining, VECTOR_BYTES } from './loops.ts';

export const VECTOR_BITS = 128;

export const zeros = (): V128 => v128.const(0n);

export function loadSplat(place: Place, bits: number): V128 {
  return place.load(SPLAT_LOADS[bits / 8]);
}

/** Reads exactly `size` bytes, a power of two, into the low end of a vector. The rest is zero. */
export function loadLow(place: Place, size: number): V128 {
  if (size <= 2) return i32x4.replace(zeros(), 0, place.load(size === 1 ? i32.load8U : i32.load16U));
  return place.load({ 4: v128.load32Zero, 8: v128.load64Zero }[size] ?? v128.load);
}

export function storeLow(place: Place, size: number, value: V128): void {
  if (size === VECTOR_BYTES) place.set(value);
  else if (size === 8) place.store(i64.store, i64x2.extract(value, 0));
  else place.store({ 1: i32.store8, 2: i32.store16 }[size] ?? i32.store, i32x4.extract(value, 0));
}

const BYTE_NUMBERS = 0x0f0e0d0c_0b0a0908_07060504_03020100n;

/** Where a vector lies in a row that may end before the vector does. All three count elements. */
export interface Span {
  readonly start: Count;
  readonly lanes: number;
  /** The length of the row. If it is a number, it is a power of two. */
  readonly end: Count;
}

/** All ones in the lanes that are inside the row. */
function insideMask(t: HartTranslator, bits: number, { start, lanes, end }: Span): V128 {
  const count = remaining(t, end, start, lanes);
  return i8x16.ltS(v128.const(BYTE_NUMBERS), i8x16.splat(i32.mul(count, bits / 8)));
}

/** A span of a row, in the low lanes. Lanes past the end of the row are zero. */
export function loadSpan(t: HartTranslator, row: Place, bits: number, span: Span): V128 {
  const { start, lanes, end } = span;
  const place = row.plus(start, bits / 8);
  if (typeof end === 'number') return loadLow(place, (Math.min(lanes, end) * bits) / 8);
  return v128.and(loadLow(place, (lanes * bits) / 8), insideMask(t, bits, span));
}

/** Sets the part of a span that is inside the row. */
export function storeSpan(t: HartTranslator, row: Place, bits: number, span: Span, value: V128): void {
  const { start, lanes, end } = span;
  const place = row.plus(start, bits / 8);
  const size = (lanes * bits) / 8;
  if (typeof end === 'number') storeLow(place, Math.min(size, (end * bits) / 8), value);
  else storeLow(place, size, v128.bitselect(value, loadLow(place, size), insideMask(t, bits, span)));
}

/** Emits `body` for each span of a row. */
export function forEachSpan(t: HartTranslator, end: Count, lanes: number, body: (span: Span) => void): void {
  forEach(t, end, lanes, (start) => body({ start, lanes, end }));
}

function narrowName({ format, bits }: ElementType): NarrowFloat {
  if (format === bf16) return 'bf16';
  return bits === 16 ? 'f16' : 'f32';
}

/** Widens the low lanes, exactly, until they fill the vector. A NaN bails out. */
export function widenLanes(t: HartTranslator, from: ElementType, bits: number, value: V128): V128 {
  if (from.bits === bits) return value;
  const wider = 2 * from.bits;
  if (from.format) {
    const options = { count: VECTOR_BITS / bits, inexactSet: true };
    return widenLanes(t, IEEE[wider], bits, widenFloats(t, narrowName(from), value, options));
  }
  return widenLanes(t, { ...from, bits: wider }, bits, extendHalf(wider, value, 0, from.signed));
}

/** Rounds a whole vector of floats of twice the width of `to` into the low half of a vector. */
export function narrowLanes(t: HartTranslator, to: FloatType, value: V128, options: FloatOptions): V128 {
  return narrowFloats(t, narrowName(to), value, { ...options, count: VECTOR_BITS / (2 * to.bits) });
}
