// Narrowing an integer to a width. The `number` functions are exact for safe integers and widths
// from 1 to 53 bits; the `Big` ones for any integer and width.

import { observer } from '../observer.ts';
import { powerOfTwo } from './power-of-two.ts';

/** A sticky flag, such as Arm's QC or RISC-V's vxsat. Operations set it and never clear it. */
export interface SaturationStatus {
  saturated: boolean;
}

/** What happens to a result that does not fit. */
export type Overflow = 'saturate' | 'wrap';

/**
 * The low `bits` bits, read as two's complement.
 * @example wrapSigned(200, 8) // -56
 */
export function wrapSigned(value: number, bits: number): number {
  if (bits <= 32) return (value << (32 - bits)) >> (32 - bits);
  const low = wrapUnsigned(value, bits);
  return low >= powerOfTwo(bits - 1) ? low - powerOfTwo(bits) : low;
}

/**
 * The low `bits` bits, read as unsigned.
 * @example wrapUnsigned(-1, 12) // 0xfff
 */
export function wrapUnsigned(value: number, bits: number): number {
  if (bits <= 32) return (value << (32 - bits)) >>> (32 - bits);
  const modulus = powerOfTwo(bits);
  return value - Math.floor(value / modulus) * modulus;
}

/** {@link wrapSigned} for a bigint. */
export function wrapSignedBig(value: bigint, bits: number): bigint {
  return BigInt.asIntN(bits, value);
}

/** {@link wrapUnsigned} for a bigint. */
export function wrapUnsignedBig(value: bigint, bits: number): bigint {
  return BigInt.asUintN(bits, value);
}

/**
 * The value of a signed field of `bits` bits: {@link wrapSigned} under the name that decoders use.
 * @example signExtend(0x1ff, 9) // -1
 */
export const signExtend: (field: number, bits: number) => number = wrapSigned;

/** {@link signExtend} for a bigint. */
export const signExtendBig: (field: bigint, bits: number) => bigint = wrapSignedBig;

/**
 * Clamps to `min`..`max`, and reports it if that changed the value.
 * @example saturate(-128, -127, 127) // -127: symmetric int8
 */
export function saturate(value: number, min: number, max: number, status?: SaturationStatus): number {
  // Adding 0 turns the -0 of a product such as -1 * 0 into the integer 0.
  if (value >= min && value <= max) return value + 0;
  return saturatedTo(value < min ? min : max, value, status);
}

/**
 * Clamps to the range of a two's complement integer.
 * @example saturateSigned(200, 8) // 127
 */
export function saturateSigned(value: number, bits: number, status?: SaturationStatus): number {
  const limit = powerOfTwo(bits - 1);
  return saturate(value, -limit, limit - 1, status);
}

/**
 * Clamps to the range of an unsigned integer.
 * @example saturateUnsigned(-5, 8) // 0
 */
export function saturateUnsigned(value: number, bits: number, status?: SaturationStatus): number {
  return saturate(value, 0, powerOfTwo(bits) - 1, status);
}

/** {@link saturate} for a bigint. */
export function saturateBig(value: bigint, min: bigint, max: bigint, status?: SaturationStatus): bigint {
  if (value >= min && value <= max) return value;
  return saturatedTo(value < min ? min : max, value, status);
}

/** {@link saturateSigned} for a bigint. */
export function saturateSignedBig(value: bigint, bits: number, status?: SaturationStatus): bigint {
  if (BigInt.asIntN(bits, value) === value) return value;
  const limit = 1n << BigInt(bits - 1);
  return saturateBig(value, -limit, limit - 1n, status);
}

/** {@link saturateUnsigned} for a bigint. */
export function saturateUnsignedBig(value: bigint, bits: number, status?: SaturationStatus): bigint {
  if (BigInt.asUintN(bits, value) === value) return value;
  return saturateBig(value, 0n, (1n << BigInt(bits)) - 1n, status);
}

function saturatedTo<Value extends number | bigint>(
  bound: Value,
  exact: Value,
  status?: SaturationStatus,
): Value {
  if (status) status.saturated = true;
  observer.active?.note('saturated', bound, exact);
  return bound;
}
