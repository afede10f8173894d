import { LanewiseError } from '@lanewise/toolkit';
import type { LaneType } from '../instructions/computation.ts';

/** A signed 40-bit integer. */
export type __int40_t = bigint;
/** The bits of two floats. `_ftof2` makes one, and `_hif2` and `_lof2` take it apart. */
export type __float2_t = bigint;
/** 128 bits, unsigned, with word 0 at the low end. */
export type __x128_t = bigint;

/** A C type, with the JavaScript values that stand for it as an argument and as a result. */
export interface CType<In = never, Out = unknown> {
  readonly name: string;
  readonly bits: number;
  /** How to show it, when the intrinsic does not say. */
  readonly lanes: LaneType;
  toBits(value: In): bigint;
  fromBits(bits: bigint): Out;
}

const scratch = new DataView(new ArrayBuffer(8));

/** Like a C conversion, this wraps. */
function integerBits(value: number | bigint, bits: number): bigint {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
    throw new LanewiseError(
      `expected a safe integer or a bigint, not ${typeof value === 'string' ? `'${value}'` : value}`,
    );
  }
  return BigInt.asUintN(bits, BigInt(value));
}

function integer<Out>(
  name: string,
  bits: number,
  lanes: LaneType,
  fromBits: (bits: bigint) => Out,
): CType<number | bigint, Out> {
  return { name, bits, lanes, toBits: (value) => integerBits(value, bits), fromBits };
}

export const int = integer('int', 32, 'i32', (bits) => Number(BigInt.asIntN(32, bits)));
export const unsigned = integer('unsigned', 32, 'u32', Number);
export const int40 = integer<__int40_t>('__int40_t', 40, 'i64', (bits) => BigInt.asIntN(40, bits));
export const longLong = integer('long long', 64, 'i64', (bits) => BigInt.asIntN(64, bits));
export const x128 = integer<__x128_t>('__x128_t', 128, 'u32', (bits) => bits);

export const float: CType<number, number> = {
  name: 'float',
  bits: 32,
  lanes: 'f32',
  toBits(value) {
    scratch.setFloat32(0, value);
    return BigInt(scratch.getUint32(0));
  },
  fromBits(bits) {
    scratch.setUint32(0, Number(bits));
    return scratch.getFloat32(0);
  },
};

/** A bigint argument is the double's bits. */
export const double: CType<number | bigint, number> = {
  name: 'double',
  bits: 64,
  lanes: 'f64',
  toBits(value) {
    if (typeof value === 'bigint') return BigInt.asUintN(64, value);
    scratch.setFloat64(0, value);
    return scratch.getBigUint64(0);
  },
  fromBits(bits) {
    scratch.setBigUint64(0, bits);
    return scratch.getFloat64(0);
  },
};

/** A double that only carries other lanes stays as bits, since a number may not keep a NaN's. */
export const container: CType<number | bigint, bigint> = {
  ...double,
  lanes: 'u32',
  fromBits: (bits) => bits,
};
export const float2: CType<__float2_t, __float2_t> = { ...container, name: '__float2_t', lanes: 'f32' };
