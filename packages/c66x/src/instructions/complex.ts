// A complex number has its imaginary part in the lower lane.

import { saturateSigned, saturateSignedBig, shiftRightBig } from '@lanewise/numerics';
import { i32x4, repeatedLanes, shuffleLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import { negated } from './arithmetic.ts';
import type { Lanes, Rule, Source, Translating } from './computation.ts';
import { define, type Timing } from './define.ts';
import { roundedSums, roundToHalf } from './dot-product.ts';
import type { Form } from './form.ts';
import { clampWords, clampWrappedMaximum, narrowEach, narrowWords, simd } from './rules.ts';

/** Number `i` of `a` times number `j` of `b` or its conjugate, exactly. */
function product(a: Lanes, i: number, b: Lanes, j: number, conjugates: boolean): number[] {
  const [aIm, aRe] = [a[2 * i], a[2 * i + 1]];
  const [bIm, bRe] = [conjugates ? -b[2 * j] : b[2 * j], b[2 * j + 1]];
  return [aRe * bIm + aIm * bRe, aRe * bRe - aIm * bIm];
}

function pairwiseProducts([a, b]: readonly Lanes[], conjugates: boolean): number[] {
  const first = product(a, 0, b, 0, conjugates);
  return a.length === 2 ? first : [...first, ...product(a, 1, b, 1, conjugates)];
}

/** A row of two, or its conjugate, times a 2x2 matrix that is stored row by row. */
function rowTimesMatrix([row, matrix]: readonly Lanes[], conjugates: boolean): number[] {
  return [0, 1].flatMap((column) => {
    const upper = product(matrix, column, row, 0, conjugates);
    const lower = product(matrix, 2 + column, row, 1, conjugates);
    return [upper[0] + lower[0], upper[1] + lower[1]];
  });
}

/** Two numbers of a vector, by their places in it. */
type Picked = readonly [vector: V128, first: number, second: number];

/**
 * Two products, as four words. Only the very highest sum wraps. Negating a halfword could overflow, so
 * x * -y is computed as x * ~y + x.
 */
function translatedProducts(
  { t }: Translating,
  [a, i, k]: Picked,
  [b, j, l]: Picked,
  conjugates: boolean,
): V128 {
  const left = t.let(shuffleLanes(4, a, a, [i, i, k, k]));
  const right = shuffleLanes(
    2,
    b,
    b,
    [j, l].flatMap((n) => [2 * n + 1, 2 * n, 2 * n, 2 * n + 1]),
  );
  const negatedLane = conjugates ? 16n : 32n;
  const sums = i32x4.dot(left, v128.xor(right, repeatedLanes(64, 0xffffn << negatedLane)));
  return t.let(i32x4.add(sums, i32x4.dot(left, repeatedLanes(64, 1n << negatedLane))));
}

function translatedPairwise([a, b]: readonly Source[], translating: Translating, conjugates: boolean): V128 {
  return translatedProducts(translating, [a.lanes, 0, 1], [b.lanes, 0, 1], conjugates);
}

/** The products with the matrix's upper row, and with its lower one. */
function translatedRows(
  [row, matrix]: readonly Source[],
  translating: Translating,
  conjugates: boolean,
): V128[] {
  const [v, m] = [row, matrix].map(({ lanes }) => translating.t.let(lanes));
  return [0, 1].map((n) => translatedProducts(translating, [m, 2 * n, 2 * n + 1], [v, n, n], conjugates));
}

/** Half of p + q, rounded down, less `bias`. Taking the bias from each first undoes any wrapping. */
function biasedMean({ t }: Translating, terms: readonly V128[], bias: number): V128 {
  const [p, q] = terms.map((term) => t.let(i32x4.sub(term, repeatedLanes(32, bias))));
  return t.let(i32x4.add(v128.and(p, q), i32x4.shrS(v128.xor(p, q), 1)));
}

function exactProducts(conjugates: boolean): Rule & Timing {
  return {
    lanes: 'i16 i16 i32',
    delay: 3,
    setsSat: true,
    compute: (sources, status) =>
      narrowEach(pairwiseProducts(sources, conjugates), status, (part) => saturateSigned(part, 32, status)),
    translate: (sources, translating) =>
      clampWrappedMaximum(translating, translatedPairwise(sources, translating, conjugates)),
  };
}

function roundedProducts(conjugates: boolean, dropped: 15 | 16): Rule & Timing {
  return {
    lanes: 'i16 i16 i16',
    delay: 3,
    setsSat: true,
    compute: (sources, status) =>
      narrowEach(pairwiseProducts(sources, conjugates), status, (part) => roundToHalf(part, dropped, status)),
    translate: (sources, translating) =>
      narrowWords(translating, roundedSums(translatedPairwise(sources, translating, conjugates), dropped)),
  };
}

function exactMatrix(conjugates: boolean): Rule & Timing {
  return {
    lanes: 'i16 i16 i32',
    delay: 3,
    setsSat: true,
    compute: (sources, status) =>
      narrowEach(rowTimesMatrix(sources, conjugates), status, (part) => saturateSigned(part, 32, status)),
    translate(sources, translating) {
      const rows = translatedRows(sources, translating, conjugates);
      const mean = biasedMean(translating, rows, 1);
      const overflows = v128.or(
        i32x4.geS(mean, repeatedLanes(32, 2 ** 30 - 1)),
        i32x4.ltS(mean, repeatedLanes(32, -(2 ** 30) - 1)),
      );
      return clampWords(translating, i32x4.add(rows[0], rows[1]), overflows, mean);
    },
  };
}

function roundedMatrix(conjugates: boolean): Rule & Timing {
  return {
    lanes: 'i16 i16 i16',
    delay: 3,
    setsSat: true,
    compute: (sources, status) =>
      narrowEach(rowTimesMatrix(sources, conjugates), status, (part) => roundToHalf(part, 15, status)),
    translate(sources, translating) {
      // (p + q + 2^14) >> 15 is ((p + q) / 2 - 2^13 >> 14) + 1.
      const mean = biasedMean(translating, translatedRows(sources, translating, conjugates), 2 ** 13);
      return narrowWords(translating, i32x4.add(i32x4.shrS(mean, 14), repeatedLanes(32, 1)));
    },
  };
}

function q31Product(conjugates: boolean): Rule & Timing {
  return {
    lanes: 'i32 i32 i32',
    delay: 3,
    setsSat: true,
    compute([a, b], status) {
      const [aIm, aRe, bIm, bRe] = [...a, conjugates ? -b[0] : b[0], b[1]].map(BigInt);
      const parts = [aRe * bIm + aIm * bRe, aRe * bRe - aIm * bIm];
      return narrowEach(parts, status, (part) =>
        saturateSignedBig(shiftRightBig(part, 31, 'half-up'), 32, status),
      );
    },
  };
}

/** Swaps the parts of each number, and negates the one that lands in lane `negatedLane`. */
function rotation(negatedLane: 0 | 1): Rule {
  const picks = [0, 1, 2, 3, 4, 5, 6, 7].map((lane) => (lane ^ 1) + (lane % 2 === negatedLane ? 8 : 0));
  return {
    lanes: 'i16 i16',
    compute([a], environment) {
      const parts = a.map((_, lane) => (lane % 2 === negatedLane ? -a[lane ^ 1] : a[lane ^ 1]));
      return narrowEach(parts, environment, (part) => saturateSigned(part, 16));
    },
    translate: simd((a) => shuffleLanes(2, a, negated(a), picks)),
  };
}

export function complexForms(): Form[] {
  return [
    ...define('Multiply complex numbers, with saturation', exactProducts(false), [
      'cmpy r,xr,p Mxu:0a',
      'dcmpy p,xp,q Mu:02',
    ]),
    ...define("Multiply complex numbers by the second source's conjugates", exactProducts(true), [
      'dccmpy p,xp,q Mu:03',
    ]),
    ...define('Multiply complex numbers, and round off 16 bits', roundedProducts(false, 16), [
      'cmpyr r,xr,r Mxu:0b',
    ]),
    ...define('Multiply complex Q15 numbers', roundedProducts(false, 15), [
      'cmpyr1 r,xr,r Mxu:0c',
      'dcmpyr1 p,xp,p Mxu:0d',
    ]),
    ...define("Multiply complex Q15 numbers by the second source's conjugates", roundedProducts(true, 15), [
      'dccmpyr1 p,xp,p Mxu:0e',
    ]),
    ...define('Multiply complex Q31 numbers', q31Product(false), ['cmpy32r1 p,xp,p Mxu:08']),
    ...define("Multiply a complex Q31 number by the second source's conjugate", q31Product(true), [
      'ccmpy32r1 p,xp,p Mxu:09',
    ]),
    ...define('Multiply a complex row by a 2x2 matrix', exactMatrix(false), ['cmatmpy <xp,q,q Mu:04']),
    ...define("Multiply a complex row's conjugate by a 2x2 matrix", exactMatrix(true), [
      'ccmatmpy <xp,q,q Mu:05',
    ]),
    ...define('Multiply a complex Q15 row by a 2x2 matrix, rounding once', roundedMatrix(false), [
      'cmatmpyr1 <xp,q,p Mu:06',
    ]),
    ...define("Multiply a complex Q15 row's conjugate by a 2x2 matrix, rounding once", roundedMatrix(true), [
      'ccmatmpyr1 <xp,q,p Mu:07',
    ]),
    ...define('Multiply complex numbers by i', rotation(1), ['crot90 xr,r L1:09', 'dcrot90 xp,p L1:19']),
    ...define('Multiply complex numbers by -i', rotation(0), ['crot270 xr,r L1:0a', 'dcrot270 xp,p L1:1a']),
  ];
}
