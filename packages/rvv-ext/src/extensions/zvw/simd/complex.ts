import type { Fields } from '@lanewise/toolkit/isa';
import {
  type I32,
  i8x16,
  i32,
  i32x4,
  i64x2,
  repeatedLanes,
  select,
  shuffleLanes,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import { Chunk } from '../../v/chunk.ts';
import { UNMASKED, type VectorTranslator } from '../../v/index.ts';
import { extendLanes } from '../../v/simd.ts';
import { zvw } from '../index.ts';
import { HALF_BITS, type Part } from '../layout.ts';
import { PART_BITS } from '../sc16.ts';
import { laneShifts, roundNegated, type Shift, uniformShift } from './rounding.ts';

/** Which product an instruction takes, and which parts of it. */
export interface Product {
  readonly conjugates: boolean;
  readonly parts: readonly Part[];
}

const LANES = 4;
const VECTOR_BYTES = 16;
const words = (value: number): V128 => repeatedLanes(32, value);

/** Real parts from the low halves of `re`, and imaginary ones from those of `im`. */
export const packParts = (re: V128, im: V128): V128 => shuffleLanes(2, re, im, [0, 8, 2, 10, 4, 12, 6, 14]);

/** Gives a part of the negated product from `a`. What depends on `b` alone is worked out here. */
function negatedPart({ t }: VectorTranslator, b: V128, part: Part, conjugates: boolean): (a: V128) => V128 {
  const paired = part === 're' ? b : shuffleLanes(2, b, b, [1, 0, 3, 2, 5, 4, 7, 6]);
  if ((part === 're') === conjugates) {
    const factors = t.let(paired);
    return (a) => i32x4.neg(i32x4.dot(a, factors));
  }
  // One term is subtracted. -(-32768) does not fit in 16 bits, so x * -y is taken as x * ~y + x.
  const negatesLow = part === 're';
  const factors = t.let(v128.xor(paired, words(negatesLow ? 0xffff : 0xffff_0000)));
  return (a) =>
    i32x4.add(i32x4.dot(a, factors), i32x4.shrS(negatesLow ? i32x4.shl(a, PART_BITS) : a, PART_BITS));
}

/** Gives the negated, rounded parts of a chunk's products. Those of inactive elements are zero. */
function productsOf(
  unit: VectorTranslator,
  { vs1, vs2 }: Fields,
  { conjugates, parts }: Product,
  broadcasts: boolean,
): (chunk: Chunk, shift: Shift) => V128[] {
  const partsWith = (b: V128): ((a: V128) => V128)[] =>
    parts.map((part) => negatedPart(unit, b, part, conjugates));
  const shared = broadcasts && partsWith(unit.t.let(v128.load32Splat(0, unit.offsetOf(vs1))));
  return (chunk, shift) => {
    const a = chunk.whereActive(32, chunk.read(vs2), words(0));
    return (shared || partsWith(chunk.read(vs1))).map((partOf) => roundNegated(unit, partOf(a), shift));
  };
}

/** One part, saturated to 32 bits. */
interface Word {
  readonly value: V128;
  readonly overflows: V128;
}

function narrowToPart({ t }: VectorTranslator, wide: Word): Word {
  const limit = 2 ** (PART_BITS - 1);
  const whole = t.let(wide.value);
  const value = t.let(i32x4.minS(i32x4.maxS(whole, words(-limit)), words(limit - 1)));
  return { value, overflows: i32x4.ne(value, whole) };
}

/** Writes one part as it is, or two as SC16. */
function writeParts(unit: VectorTranslator, chunk: Chunk, vd: number, parts: readonly Word[]): void {
  const [first, second] = parts.length === 2 ? parts.map((part) => narrowToPart(unit, part)) : parts;
  unit.saturateIf(chunk.activeAmong(second ? v128.or(first.overflows, second.overflows) : first.overflows));
  chunk.write(vd, 32, unit.t.let(second ? packParts(first.value, second.value) : first.value));
}

export function translateMultiply(
  unit: VectorTranslator,
  fields: Fields,
  product: Product,
  broadcasts: boolean,
): void {
  const shift = uniformShift(unit, 32, i32.load(0, unit.t.layoutOf(zvw).mulsft));
  const products = productsOf(unit, fields, product, broadcasts);
  const toWord = (negated: V128): Word => ({
    value: i32x4.neg(i32x4.maxS(negated, words(1 - 2 ** 31))),
    overflows: i32x4.eq(negated, words(-(2 ** 31))),
  });
  unit.forEachChunk({ vm: fields.vm, width: 32 }, (chunk) =>
    writeParts(unit, chunk, fields.vd, products(chunk, shift).map(toWord)),
  );
}

/** Whether the first VLMAX entries of MULSFT are all the same. */
function hasOneShift({ t, type }: VectorTranslator): I32 {
  const { productShifts } = t.layoutOf(zvw);
  const first = t.let(v128.load8Splat(0, productShifts));
  const same = t.let(words(-1));
  t.repeat(type.vlmax, VECTOR_BYTES, (at) =>
    t.set(same, v128.and(same, i8x16.eq(v128.load(at, productShifts), first))),
  );
  const wanted = 2 ** Math.min(type.vlmax, VECTOR_BYTES) - 1;
  return i32.eq(i32.and(i8x16.bitmask(same), wanted), wanted);
}

/** Replaces a half of the four accumulators that a chunk folds onto, two at a time. */
function updateHalves(
  { t, layout }: VectorTranslator,
  chunk: Chunk,
  part: Part,
  update: (sums: V128, widen: (lanes: V128) => V128) => V128,
): void {
  const address = t.let(i32.shl(i32.and(chunk.index, layout.vlen / 32 - 1), 3));
  for (const [pair, widen] of [i64x2.extendLowS, i64x2.extendHighS].entries()) {
    const offset = t.layoutOf(zvw).accumulators[part] + pair * VECTOR_BYTES;
    t.store(v128.store(address, offset, update(v128.load(address, offset), widen)));
  }
}

export function translateAccumulate(
  unit: VectorTranslator,
  fields: Fields,
  product: Product,
  broadcasts: boolean,
): void {
  const { t } = unit;
  const { productShifts } = t.layoutOf(zvw);
  const products = productsOf(unit, fields, product, broadcasts);
  const accumulate = (chunk: Chunk, shift: Shift): void => {
    for (const [i, negated] of products(chunk, shift).entries()) {
      updateHalves(unit, chunk, product.parts[i], (sums, widen) => i64x2.sub(sums, widen(negated)));
    }
  };
  const withOneShift = (): void => {
    const shift = uniformShift(unit, 32, i32.load8U(0, productShifts));
    unit.forEachChunk({ vm: fields.vm, width: 32 }, (chunk) => accumulate(chunk, shift));
  };
  const withManyShifts = (): void =>
    forEachChunkBelow(unit, fields.vm, unit.vl, (chunk) => {
      const counts = extendLanes(v128.load32Zero(chunk.index, productShifts), 8, 32, false);
      accumulate(chunk, laneShifts(unit, counts, 5));
    });
  t.when(hasOneShift(unit), withOneShift, withManyShifts);
}

/** A lane loop with one copy of its body. */
function forEachChunkBelow(
  unit: VectorTranslator,
  vm: number,
  end: I32,
  visit: (chunk: Chunk) => void,
): void {
  unit.loop(0, end, LANES, (base) =>
    visit(new Chunk(unit, { base, offset: 0 }, LANES, 32, unit.activeBits(vm, base, LANES))),
  );
}

/** Rounds and saturates a half of a chunk's accumulators, and clears those that are active. */
function takeHalves(unit: VectorTranslator, chunk: Chunk, part: Part, shift: Shift): Word {
  const { t } = unit;
  const active = chunk.whereActive(32, words(-1), words(0));
  const spare = 64 - HALF_BITS;
  const pairs: V128[] = [];
  updateHalves(unit, chunk, part, (sums, widen) => {
    const wrapped = i64x2.shrS(i64x2.shl(sums, spare), spare);
    pairs.push(t.let(i64x2.neg(roundNegated(unit, i64x2.neg(wrapped), shift))));
    return v128.andNot(sums, widen(active));
  });
  const low = t.let(shuffleLanes(4, pairs[0], pairs[1], [0, 2, 4, 6]));
  const high = t.let(shuffleLanes(4, pairs[0], pairs[1], [1, 3, 5, 7]));
  const overflows = t.let(i32x4.ne(high, i32x4.shrS(low, 31)));
  const limit = v128.xor(i32x4.shrS(high, 31), words(2 ** 31 - 1));
  return { value: v128.bitselect(limit, low, overflows), overflows };
}

export function translateOutput(unit: VectorTranslator, { vd, vm }: Fields, parts: readonly Part[]): void {
  const { t } = unit;
  // Which lanes a masked group reaches depends on all of its registers.
  if (vm !== UNMASKED && unit.type.lmul > 1) t.decline();
  const lanes = unit.layout.vlen / 32;
  const end = t.let(select(i32.ltU(unit.vl, lanes), unit.vl, i32.const(lanes)));
  const shift = uniformShift(unit, 64, i32.load(0, t.layoutOf(zvw).accsft));
  forEachChunkBelow(unit, vm, end, (chunk) => {
    const sums = parts.map((part) => takeHalves(unit, chunk, part, shift));
    writeParts(unit, chunk, vd, sums);
  });
}
