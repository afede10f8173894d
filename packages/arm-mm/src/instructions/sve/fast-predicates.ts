// Predicates in translated code, where each is a few 64-bit words.

import type { Slot } from '@lanewise/toolkit/isa';
import {
  type I32,
  type I64,
  i8x16,
  i16x8,
  i32,
  i64,
  repeatedLanes,
  select,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import { P_STRIDE, STATE } from '../../state.ts';
import { type ArmTranslator, packFlags } from '../../translator.ts';
import { Segment } from '../simd/segment.ts';
import { indices, SEGMENT_BYTES, shuffle } from '../simd/shuffles.ts';
import type { Element } from './define.ts';
import { INVERTED } from './predicate-state.ts';

const WORD_BITS = 64;
const SEGMENTS_PER_WORD = WORD_BITS / SEGMENT_BYTES;

export function segmentsOf(t: ArmTranslator): number[] {
  return indices(t.vectorBytes / SEGMENT_BYTES);
}

export function wordsOf(t: ArmTranslator): number[] {
  return indices(Math.ceil(t.vectorBytes / WORD_BITS));
}

function slotOf(g: number, word: number): Slot<'i64'> {
  return { type: 'i64', offset: STATE.p + g * P_STRIDE + 8 * word };
}

export function predicateWord(t: ArmTranslator, g: number, word: number): I64 {
  return t.read(slotOf(g, word));
}

export function setPredicateWord(t: ArmTranslator, d: number, word: number, bits: I64): void {
  t.write(slotOf(d, word), bits);
}

/** The bits of a word that elements of this size go by. */
export function elementBits(t: ArmTranslator, { bytes }: Element): bigint {
  return (2n ** BigInt(Math.min(WORD_BITS, t.vectorBytes)) - 1n) / (2n ** BigInt(bytes) - 1n);
}

/** All ones in the active lanes of a segment. */
export function activeLanes(t: ArmTranslator, g: number, element: Element, segment: number): V128 {
  const word = predicateWord(t, g, Math.floor(segment / SEGMENTS_PER_WORD));
  const everywhere = t.let(
    i16x8.splat(i32.wrap(i64.shrU(word, SEGMENT_BYTES * (segment % SEGMENTS_PER_WORD)))),
  );
  const isBytes = element.bytes === 1;
  const bits = isBytes ? shuffle(8, everywhere, everywhere, (byte) => byte >> 3) : everywhere;
  const ownBits = indices(SEGMENT_BYTES / element.bytes).reduce((all, e) => {
    const bit = isBytes ? e % 8 : e * element.bytes;
    return all | (1n << BigInt(e * element.bits + bit));
  }, 0n);
  const own = v128.const(ownBits);
  return t.let(new Segment(t, element.bits, false).equal(v128.and(bits, own), own));
}

export function isAllActive(t: ArmTranslator, g: number, element: Element): I32 {
  const common = wordsOf(t)
    .map((word) => predicateWord(t, g, word))
    .reduce((a, b) => i64.and(a, b));
  return i64.eq(i64.and(common, elementBits(t, element)), elementBits(t, element));
}

/** Whether the element at a byte offset, known only at run time, is active. */
export function isActiveAt(g: number, at: I32): I32 {
  const bits = i32.load8U(i32.shrU(at, 3), STATE.p + g * P_STRIDE);
  return i32.and(i32.shrU(bits, i32.and(at, 7)), 1);
}

/**
 * Gives the active lanes of the segment at a byte offset in a group of vectors, under a counter. One
 * that counts wider elements than these, or from the top, bails out.
 */
export function counterLanes(t: ArmTranslator, g: number, { bytes }: Element): (at: number) => V128 {
  const counter = t.let(i32.and(i32.wrap(predicateWord(t, g, 0)), INVERTED | (8 * t.vectorBytes - 1)));
  const countedBytes = t.let(i32.and(counter, i32.sub(0, counter)));
  const isFull = t.let(i32.eq(counter, i32.or(countedBytes, INVERTED)));
  t.bailIf(i32.or(i32.gtU(countedBytes, bytes), i32.and(i32.geU(counter, INVERTED), i32.eqz(isFull))));
  const counted = select(isFull, i32.const(4 * t.vectorBytes), i32.shrU(i32.sub(counter, countedBytes), 1));
  const boundary = t.let(i32.and(i32.add(counted, bytes - 1), -bytes));
  const positions = v128.const(
    indices(SEGMENT_BYTES).reduce((all, byte) => all | (BigInt(byte) << BigInt(8 * byte)), 0n),
  );
  const boundaries = t.let(i16x8.splat(boundary));
  return (at) => {
    const left = t.let(i16x8.sub(boundaries, repeatedLanes(16, at)));
    return i8x16.gtS(i8x16.narrowS(left, left), positions);
  };
}

/** Makes the first `count` elements active, where `count` is at most all of them. */
export function setLeadingWords(t: ArmTranslator, d: number, element: Element, count: I64): void {
  for (const word of wordsOf(t)) {
    const bits = t.let(i64.sub(i64.mul(count, element.bytes), word * WORD_BITS));
    const partial = i64.and(i64.sub(i64.shl(1, bits), 1), allIf(i64.gtS(bits, 0)));
    const mask = i64.or(partial, allIf(i64.geS(bits, WORD_BITS)));
    setPredicateWord(t, d, word, i64.and(mask, elementBits(t, element)));
  }
}

function allIf(condition: I32): I64 {
  return i64.sub(0, i64.extendU(condition));
}

/** The words of the predicate that is true where the segments' lanes are all ones. */
export function wordsFromMasks(t: ArmTranslator, masks: readonly V128[]): I64[] {
  return wordsOf(t).map((word) =>
    masks
      .slice(word * SEGMENTS_PER_WORD, (word + 1) * SEGMENTS_PER_WORD)
      .map((mask, i) => i64.shl(i64.extendU(i8x16.bitmask(mask)), SEGMENT_BYTES * i))
      .reduce((a, b) => i64.or(a, b)),
  );
}

/** `testFlags`, for a `result` that is already limited to `governing`. Longer vectors are declined. */
export function translateTest(
  t: ArmTranslator,
  [governing, ...more]: readonly I64[],
  [result]: readonly I64[],
): void {
  if (more.length > 0) t.decline();
  const firstHolds = i64.ne(i64.and(result, i64.sub(0, governing)), 0);
  // The last governed element is the top bit, so whichever side has it is the larger.
  const lastFails = i64.leU(result, i64.xor(governing, result));
  t.setNzcv(packFlags(firstHolds, i64.eqz(result), lastFails));
}
