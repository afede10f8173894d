// Operators chosen by a width that is known only at translation.

import type { Load, Store } from './operators.ts';
import { type IntegerOps, i32, i64 } from './scalar.ts';
import { v128 } from './simd.ts';

/** `i64` for 64 bits, and otherwise `i32`. */
export function integerOps(bits: number): IntegerOps<'i32' | 'i64'> {
  return (bits === 64 ? i64 : i32) as IntegerOps<'i32' | 'i64'>;
}

type ByBytes<Operator> = Readonly<Record<number, Operator>>;

export const SIGNED_LOADS: ByBytes<Load<'i64'>> = {
  1: i64.load8S,
  2: i64.load16S,
  4: i64.load32S,
  8: i64.load,
};

export const UNSIGNED_LOADS: ByBytes<Load<'i64'>> = {
  1: i64.load8U,
  2: i64.load16U,
  4: i64.load32U,
  8: i64.load,
};

export const STORES: ByBytes<Store<'i64'>> = { 1: i64.store8, 2: i64.store16, 4: i64.store32, 8: i64.store };

export const SPLAT_LOADS: ByBytes<Load<'v128'>> = {
  1: v128.load8Splat,
  2: v128.load16Splat,
  4: v128.load32Splat,
  8: v128.load64Splat,
};
