// Products of values below 4096, which is nearly all of them. These cannot saturate, and take two
// multiplications each.

import type { Translation } from '@lanewise/toolkit/isa';
import { type I32, type I64, i64 } from '@lanewise/toolkit/wasm';
import { FRACTION_BITS, truncated } from './saturating.ts';

/** Leaving this many bits off both factors gives a rough product in raw Q32.32. */
const ROUGH_SHIFT = FRACTION_BITS / 2;
/** With factors within ±2^44, a rough product is out by 2^29 at most. */
const FACTOR_BITS = 44;
const ADDEND_BITS = 62;

export type Product = readonly [I64, I64];

export function areSmall(factors: readonly I64[], addends: readonly I64[]): I32 {
  const roughBits = FACTOR_BITS - ROUGH_SHIFT;
  const tops = [
    ...factors.map((factor) => i64.shrS(factor, ROUGH_SHIFT)),
    ...addends.map((addend) => i64.shrS(addend, ADDEND_BITS - roughBits)),
  ];
  const biased = tops.map((top) => i64.add(top, 2 ** roughBits));
  return i64.ltU(
    biased.reduce((all, top) => i64.or(all, top)),
    2 ** (roughBits + 1),
  );
}

/** `first` ± `second` + `addend`, exactly, and then truncated. */
export function smallSum(
  t: Translation,
  first: Product,
  sign: 'add' | 'sub',
  second: Product,
  addend?: I64,
): I64 {
  return narrow(
    t,
    i64[sign](rough(first), rough(second)),
    i64[sign](i64.mul(...first), i64.mul(...second)),
    addend,
  );
}

export function smallProduct(t: Translation, product: Product): I64 {
  return narrow(t, rough(product), i64.mul(...product));
}

function rough([a, b]: Product): I64 {
  return i64.mul(i64.shrS(a, ROUGH_SHIFT), i64.shrS(b, ROUGH_SHIFT));
}

/** The wrapped sum holds the result's low 32 bits, which is enough to correct a rough one within 2^31. */
function narrow(t: Translation, roughSum: I64, wrappedSum: I64, addend?: I64): I64 {
  const [guess, wrapped] = [t.let(roughSum), t.let(wrappedSum)];
  const floor = i64.add(guess, i64.extend32S(i64.sub(i64.shrU(wrapped, FRACTION_BITS), guess)));
  return truncated(t.let(addend ? i64.add(floor, addend) : floor), wrapped);
}
