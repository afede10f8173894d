import { type Code, type Expr, type I32, unsignedLeb, type V128, type ValueType } from './code.ts';
import {
  type Binary,
  binary,
  codeOf,
  consecutive,
  constant,
  type Input,
  type Load,
  load,
  store,
  type Unary,
  unary,
} from './operators.ts';
import { FLOAT_COMPARISONS, INTEGER_COMPARISONS } from './scalar.ts';

const simd = (opcode: number): Code => [0xfd, unsignedLeb(opcode)];
const one = (opcode: number): Unary<'v128'> => unary('v128', 'v128', simd(opcode));
const two = (opcode: number): Binary<'v128'> => binary('v128', 'v128', simd(opcode));
const three =
  (opcode: number) =>
  (a: V128, b: V128, c: V128): V128 => ({ type: 'v128', code: [a.code, b.code, c.code, simd(opcode)] });
const test = (opcode: number): ((a: V128) => I32) => unary('v128', 'i32', simd(opcode));
const loadVector = (opcode: number): Load<'v128'> => load('v128', simd(opcode));

/** The count is taken modulo the lane width. */
function shift(opcode: number): (a: V128, count: Input<'i32'>) => V128 {
  return (a, count) => ({ type: 'v128', code: [codeOf('v128', a), codeOf('i32', count), simd(opcode)] });
}

function extract<Type extends ValueType>(type: Type, opcode: number): (a: V128, lane: number) => Expr<Type> {
  return (a, lane) => ({ type, code: [codeOf('v128', a), simd(opcode), lane] });
}

function replace<Type extends ValueType>(
  type: Type,
  opcode: number,
): (a: V128, lane: number, value: Input<Type>) => V128 {
  return (a, lane, value) => ({
    type: 'v128',
    code: [codeOf('v128', a), codeOf(type, value), simd(opcode), lane],
  });
}

const SHIFTS = ['shl', 'shrS', 'shrU'] as const;
const EXTENDS = ['extendLowS', 'extendHighS', 'extendLowU', 'extendHighU'] as const;
const EXTENDED_PRODUCTS = ['extmulLowS', 'extmulHighS', 'extmulLowU', 'extmulHighU'] as const;
const SUMS = ['add', 'addSatS', 'addSatU', 'sub', 'subSatS', 'subSatU'] as const;
const EXTREMES = ['minS', 'minU', 'maxS', 'maxU'] as const;
const FLOAT_BINARY = ['add', 'sub', 'mul', 'div', 'min', 'max', 'pmin', 'pmax'] as const;

export const v128 = {
  /** Lane 0 is at the low end of `value`. */
  const: (value: bigint): V128 => constant('v128', value),
  ...consecutive(
    0x00,
    ['load', 'load8x8S', 'load8x8U', 'load16x4S', 'load16x4U', 'load32x2S', 'load32x2U'],
    loadVector,
  ),
  ...consecutive(0x07, ['load8Splat', 'load16Splat', 'load32Splat', 'load64Splat'], loadVector),
  ...consecutive(0x5c, ['load32Zero', 'load64Zero'], loadVector),
  store: store('v128', simd(0x0b)),
  not: one(0x4d),
  ...consecutive(0x4e, ['and', 'andNot', 'or', 'xor'], two),
  /** `(a, b, mask)`: the bits of `a` where `mask` is set, and of `b` elsewhere. */
  bitselect: three(0x52),
  anyTrue: test(0x53),
};

export const i8x16 = {
  /** Byte `i` of the result is byte `picks[i]` of the 32 in `a` and then `b`. */
  shuffle: (a: V128, b: V128, picks: readonly number[]): V128 => ({
    type: 'v128',
    code: [a.code, b.code, simd(0x0d), picks],
  }),
  swizzle: two(0x0e),
  splat: unary('i32', 'v128', simd(0x0f)),
  extractS: extract('i32', 0x15),
  extractU: extract('i32', 0x16),
  replace: replace('i32', 0x17),
  ...consecutive(0x23, INTEGER_COMPARISONS, two),
  ...consecutive(0x60, ['abs', 'neg', 'popcnt'], one),
  ...consecutive(0x63, ['allTrue', 'bitmask'], test),
  ...consecutive(0x65, ['narrowS', 'narrowU'], two),
  ...consecutive(0x6b, SHIFTS, shift),
  ...consecutive(0x6e, SUMS, two),
  ...consecutive(0x76, EXTREMES, two),
  avgrU: two(0x7b),
};

export const i16x8 = {
  splat: unary('i32', 'v128', simd(0x10)),
  extractS: extract('i32', 0x18),
  extractU: extract('i32', 0x19),
  replace: replace('i32', 0x1a),
  ...consecutive(0x2d, INTEGER_COMPARISONS, two),
  ...consecutive(0x7c, ['extaddPairwiseS', 'extaddPairwiseU'], one),
  ...consecutive(0x80, ['abs', 'neg'], one),
  q15mulrSatS: two(0x82),
  ...consecutive(0x83, ['allTrue', 'bitmask'], test),
  ...consecutive(0x85, ['narrowS', 'narrowU'], two),
  ...consecutive(0x87, EXTENDS, one),
  ...consecutive(0x8b, SHIFTS, shift),
  ...consecutive(0x8e, SUMS, two),
  mul: two(0x95),
  ...consecutive(0x96, EXTREMES, two),
  avgrU: two(0x9b),
  ...consecutive(0x9c, EXTENDED_PRODUCTS, two),
};

export const i32x4 = {
  splat: unary('i32', 'v128', simd(0x11)),
  extract: extract('i32', 0x1b),
  replace: replace('i32', 0x1c),
  ...consecutive(0x37, INTEGER_COMPARISONS, two),
  ...consecutive(0x7e, ['extaddPairwiseS', 'extaddPairwiseU'], one),
  ...consecutive(0xa0, ['abs', 'neg'], one),
  ...consecutive(0xa3, ['allTrue', 'bitmask'], test),
  ...consecutive(0xa7, EXTENDS, one),
  ...consecutive(0xab, SHIFTS, shift),
  add: two(0xae),
  sub: two(0xb1),
  mul: two(0xb5),
  ...consecutive(0xb6, EXTREMES, two),
  /** Each lane is the sum of two neighbouring products of signed 16-bit lanes. */
  dot: two(0xba),
  ...consecutive(0xbc, EXTENDED_PRODUCTS, two),
  ...consecutive(0xf8, ['truncSatF32S', 'truncSatF32U'], one),
  ...consecutive(0xfc, ['truncSatF64S', 'truncSatF64U'], one),
};

export const i64x2 = {
  splat: unary('i64', 'v128', simd(0x12)),
  extract: extract('i64', 0x1d),
  replace: replace('i64', 0x1e),
  ...consecutive(0xc0, ['abs', 'neg'], one),
  ...consecutive(0xc3, ['allTrue', 'bitmask'], test),
  ...consecutive(0xc7, EXTENDS, one),
  ...consecutive(0xcb, SHIFTS, shift),
  add: two(0xce),
  sub: two(0xd1),
  ...consecutive(0xd5, ['mul', 'eq', 'ne', 'ltS', 'gtS', 'leS', 'geS'], two),
  ...consecutive(0xdc, EXTENDED_PRODUCTS, two),
};

export const f32x4 = {
  splat: unary('f32', 'v128', simd(0x13)),
  extract: extract('f32', 0x1f),
  replace: replace('f32', 0x20),
  ...consecutive(0x41, FLOAT_COMPARISONS, two),
  /** The two results go to the low lanes; the others are zero. */
  demote: one(0x5e),
  ...consecutive(0x67, ['ceil', 'floor', 'trunc', 'nearest'], one),
  ...consecutive(0xe0, ['abs', 'neg'], one),
  sqrt: one(0xe3),
  ...consecutive(0xe4, FLOAT_BINARY, two),
  ...consecutive(0xfa, ['convertS', 'convertU'], one),
  /** Only where `hostFusesMultiplyAdd`. */
  relaxedMultiplyAdd: three(0x105),
};

export const f64x2 = {
  splat: unary('f64', 'v128', simd(0x14)),
  extract: extract('f64', 0x21),
  replace: replace('f64', 0x22),
  ...consecutive(0x47, FLOAT_COMPARISONS, two),
  promoteLow: one(0x5f),
  ...consecutive(0x74, ['ceil', 'floor'], one),
  trunc: one(0x7a),
  nearest: one(0x94),
  ...consecutive(0xec, ['abs', 'neg'], one),
  sqrt: one(0xef),
  ...consecutive(0xf0, FLOAT_BINARY, two),
  ...consecutive(0xfe, ['convertLowS', 'convertLowU'], one),
  /** Only where `hostFusesMultiplyAdd`. */
  relaxedMultiplyAdd: three(0x107),
};

/** Picks whole lanes of `laneBytes` bytes. Lanes are numbered through `a` and then `b`. */
export function shuffleLanes(laneBytes: number, a: V128, b: V128, picks: readonly number[]): V128 {
  const bytes = picks.flatMap((lane) => Array.from({ length: laneBytes }, (_, i) => lane * laneBytes + i));
  return i8x16.shuffle(a, b, bytes);
}

/** A constant with `value` in every lane of `laneBits` bits. */
export function repeatedLanes(laneBits: number, value: number | bigint): V128 {
  const lane = BigInt.asUintN(laneBits, BigInt(value));
  let bits = 0n;
  for (let filled = 0; filled < 128; filled += laneBits) bits = (bits << BigInt(laneBits)) | lane;
  return v128.const(bits);
}
