// Plain WebAssembly has no fused multiply-add. The forms that do without one round twice, which goes
// wrong only if the first rounding lands on a tie of the second. A cheap test finds possible ties, and
// only then is the first rounding checked, so an exact tie stays on the fast path.

import { f32, f64 } from '@lanewise/numerics';
import type { V128 } from '../wasm/code.ts';
import { f32x4, f64x2, i32x4, i64x2, shuffleLanes, v128 } from '../wasm/simd.ts';
import { HostLanes } from './float-host.ts';

/** The bits of a double's low word that a single keeps. */
const KEPT_LOW_BITS = 32 - (f64.fractionBits - f32.fractionBits);
const TOP_BIT = 0x8000_0000;

const highWordOf = (value: number): number => Number(f64.fromNumber(value) >> 32n);

/**
 * With the host's own instruction, once the inexact flag is set. The product of two significands has
 * twice their bits; unless it is small, none lies below the subnormals, so a tiny result is exact.
 */
export function hostMultiplyAdd(lanes: HostLanes, a: V128, b: V128, addend: V128): V128 {
  const { translation: t, floats, integers } = lanes;
  const result = t.let(floats.relaxedMultiplyAdd(a, b, addend));
  // This finds the two lowest and two highest exponents with no constant, which V8 builds for each use.
  const unsigned = t.let(integers.add(result, result));
  const { exponentBits } = lanes.format;
  const isExtreme = i32x4.eq(i32x4.shrS(unsigned, 32 - (exponentBits - 1)), i32x4.shrS(unsigned, 32 - 1));
  t.rarely(lanes.any(isExtreme), () => {
    const mayUnderflow = v128.and(lanes.isTiny(result), lanes.losesProductError(a, b, floats.mul(a, b)));
    lanes.bailIfInvalidOrTiny(lanes.isNotFinite(result), mayUnderflow);
  });
  return result;
}

/** The product of two singles is an exact double. */
export function singleMultiplyAdd(singles: HostLanes, a: V128, b: V128, addend: V128): V128 {
  const { translation: t, options } = singles;
  const doubles = new HostLanes(t, 64, options);
  const pairs = (options.count > 2 ? [0, 1] : [0]).map((pair) => {
    const widen = (value: V128): V128 =>
      f64x2.promoteLow(pair === 0 ? value : shuffleLanes(4, value, value, [2, 3, 2, 3]));
    const product = t.let(f64x2.mul(widen(a), widen(b)));
    const term = t.let(widen(addend));
    const sum = t.let(f64x2.add(product, term));
    return { sum, isInexact: doubles.isInexactSum(product, term, sum) };
  });
  const [first, last = first] = pairs;
  const lowWords = (x: V128, y: V128): V128 => shuffleLanes(4, x, y, [0, 2, 4, 6]);
  const isSumInexact = lowWords(first.isInexact, last.isInexact);
  const droppedBits = i32x4.shl(lowWords(first.sum, last.sum), KEPT_LOW_BITS);
  const highWords = shuffleLanes(4, first.sum, last.sum, [1, 3, 5, 7]);
  const low = f32x4.demote(first.sum);
  const result = t.let(pairs.length === 1 ? low : shuffleLanes(8, low, f32x4.demote(last.sum), [0, 2]));

  if (options.inexactSet) {
    // The first test uses no constants, which V8 builds anew for each use. It reads only sign bits,
    // and the dropped bits of a tie are the one value whose magnitude is still negative.
    t.rarely(singles.any(v128.or(i32x4.abs(droppedBits), hasExtremeExponent(singles, result))), () => {
      const isTie = i32x4.eq(droppedBits, singles.pattern(TOP_BIT));
      singles.bailIf(v128.or(outOfSingleRange(singles, highWords), v128.and(isTie, isSumInexact)));
    });
  } else {
    const isInexact = v128.or(isSumInexact, i32x4.ne(droppedBits, v128.const(0n)));
    singles.bailIf(v128.or(outOfSingleRange(singles, highWords), isInexact));
  }
  return result;
}

/** Whether each single has one of the four lowest or highest exponents: those whose top six bits are alike. */
function hasExtremeExponent(singles: HostLanes, value: V128): V128 {
  const unsigned = singles.let(i32x4.shl(value, 1));
  return i32x4.eq(i32x4.shrS(unsigned, 32 - 6), i32x4.shrS(unsigned, 32 - 1));
}

/** From the high words of doubles: whether each is neither zero nor well within a single's normal range. */
function outOfSingleRange(singles: HostLanes, highWords: V128): V128 {
  const magnitude = singles.let(f32x4.abs(highWords));
  const isHuge = i32x4.gtS(magnitude, singles.pattern(highWordOf(f32.toNumber(f32.maxFinite())) - 1));
  // The offset wraps every magnitude but zero to a negative number, and keeps their order.
  const offset = TOP_BIT - 1;
  const smallest = singles.pattern(highWordOf(singles.minNormal) + 1 + offset);
  const isTiny = i32x4.ltS(i32x4.add(magnitude, singles.pattern(offset)), smallest);
  return singles.let(v128.or(isHuge, isTiny));
}

/** A tail that makes a tie is 1 or 3 times a power of two, so it has at most this many fraction bits. */
const TIE_FRACTION_BITS = 1;

/**
 * a·b + addend is exactly a head and two small errors, whose sum is the tail. Every term is a multiple
 * of the smallest subnormal, so a tiny result is exact.
 */
export function doubleMultiplyAdd(doubles: HostLanes, a: V128, b: V128, addend: V128): V128 {
  const { translation: t, options } = doubles;
  const product = t.let(f64x2.mul(a, b));
  const head = t.let(f64x2.add(product, addend));
  const productExcess = doubles.productExcess(a, b, product);
  const headError = doubles.sumError(product, addend, head);
  // Negated, a zero tail is +0, and subtracting that keeps the sign of a zero head.
  const negatedTail = t.let(f64x2.sub(productExcess, headError));
  const result = t.let(f64x2.sub(head, negatedTail));

  const isTailInexact = doubles.isInexactSum(productExcess, f64x2.neg(headError), negatedTail);
  const isUnsafe = v128.or(doubles.losesProductError(a, b, product), doubles.isNotFinite(result));
  if (options.inexactSet) {
    const lowFraction = i64x2.shl(negatedTail, 64 - f64.fractionBits + TIE_FRACTION_BITS);
    const mayTie = t.let(i64x2.eq(lowFraction, v128.const(0n)));
    // Quicker tests that miss nothing: a zero product is small, and has a zero tail anyway.
    const mayBeUnsafe = v128.or(doubles.isSmallProduct(product), doubles.isNotFinite(result));
    t.when(doubles.any(v128.or(mayTie, mayBeUnsafe)), () =>
      doubles.bailIf(v128.or(isUnsafe, v128.and(mayTie, isTailInexact))),
    );
  } else {
    const isInexact = v128.or(isTailInexact, doubles.isInexactSum(head, f64x2.neg(negatedTail), result));
    doubles.bailIf(v128.or(isUnsafe, isInexact));
  }
  return result;
}
