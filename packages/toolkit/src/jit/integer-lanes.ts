// Integer SIMD at any lane width, with the gaps that WebAssembly has at 8 and 64 bits filled in.

import type { I32, I64, V128 } from '../wasm/code.ts';
import type { Binary, Input, Unary } from '../wasm/operators.ts';
import { i32 } from '../wasm/scalar.ts';
import { i8x16, i16x8, i32x4, i64x2, repeatedLanes, v128 } from '../wasm/simd.ts';
import type { Translation } from './translation.ts';

type Ordering = `${'lt' | 'gt' | 'ge' | 'min' | 'max'}${'S' | 'U'}`;

/** Comparisons give all ones where they hold. A shift's count is taken modulo the lane width. */
export interface IntegerLanes
  extends Record<'abs' | 'neg', Unary<'v128'>>,
    Record<'add' | 'sub' | 'mul' | 'eq' | Ordering, Binary<'v128'>>,
    Record<'shl' | 'shrS' | 'shrU', (a: V128, count: Input<'i32'>) => V128> {
  bitmask(a: V128): I32;
}

/** The even and the odd bytes are multiplied apart, in 16-bit lanes. */
function multiplyBytes(a: V128, b: V128): V128 {
  const highBytes = repeatedLanes(16, 0xff00);
  const odd = i16x8.mul(i16x8.shrU(a, 8), v128.and(b, highBytes));
  return v128.or(odd, v128.andNot(i16x8.mul(a, b), highBytes));
}

/** Flipping the sign bit maps the unsigned range onto the signed one, in order. */
function isAboveUnsigned(a: V128, b: V128): V128 {
  const signBit = repeatedLanes(64, 1n << 63n);
  return i64x2.gtS(v128.xor(a, signBit), v128.xor(b, signBit));
}

/** By the bits in a lane. Some operations evaluate an operand twice, so pass anything costly through `let`. */
export const INTEGER_LANES: Readonly<Record<number, IntegerLanes>> = {
  8: { ...i8x16, mul: multiplyBytes },
  16: i16x8,
  32: i32x4,
  64: {
    ...i64x2,
    ltU: (a, b) => isAboveUnsigned(b, a),
    gtU: isAboveUnsigned,
    geU: (a, b) => v128.not(isAboveUnsigned(b, a)),
    minS: (a, b) => v128.bitselect(b, a, i64x2.gtS(a, b)),
    minU: (a, b) => v128.bitselect(b, a, isAboveUnsigned(a, b)),
    maxS: (a, b) => v128.bitselect(a, b, i64x2.gtS(a, b)),
    maxU: (a, b) => v128.bitselect(a, b, isAboveUnsigned(a, b)),
  },
};

/** The operators that WebAssembly itself has, for those that only some widths offer. */
export const NATIVE_LANES = { 8: i8x16, 16: i16x8, 32: i32x4, 64: i64x2 };

/** The low `bits` bits of `value`, in every lane. */
export function splatLanes(bits: number, value: I64): V128 {
  return bits === 64 ? i64x2.splat(value) : NATIVE_LANES[bits as 8 | 16 | 32].splat(i32.wrap(value));
}

/** The low (0) or high (1) half of `narrow`'s lanes, extended to twice their width, which is `bits`. */
export function extendHalf(bits: number, narrow: V128, half: number, signed: boolean): V128 {
  return NATIVE_LANES[bits as 16 | 32 | 64][`extend${variant(half, signed)}`](narrow);
}

/** The products of what `extendHalf` gives for `a` and for `b`. */
export function multiplyHalves(bits: number, a: V128, b: V128, half: number, signed: boolean): V128 {
  return NATIVE_LANES[bits as 16 | 32 | 64][`extmul${variant(half, signed)}`](a, b);
}

function variant(half: number, signed: boolean): `${'Low' | 'High'}${'S' | 'U'}` {
  return `${half ? 'High' : 'Low'}${signed ? 'S' : 'U'}`;
}

/** The saturated sum or difference of signed lanes. It evaluates `a` and `b` more than once. */
export function saturatingLanes(
  t: Translation,
  operator: 'add' | 'sub',
  bits: number,
  a: V128,
  b: V128,
): V128 {
  if (bits === 8 || bits === 16) return NATIVE_LANES[bits][`${operator}SatS`](a, b);
  const ops = INTEGER_LANES[bits];
  const wrapped = t.let(ops[operator](a, b));
  // The result's sign differs from that of a, though the operands' signs do not allow it to.
  const overflow = (operator === 'add' ? v128.andNot : v128.and)(v128.xor(a, wrapped), v128.xor(a, b));
  const limit = v128.xor(ops.shrS(a, bits - 1), repeatedLanes(bits, (1n << BigInt(bits - 1)) - 1n));
  return v128.bitselect(limit, wrapped, ops.shrS(overflow, bits - 1));
}
