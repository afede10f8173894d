import { extendHalf, INTEGER_LANES, STORES, splatLanes, tabulate } from '@lanewise/toolkit/isa';
import {
  type Code,
  type I32,
  type I64,
  type Input,
  i8x16,
  i16x8,
  i64,
  i64x2,
  type Load,
  shuffleLanes,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';

export const CHUNK_BITS = 128;

/** A constant whose lane `i` is `valueAt(i)`. */
export function laneConstants(bits: number, valueAt: (lane: number) => number): V128 {
  let value = 0n;
  for (let lane = 0; lane < CHUNK_BITS / bits; lane++) value |= BigInt(valueAt(lane)) << BigInt(lane * bits);
  return v128.const(value);
}

/** All ones in each lane whose bit is set in `flags`. */
export function lanesFromBits(bits: number, flags: I32): V128 {
  const ownBit = laneConstants(bits, (lane) => 1 << (lane % 8));
  const byteOfLane = tabulate(16, (lane) => lane >> 3);
  const spread =
    bits === 8 ? i8x16.shuffle(i16x8.splat(flags), ownBit, byteOfLane) : splatLanes(bits, i64.extendU(flags));
  return INTEGER_LANES[bits].eq(v128.and(spread, ownBit), ownBit);
}

/** Extends the low lanes from one width to another. */
export function extendLanes(value: V128, from: number, to: number, isSigned: boolean): V128 {
  if (from >= to) return value;
  return extendLanes(extendHalf(2 * from, value, 0, isSigned), 2 * from, to, isSigned);
}

/** The low halves of lanes of `bits` bits, packed into the low 64 bits. */
export function truncateLanes(value: V128, bits: number): V128 {
  const count = (2 * CHUNK_BITS) / bits;
  const picks = tabulate(count, (lane) => (2 * lane) % count);
  return shuffleLanes(bits / 16, value, value, picks);
}

/** By the number of bits. Each leaves them at the low end. */
export const LOW_LOADS: Readonly<Record<number, Load<'v128'>>> = {
  8: v128.load8Splat,
  16: v128.load16Splat,
  32: v128.load32Zero,
  64: v128.load64Zero,
  128: v128.load,
};

export function storeLow(bits: number, address: Input<'i32'>, offset: number, value: V128): Code {
  if (bits === CHUNK_BITS) return v128.store(address, offset, value);
  return STORES[bits / 8](address, offset, i64x2.extract(value, 0));
}

/** The low `bits` bits of a value, extended. */
export function extendScalar(value: I64, bits: number, isSigned: boolean): I64 {
  if (bits === 64) return value;
  return (isSigned ? i64.shrS : i64.shrU)(i64.shl(value, 64 - bits), 64 - bits);
}
