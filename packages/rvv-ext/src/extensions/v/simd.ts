import {
  type Code,
  type I32,
  type I64,
  type Input,
  i8x16,
  i16x8,
  i32,
  i32x4,
  i64,
  i64x2,
  type Load,
  repeatedLanes,
  type Store,
  shuffleLanes,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';

export const CHUNK_BITS = 128;

type Pair = (a: V128, b: V128) => V128;
type Shift = (a: V128, count: Input<'i32'>) => V128;

/** WebAssembly's integer operations at one lane width. */
export interface IntegerLanes
  extends Record<'add' | 'sub' | 'mul' | 'eq' | 'ltS' | 'ltU' | 'minS' | 'minU' | 'maxS' | 'maxU', Pair>,
    Record<'shl' | 'shrS' | 'shrU', Shift> {
  bitmask(a: V128): I32;
}

/** The even and the odd bytes are multiplied apart, in 16-bit lanes. */
function multiplyBytes(a: V128, b: V128): V128 {
  const odd = i16x8.shl(i16x8.mul(i16x8.shrU(a, 8), i16x8.shrU(b, 8)), 8);
  return v128.bitselect(i16x8.mul(a, b), odd, repeatedLanes(16, 0xff));
}

function isBelowUnsigned(a: V128, b: V128): V128 {
  const sign = repeatedLanes(64, 1n << 63n);
  return i64x2.ltS(v128.xor(a, sign), v128.xor(b, sign));
}

/** Some operations use an operand twice, so operands should be locals. */
export const INTEGER_LANES: Readonly<Record<number, IntegerLanes>> = {
  8: { ...i8x16, mul: multiplyBytes },
  16: i16x8,
  32: i32x4,
  64: {
    ...i64x2,
    ltU: isBelowUnsigned,
    minS: (a, b) => v128.bitselect(a, b, i64x2.ltS(a, b)),
    maxS: (a, b) => v128.bitselect(b, a, i64x2.ltS(a, b)),
    minU: (a, b) => v128.bitselect(a, b, isBelowUnsigned(a, b)),
    maxU: (a, b) => v128.bitselect(b, a, isBelowUnsigned(a, b)),
  },
};

const NARROW_LANES: Readonly<Record<number, Pick<typeof i32x4, 'splat'>>> = {
  8: i8x16,
  16: i16x8,
  32: i32x4,
};

export function splat(bits: number, value: I64): V128 {
  return bits === 64 ? i64x2.splat(value) : NARROW_LANES[bits].splat(i32.wrap(value));
}

/** A constant whose lane `i` is `valueAt(i)`. */
export function laneConstants(bits: number, valueAt: (lane: number) => number): V128 {
  let value = 0n;
  for (let lane = 0; lane < CHUNK_BITS / bits; lane++) value |= BigInt(valueAt(lane)) << BigInt(lane * bits);
  return v128.const(value);
}

/** All ones in each lane whose bit is set in `flags`. */
export function lanesFromBits(bits: number, flags: I32): V128 {
  const ownBit = laneConstants(bits, (lane) => 1 << (lane % 8));
  const byteOfLane = Array.from({ length: 16 }, (_, lane) => lane >> 3);
  const spread =
    bits === 8 ? i8x16.shuffle(i16x8.splat(flags), ownBit, byteOfLane) : splat(bits, i64.extendU(flags));
  return INTEGER_LANES[bits].eq(v128.and(spread, ownBit), ownBit);
}

const WIDER: Readonly<Record<number, Pick<typeof i32x4, 'extendLowS' | 'extendLowU'>>> = {
  8: i16x8,
  16: i32x4,
  32: i64x2,
};

/** Extends the low lanes from one width to another. */
export function extendLanes(value: V128, from: number, to: number, isSigned: boolean): V128 {
  if (from >= to) return value;
  return extendLanes(WIDER[from][isSigned ? 'extendLowS' : 'extendLowU'](value), 2 * from, to, isSigned);
}

/** The low halves of lanes of `bits` bits, packed into the low 64 bits. */
export function truncateLanes(value: V128, bits: number): V128 {
  const count = (2 * CHUNK_BITS) / bits;
  const picks = Array.from({ length: count }, (_, lane) => (2 * lane) % count);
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

export const SIGNED_LOADS: Readonly<Record<number, Load<'i64'>>> = {
  8: i64.load8S,
  16: i64.load16S,
  32: i64.load32S,
  64: i64.load,
};

export const UNSIGNED_LOADS: Readonly<Record<number, Load<'i64'>>> = {
  8: i64.load8U,
  16: i64.load16U,
  32: i64.load32U,
  64: i64.load,
};

export const STORES: Readonly<Record<number, Store<'i64'>>> = {
  8: i64.store8,
  16: i64.store16,
  32: i64.store32,
  64: i64.store,
};

export function storeLow(bits: number, address: Input<'i32'>, offset: number, value: V128): Code {
  if (bits === CHUNK_BITS) return v128.store(address, offset, value);
  return STORES[bits](address, offset, i64x2.extract(value, 0));
}

/** The low `bits` bits of a value, extended. */
export function extendScalar(value: I64, bits: number, isSigned: boolean): I64 {
  if (bits === 64) return value;
  return (isSigned ? i64.shrS : i64.shrU)(i64.shl(value, 64 - bits), 64 - bits);
}
