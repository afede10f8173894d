// Lane movement within 128-bit segments. V8 has short code for the shuffles named here and for those
// of 32-bit lanes. Any other goes through the stack and stalls, so `gatherBytes` uses swizzles.

import { tabulate } from '@lanewise/toolkit/isa';
import { i8x16, shuffleLanes, type V128, v128 } from '@lanewise/toolkit/wasm';

export const SEGMENT_BYTES = 16;
export const SEGMENT_BITS = 128;

/** The low (0) or high (1) half of a vector, or its even (0) or odd (1) lanes. */
export type Part = 0 | 1;
export const PARTS: readonly Part[] = [0, 1];

export const ZERO: V128 = v128.const(0n);

export function indices(count: number): number[] {
  return tabulate(count, (i) => i);
}

/** Lane `i` of the result is lane `pick(i, count)` of `a` followed by `b`, which have `count` each. */
export function shuffle(bits: number, a: V128, b: V128, pick: (i: number, count: number) => number): V128 {
  const count = SEGMENT_BITS / bits;
  const picks = indices(count).map((i) => pick(i, count));
  return shuffleLanes(bits / 8, a, b, picks);
}

/** Interleaves one half of `a` with the same half of `b`. */
export function zip(bits: number, a: V128, b: V128, half: Part): V128 {
  return shuffle(bits, a, b, (i, count) => (half * count) / 2 + (i >> 1) + (i & 1) * count);
}

/** The even or odd lanes of `a`, then those of `b`. */
export function unzip(bits: number, a: V128, b: V128, parity: Part): V128 {
  return shuffle(bits, a, b, (i) => 2 * i + parity);
}

export function joinLowHalves(a: V128, b: V128): V128 {
  return zip(64, a, b, 0);
}

export function broadcast(bits: number, a: V128, index: number): V128 {
  return shuffle(bits, a, a, () => index);
}

/** The 16 bytes that begin `start` bytes into `a` followed by `b`. */
export function extractBytes(a: V128, b: V128, start: number): V128 {
  return shuffle(8, a, b, (i) => start + i);
}

/** A swizzle gives zero for this index, and x86 needs no extra step to make it so. */
const NO_BYTE = 0x80;

/** Byte `i` of the result is byte `picks[i]` of the sources laid end to end. Any further bytes are zero. */
export function gatherBytes(sources: readonly V128[], picks: readonly number[]): V128 {
  const parts = sources.map((source, s) => {
    const own = indices(SEGMENT_BYTES).map((i) =>
      Math.floor(picks[i] / SEGMENT_BYTES) === s ? picks[i] % SEGMENT_BYTES : NO_BYTE,
    );
    const selector = own.reduceRight((all, pick) => (all << 8n) | BigInt(pick), 0n);
    return i8x16.swizzle(source, v128.const(selector));
  });
  return parts.reduce((all, part) => v128.or(all, part));
}

/** The bytes that make up the lanes in `picks`. */
export function bytesOfLanes(bits: number, picks: readonly number[]): number[] {
  const bytes = bits / 8;
  return picks.flatMap((lane) => indices(bytes).map((i) => lane * bytes + i));
}
