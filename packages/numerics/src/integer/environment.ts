import { observer } from '../observer.ts';
import {
  type Overflow,
  type SaturationStatus,
  saturateSigned,
  saturateSignedBig,
  saturateUnsigned,
  saturateUnsignedBig,
  wrapSigned,
  wrapSignedBig,
  wrapUnsigned,
  wrapUnsignedBig,
} from './overflow.ts';
import type { Rounding } from './rounding.ts';
import type { IntegerType } from './types.ts';

/** The rules that narrow an exact integer or fixed-point result, and sticky flags for what they did. */
export interface FixedEnvironment extends SaturationStatus {
  rounding: Rounding;
  overflow: Overflow;
  /** Set when wrapping changes a value. */
  wrapped: boolean;
}

/**
 * An environment with these rules and clear flags.
 * @example createFixedEnvironment('half-up', 'saturate')
 */
export function createFixedEnvironment(rounding: Rounding, overflow: Overflow): FixedEnvironment {
  if (overflow !== 'saturate' && overflow !== 'wrap')
    throw new RangeError(`unknown overflow rule '${overflow}'`);
  return { rounding, overflow, saturated: false, wrapped: false };
}

/**
 * Saturates or wraps to a type of up to 53 bits, as the environment says.
 * @example fit(300, u8, createFixedEnvironment('floor', 'wrap')) // 44
 */
export function fit(value: number, { bits, signed }: IntegerType, env: FixedEnvironment): number {
  if (env.overflow === 'saturate') {
    return signed ? saturateSigned(value, bits, env) : saturateUnsigned(value, bits, env);
  }
  const result = signed ? wrapSigned(value, bits) : wrapUnsigned(value, bits);
  if (result !== value) noteWrap(result, value, env);
  return result;
}

/** {@link fit} for a bigint. */
export function fitBig(value: bigint, { bits, signed }: IntegerType, env: FixedEnvironment): bigint {
  if (env.overflow === 'saturate') {
    return signed ? saturateSignedBig(value, bits, env) : saturateUnsignedBig(value, bits, env);
  }
  const result = signed ? wrapSignedBig(value, bits) : wrapUnsignedBig(value, bits);
  if (result !== value) noteWrap(result, value, env);
  return result;
}

function noteWrap(result: number | bigint, exact: number | bigint, env: FixedEnvironment): void {
  env.wrapped = true;
  observer.active?.note('wrapped', result, exact);
}
