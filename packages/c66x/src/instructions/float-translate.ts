// The host computes, and anything that could differ or raise a new flag goes to the reference engine.

import {
  f32x4,
  f64x2,
  type I32,
  i32,
  repeatedLanes,
  shuffleLanes,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import { CONTROL } from '../state.ts';
import type { Translating } from './computation.ts';
import { type Precision, SIDE_SHIFT, STATUS } from './float-unit.ts';

const ZERO = v128.const(0n);
const SMALLEST_NORMAL = { f32: 0x0080_0000n, f64: 0x0010_0000_0000_0000n };
const INFINITY = { f32: 0x7f80_0000n, f64: 0x7ff0_0000_0000_0000n };

export const opsFor = (precision: Precision): typeof f32x4 | typeof f64x2 =>
  precision === 'f32' ? f32x4 : f64x2;

function splat(precision: Precision, bits: bigint): V128 {
  return repeatedLanes(precision === 'f32' ? 32 : 64, bits);
}

/** The smallest normal number is included, since it may have been rounded up from below. */
function atMostTiny(precision: Precision, lanes: V128): V128 {
  const ops = opsFor(precision);
  return ops.le(ops.abs(lanes), splat(precision, SMALLEST_NORMAL[precision]));
}

function denormals(precision: Precision, lanes: V128): V128 {
  return v128.and(atMostTiny(precision, lanes), opsFor(precision).ne(lanes, ZERO));
}

function notFinite(precision: Precision, lanes: V128): V128 {
  const ops = opsFor(precision);
  return v128.not(ops.lt(ops.abs(lanes), splat(precision, INFINITY[precision])));
}

function bailIfAny({ t }: Translating, ...masks: V128[]): void {
  t.bailIf(v128.anyTrue(masks.reduce((all, mask) => v128.or(all, mask))));
}

export function requireOrdinary(translating: Translating, precision: Precision, ...values: V128[]): void {
  bailIfAny(
    translating,
    ...values.flatMap((lanes) => [denormals(precision, lanes), notFinite(precision, lanes)]),
  );
}

/** Once INEX is set and the mode is to nearest, rounding needs no more thought. Until then it must be exact. */
export function requirePlainRounding({ t, side }: Translating, register: number, isInexact: I32): void {
  const status = t.let(
    i32.and(i32.shrU(t.word(register), side * SIDE_SHIFT), STATUS.roundingMode | STATUS.inexact),
  );
  t.when(i32.ne(status, STATUS.inexact), () => t.bailIf(i32.or(status, isInexact)));
}

export function translateSum(
  translating: Translating,
  precision: Precision,
  first: V128,
  second: V128,
): V128 {
  const { t } = translating;
  const ops = opsFor(precision);
  const [a, b] = [t.let(first), t.let(second)];
  const sum = t.let(ops.add(a, b));
  bailIfAny(
    translating,
    denormals(precision, a),
    denormals(precision, b),
    denormals(precision, sum),
    notFinite(precision, sum),
  );
  const isInexact = v128.anyTrue(v128.or(ops.ne(ops.sub(sum, a), b), ops.ne(ops.sub(sum, b), a)));
  requirePlainRounding(translating, CONTROL.fadcr, isInexact);
  return sum;
}

export function translateProduct(
  translating: Translating,
  precision: Precision,
  first: V128,
  second: V128,
): V128 {
  const { t } = translating;
  const ops = opsFor(precision);
  const [a, b] = [t.let(first), t.let(second)];
  const product = t.let(ops.mul(a, b));
  const underflows = v128.and(atMostTiny(precision, product), v128.and(ops.ne(a, ZERO), ops.ne(b, ZERO)));
  bailIfAny(
    translating,
    denormals(precision, a),
    denormals(precision, b),
    underflows,
    notFinite(precision, product),
  );
  requirePlainRounding(
    translating,
    CONTROL.fmcr,
    precision === 'f32' ? singlesRound(a, b, product) : doublesMayRound(a, b),
  );
  return product;
}

function singlesRound(a: V128, b: V128, product: V128): I32 {
  const [low, high] = [0, 1].map((half) => {
    const widened = (lanes: V128): V128 => f64x2.promoteLow(shuffleLanes(8, lanes, lanes, [half, half]));
    return f64x2.ne(f64x2.mul(widened(a), widened(b)), widened(product));
  });
  return v128.anyTrue(v128.or(low, high));
}

/** Factors of 26 significant bits have an exact product. */
function doublesMayRound(a: V128, b: V128): I32 {
  return v128.anyTrue(v128.and(v128.or(a, b), repeatedLanes(64, 2 ** 27 - 1)));
}
