// Lanes inside one integer, with lane 0 in the low bits. Lanes may have any width, such as 4 bits.

import { wrapSigned, wrapSignedBig, wrapUnsigned, wrapUnsignedBig } from '../integer/overflow.ts';
import type { IntegerType } from '../integer/types.ts';

/**
 * One lane of a 32-bit word.
 * @example getLane(0xfffe_0001, i16, 1) // -2
 */
export function getLane(word: number, { bits, signed }: IntegerType, lane: number): number {
  requireWord(lane + 1, bits);
  const shifted = word >>> (lane * bits);
  return signed ? wrapSigned(shifted, bits) : wrapUnsigned(shifted, bits);
}

/**
 * A 32-bit word, unsigned, with one lane replaced by the low bits of `value`.
 * @example setLane(0x1122_3344, u8, 2, -1) // 0x11ff_3344
 */
export function setLane(word: number, { bits }: IntegerType, lane: number, value: number): number {
  requireWord(lane + 1, bits);
  const field = wrapUnsigned(-1, bits) << (lane * bits);
  return ((word & ~field) | ((value << (lane * bits)) & field)) >>> 0;
}

/**
 * The low bits of each lane, as an unsigned word of up to 32 bits.
 * @example packLanes([1, -2], i16) // 0xfffe_0001
 */
export function packLanes(lanes: ArrayLike<number>, type: IntegerType): number {
  let word = 0;
  for (let lane = 0; lane < lanes.length; lane++) word = setLane(word, type, lane, lanes[lane]);
  return word;
}

/** {@link packLanes} for any total width. */
export function packLanesBig(lanes: ArrayLike<number | bigint>, { bits }: IntegerType): bigint {
  let word = 0n;
  for (let lane = lanes.length - 1; lane >= 0; lane--) {
    word = (word << BigInt(bits)) | wrapUnsignedBig(BigInt(lanes[lane]), bits);
  }
  return word;
}

/**
 * The first `count` lanes, of up to 53 bits each, of a 32-bit word or a bigint.
 * @example unpackLanes(0xf1, { bits: 4, signed: true }, 2) // [1, -1]
 */
export function unpackLanes(word: number | bigint, type: IntegerType, count: number): number[] {
  if (type.bits > 53) throw new RangeError(`${type.bits}-bit lanes need unpackLanesBig`);
  if (typeof word === 'bigint') return unpackLanesBig(word, type, count).map(Number);
  const lanes: number[] = [];
  for (let lane = 0; lane < count; lane++) lanes.push(getLane(word, type, lane));
  return lanes;
}

/** {@link unpackLanes} for lanes of any width. */
export function unpackLanesBig(word: bigint, { bits, signed }: IntegerType, count: number): bigint[] {
  const lanes: bigint[] = [];
  for (let rest = word; lanes.length < count; rest >>= BigInt(bits)) {
    lanes.push(signed ? wrapSignedBig(rest, bits) : wrapUnsignedBig(rest, bits));
  }
  return lanes;
}

function requireWord(count: number, bits: number): void {
  if (count < 1 || count * bits > 32)
    throw new RangeError(`a 32-bit word has no ${bits}-bit lane ${count - 1}`);
}
