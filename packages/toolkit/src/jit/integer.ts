import type { I64 } from '../wasm/code.ts';
import { i64 } from '../wasm/scalar.ts';
import type { Translation } from './translation.ts';

const low = (value: I64): I64 => i64.and(value, 0xffff_ffff);
const high = (value: I64): I64 => i64.shrU(value, 32);

/** The top half of a 128-bit product, which WebAssembly lacks, from four 32-bit products. */
export function multiplyHigh(
  t: Translation,
  left: I64,
  leftIsSigned: boolean,
  right: I64,
  rightIsSigned: boolean,
): I64 {
  const a = t.let(left);
  const b = t.let(right);
  const first = t.let(i64.add(i64.mul(high(a), low(b)), high(i64.mul(low(a), low(b)))));
  const second = i64.add(i64.mul(low(a), high(b)), low(first));
  let product = i64.add(i64.add(i64.mul(high(a), high(b)), high(first)), high(second));
  // Read as unsigned, a negative factor is 2^64 too large, which adds the other factor to the top half.
  if (leftIsSigned) product = i64.sub(product, i64.and(i64.shrS(a, 63), b));
  if (rightIsSigned) product = i64.sub(product, i64.and(i64.shrS(b, 63), a));
  return product;
}
