// Counting and moving bits. Each function looks only at the low `bits` bits of its argument, so it
// may be given signed or unsigned. The `number` functions take widths from 1 to 32.

import { wrapSigned, wrapUnsigned } from './overflow.ts';

const WORD = 2 ** 32;

/**
 * How many bits a non-negative safe integer needs.
 * @example bitLength(255) // 8
 */
export function bitLength(value: number): number {
  return value < WORD ? 32 - Math.clz32(value) : 64 - Math.clz32(value / WORD);
}

/** {@link bitLength} for a non-negative bigint. */
export function bitLengthBig(value: bigint): number {
  let length = 0;
  let rest = value;
  for (; rest > 0xffff_ffff_ffff_ffffn; rest >>= 64n) length += 64;
  // Up to 64 bits are left. Dropping 16 first keeps the conversion to a number exact.
  if (rest > 0xffff_ffff_ffffn) return length + 16 + bitLength(Number(rest >> 16n));
  return length + bitLength(Number(rest));
}

/** @example countLeadingZeros(1, 16) // 15 */
export function countLeadingZeros(value: number, bits: number): number {
  return Math.clz32(wrapUnsigned(value, bits)) - (32 - bits);
}

/** {@link countLeadingZeros} for a bigint. */
export function countLeadingZerosBig(value: bigint, bits: number): number {
  return bits - bitLengthBig(BigInt.asUintN(bits, value));
}

/**
 * How many bits below the sign bit repeat it (Arm CLS, TI NORM).
 * @example countLeadingSignBits(-1, 16) // 15
 */
export function countLeadingSignBits(value: number, bits: number): number {
  const signed = wrapSigned(value, bits);
  return countLeadingZeros(signed < 0 ? ~signed : signed, bits) - 1;
}

/** {@link countLeadingSignBits} for a bigint. */
export function countLeadingSignBitsBig(value: bigint, bits: number): number {
  const signed = BigInt.asIntN(bits, value);
  return countLeadingZerosBig(signed < 0n ? ~signed : signed, bits) - 1;
}

/** @example countTrailingZeros(8, 16) // 3; zero gives the width */
export function countTrailingZeros(value: number, bits: number): number {
  return bits - countLeadingZeros(~value & (value - 1), bits);
}

/** {@link countTrailingZeros} for a bigint. */
export function countTrailingZerosBig(value: bigint, bits: number): number {
  return bits - countLeadingZerosBig(~value & (value - 1n), bits);
}

/** @example populationCount(-1, 8) // 8 */
export function populationCount(value: number, bits: number): number {
  const word = wrapUnsigned(value, bits);
  const perPair = word - ((word >>> 1) & 0x5555_5555);
  const perNibble = (perPair & 0x3333_3333) + ((perPair >>> 2) & 0x3333_3333);
  const perByte = (perNibble + (perNibble >>> 4)) & 0x0f0f_0f0f;
  return Math.imul(perByte, 0x0101_0101) >>> 24;
}

/** {@link populationCount} for a bigint. */
export function populationCountBig(value: bigint, bits: number): number {
  let count = 0;
  for (let rest = BigInt.asUintN(bits, value); rest !== 0n; rest >>= 32n) {
    count += populationCount(Number(rest & 0xffff_ffffn), 32);
  }
  return count;
}

/**
 * The bits in the opposite order, as an unsigned integer.
 * @example reverseBits(0b0011, 4) // 0b1100
 */
export function reverseBits(value: number, bits: number): number {
  let word = swapGroups(value, 1, 0x5555_5555);
  word = swapGroups(word, 2, 0x3333_3333);
  word = swapGroups(word, 4, 0x0f0f_0f0f);
  word = swapGroups(word, 8, 0x00ff_00ff);
  return swapGroups(word, 16, 0x0000_ffff) >>> (32 - bits);
}

function swapGroups(word: number, size: number, lowGroups: number): number {
  return ((word >>> size) & lowGroups) | ((word & lowGroups) << size);
}

/** {@link reverseBits} for a bigint. */
export function reverseBitsBig(value: bigint, bits: number): bigint {
  let reversed = 0n;
  let done = 0;
  for (; done < bits; done += 32) {
    const word = Number((value >> BigInt(done)) & 0xffff_ffffn);
    reversed = (reversed << 32n) | BigInt(reverseBits(word, 32));
  }
  return reversed >> BigInt(done - bits);
}
