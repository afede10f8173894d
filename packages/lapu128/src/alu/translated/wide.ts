import type { Translation } from '@lanewise/toolkit/isa';
import { type F64, f64, type I32, type I64, i32, i64, multiplyHigh, select } from '@lanewise/toolkit/wasm';

/** An integer modulo 2^128. Both halves are variables, so they are cheap to use twice. */
export interface Wide {
  readonly low: I64;
  readonly high: I64;
}

export function widen(t: Translation, value: I64): Wide {
  const low = t.let(value);
  return { low, high: t.let(i64.shrS(low, 63)) };
}

export function wideProduct(t: Translation, a: I64, b: I64, signed = true): Wide {
  return { low: t.let(i64.mul(a, b)), high: t.let(multiplyHigh(t, a, signed, b, signed)) };
}

/** `a` times a signed factor. */
export function wideScale(t: Translation, a: Wide, factor: I64): Wide {
  const high = i64.add(multiplyHigh(t, a.low, false, factor, true), i64.mul(a.high, factor));
  return { low: t.let(i64.mul(a.low, factor)), high: t.let(high) };
}

export function wideAdd(t: Translation, a: Wide, b: Wide): Wide {
  const low = t.let(i64.add(a.low, b.low));
  return { low, high: t.let(i64.add(i64.add(a.high, b.high), i64.extendU(i64.ltU(low, a.low)))) };
}

export function wideSubtract(t: Translation, a: Wide, b: Wide): Wide {
  const borrow = i64.extendU(i64.ltU(a.low, b.low));
  return { low: t.let(i64.sub(a.low, b.low)), high: t.let(i64.sub(i64.sub(a.high, b.high), borrow)) };
}

export function wideShiftLeft(t: Translation, { low, high }: Wide, bits: number): Wide {
  return {
    low: t.let(i64.shl(low, bits)),
    high: t.let(i64.or(i64.shl(high, bits), i64.shrU(low, 64 - bits))),
  };
}

/** Unsigned. */
export function wideIsGreater(a: Wide, b: Wide): I32 {
  return select(i64.eq(a.high, b.high), i64.gtU(a.low, b.low), i64.gtU(a.high, b.high));
}

export function wideIsNegative({ high }: Wide): I32 {
  return i64.ltS(high, 0);
}

export function wideIsPositive({ low, high }: Wide): I32 {
  return i32.and(i64.geS(high, 0), i64.ne(i64.or(low, high), 0));
}

/** Signed, and right to 51 bits. Taking `low` as signed too keeps a small negative value from cancelling away. */
export function wideToFloat({ low, high }: Wide): F64 {
  const upper = f64.convertI64S(i64.add(high, i64.shrU(low, 63)));
  return f64.add(f64.mul(upper, 2 ** 64), f64.convertI64S(low));
}
