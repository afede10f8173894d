// Dot products and matrix products of bytes into 32-bit lanes, one 128-bit segment at a time.
//
// `i32x4.dot` multiplies 16-bit lanes, so each source is first split into its even and odd bytes. All
// the work on one source depends on that source alone, and V8 shares it between the instructions
// of a kernel that use the same register.

import { dotAccumulate, matrixMultiplyAccumulate } from '@lanewise/numerics';
import { i16x8, i32x4, shuffleLanes, type V128 } from '@lanewise/toolkit/wasm';
import { broadcast, SEGMENT_BYTES } from '../shuffles.ts';
import type { Operands } from './rule.ts';

/** Which of the two sources are signed. */
export interface Signs {
  readonly n: boolean;
  readonly m: boolean;
}

/** By the prefix of the mnemonic. */
export const SIGNS = {
  s: { n: true, m: true },
  u: { n: false, m: false },
  us: { n: false, m: true },
  su: { n: true, m: false },
} as const satisfies Record<string, Signs>;

type Bytes = Int8Array | Uint8Array;
/** Unsigned only if both sources are. That changes no bits, but says when a sum has wrapped. */
type Sums = Int32Array | Uint32Array;

const GROUP_BYTES = 4;
const repeatedSigned = new Int8Array(SEGMENT_BYTES);
const repeatedUnsigned = new Uint8Array(SEGMENT_BYTES);

/** Each of 4 sums gains the dot product of its 4 bytes of `n` with those of `m`, or with group `index` of `m`. */
export function dot(sums: Sums, n: Bytes, m: Bytes, index?: number): void {
  if (index === undefined) {
    dotAccumulate(sums, n, m);
    return;
  }
  const repeated = m instanceof Int8Array ? repeatedSigned : repeatedUnsigned;
  for (let i = 0; i < SEGMENT_BYTES; i++) repeated[i] = m[GROUP_BYTES * index + (i % GROUP_BYTES)];
  dotAccumulate(sums, n, repeated);
}

const TWO_BY_EIGHT_BY_TWO = { rows: 2, columns: 2, depth: 8, transposed: true };

/** Sum `2i + j` gains the dot product of half `i` of `n` with half `j` of `m`. */
export function matrixProduct(sums: Sums, n: Bytes, m: Bytes): void {
  matrixMultiplyAccumulate(sums, n, m, TWO_BY_EIGHT_BY_TWO);
}

/** The even bytes and the odd bytes of a segment, each extended to 16 bits. */
type Split = readonly V128[];

function split(bytes: V128, signed: boolean): Split {
  const shiftRight = signed ? i16x8.shrS : i16x8.shrU;
  return [shiftRight(i16x8.shl(bytes, 8), 8), shiftRight(bytes, 8)];
}

function pickGroups(source: Split, groups: readonly number[]): Split {
  return source.map((lanes) => shuffleLanes(GROUP_BYTES, lanes, lanes, groups));
}

function dotGroups([evenA, oddA]: Split, [evenB, oddB]: Split): V128 {
  return i32x4.add(i32x4.dot(evenA, evenB), i32x4.dot(oddA, oddB));
}

/** The new `d` after `dot`. */
export function translateDot({ d, n, m }: Operands, signs: Signs, index?: number): V128 {
  const whole = split(m, signs.m);
  const second = index === undefined ? whole : whole.map((lanes) => broadcast(32, lanes, index));
  return i32x4.add(d, dotGroups(split(n, signs.n), second));
}

/**
 * The new `d` after `matrixProduct`. In groups of 4 bytes, the sums gain
 * `n0·m0 + n1·m1`, `n1·m3 + n0·m2`, `n2·m0 + n3·m1` and `n3·m3 + n2·m2`.
 */
export function translateMatrixProduct({ d, n, m }: Operands, signs: Signs): V128 {
  const rows = split(n, signs.n);
  const columns = split(m, signs.m);
  const firstTerms = dotGroups(rows, pickGroups(columns, [0, 3, 0, 3]));
  const secondTerms = dotGroups(pickGroups(rows, [1, 0, 3, 2]), pickGroups(columns, [1, 2, 1, 2]));
  return i32x4.add(d, i32x4.add(firstTerms, secondTerms));
}
