import { saturateSigned, shiftRight } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import {
  type I32,
  type I64,
  i16x8,
  i32,
  i32x4,
  i64,
  i64x2,
  repeatedLanes,
  shuffleLanes,
  type V128,
} from '@lanewise/toolkit/wasm';
import type { Environment, Lanes, Rule, Source, Translating } from './computation.ts';
import { define, type Timing } from './define.ts';
import type { Form } from './form.ts';
import { clampLong, clampWrappedMaximum, narrowEach, narrowWords, simd, sumOfProducts } from './rules.ts';

const exactDot: Rule['compute'] = ([a, b], { bits }) => {
  const sum = sumOfProducts(a, b);
  observer.active?.sum(sum, { bits, signed: true });
  return [sum];
};

/** The products of the first four halfwords, each of which fits in a signed word. */
function products(a: V128, b: V128, isUnsigned: boolean): V128 {
  return isUnsigned ? i32x4.mul(i32x4.extendLowS(a), i32x4.extendLowU(b)) : i32x4.extmulLowS(a, b);
}

function total({ t }: Translating, words: V128): I64 {
  const lanes = t.let(words);
  const pairs = t.let(i64x2.add(i64x2.extendLowS(lanes), i64x2.extendHighS(lanes)));
  return i64.add(i64x2.extract(pairs, 0), i64x2.extract(pairs, 1));
}

function exactHalves(type: 'i16' | 'u16'): Rule & Timing {
  return {
    lanes: `i16 ${type} i64`,
    delay: 3,
    compute: exactDot,
    translate: ([a, b], translating) => total(translating, products(a.lanes, b.lanes, type === 'u16')),
  };
}

/** Each word of the result is the dot product of four halfwords. */
function saturatedHalves(type: 'i16' | 'u16'): Rule & Timing {
  const upper = (lanes: V128): V128 => shuffleLanes(8, lanes, lanes, [1, 1]);
  return {
    lanes: `i16 ${type} i32`,
    delay: 3,
    setsSat: true,
    compute: ([a, b], status) =>
      narrowEach([0, 4], status, (at) =>
        saturateSigned(sumOfProducts(a.slice(at, at + 4), b.slice(at)), 32, status),
      ),
    translate([{ lanes: a }, { lanes: b }], translating) {
      const word = (x: V128, y: V128): I64 =>
        clampLong(translating, total(translating, products(x, y, type === 'u16')), 32);
      const low = word(a, b);
      if (translating.resultWords === 1) return low;
      return i64.or(i64.and(low, 0xffff_ffff), i64.shl(word(upper(a), upper(b)), 32));
    },
  };
}

/** The high product plus or minus the low one, of signed and unsigned halfwords, rounded to its high half. */
function roundedDot(lowSign: 1 | -1): Rule & Timing {
  return {
    lanes: 'i16 u16 i32',
    delay: 3,
    compute: ([a, b]) => [shiftRight(a[1] * b[1] + lowSign * a[0] * b[0], 16, 'half-up')],
    translate([a, b], { t }) {
      const both = t.let(i64x2.extendLowS(products(a.lanes, b.lanes, true)));
      const exact = i64.add(i64x2.extract(both, 1), i64.mul(i64x2.extract(both, 0), lowSign));
      return i64.shrS(i64.add(exact, 0x8000), 16);
    },
  };
}

function byteDot(type: 'i8' | 'u8'): Rule & Timing {
  return {
    lanes: `${type} u8 ${type === 'i8' ? 'i32' : 'u32'}`,
    delay: 3,
    compute: exactDot,
    translate([a, b], { t }): I32 {
      const extend = type === 'i8' ? i16x8.extendLowS : i16x8.extendLowU;
      const pairs = t.let(i32x4.dot(extend(a.lanes), i16x8.extendLowU(b.lanes)));
      return i32.add(i32x4.extract(pairs, 0), i32x4.extract(pairs, 1));
    },
  };
}

/** Two neighbouring outputs of a two-tap filter, from sample `first` on. */
function slidingDots([samples, taps]: readonly Lanes[], first: number): number[] {
  return [first, first + 1].map((at) => sumOfProducts(taps, samples.slice(at)));
}

function translatedSlidingDots([samples, taps]: readonly Source[], first: number): V128 {
  const windows = shuffleLanes(2, samples.lanes, samples.lanes, [
    first,
    first + 1,
    first + 1,
    first + 2,
    7,
    7,
    7,
    7,
  ]);
  return i32x4.dot(windows, i32x4.splat(taps.word));
}

function sliding(first: number): Rule & Timing {
  return {
    lanes: 'i16 i16 i32',
    delay: 3,
    setsSat: true,
    compute: (sources, status) =>
      narrowEach(slidingDots(sources, first), status, (sum) => saturateSigned(sum, 32, status)),
    translate: (sources, translating) =>
      clampWrappedMaximum(translating, translatedSlidingDots(sources, first)),
  };
}

export function roundToHalf(sum: number, dropped: number, status: Environment): number {
  return saturateSigned(shiftRight(sum, dropped, 'half-up'), 16, status);
}

/** Rounds sums of two products. Less the rounding constant, each fits in a word, even one that wrapped. */
export function roundedSums(sums: V128, dropped: number): V128 {
  const lowered = i32x4.sub(sums, repeatedLanes(32, 2 ** (dropped - 1)));
  return i32x4.add(i32x4.shrS(lowered, dropped), repeatedLanes(32, 1));
}

function roundedSliding(first: number): Rule & Timing {
  return {
    lanes: 'i16 i16 i16',
    delay: 3,
    setsSat: true,
    compute: (sources, status) =>
      narrowEach(slidingDots(sources, first), status, (sum) => roundToHalf(sum, 16, status)),
    translate: (sources, translating) =>
      narrowWords(translating, roundedSums(translatedSlidingDots(sources, first), 16)),
  };
}

export function dotProductForms(): Form[] {
  return [
    ...define(
      'Dot product of halfwords',
      { lanes: 'i16 i16 i32', delay: 3, compute: exactDot, translate: simd(i32x4.dot) },
      ['dotp2 r,xr,r Mx:0c'],
    ),
    ...define('Dot product of halfwords, in 64 bits', exactHalves('i16'), [
      'dotp2 r,xr,p Mx:0b',
      'dotp4h p,xp,p Mxu:07',
    ]),
    ...define('Dot product of signed and unsigned halfwords, in 64 bits', exactHalves('u16'), [
      'dotpsu4h p,xp,p Mxu:02',
    ]),
    ...define('Dot products of four halfwords, with saturation', saturatedHalves('i16'), [
      'dotp4h p,xp,r Mxu:06',
      'ddotp4h q,q,p Mu:08',
    ]),
    ...define('Dot products of four signed and unsigned halfwords, with saturation', saturatedHalves('u16'), [
      'dotpsu4h  p,xp,r Mxu:05',
      'ddotpsu4h q,q,p  Mu:09',
    ]),
    ...define(
      'The product of the high halfwords less that of the low ones',
      {
        lanes: 'i16 i16 i32',
        delay: 3,
        compute: ([a, b]) => [a[1] * b[1] - a[0] * b[0]],
        translate([a, b], { t }) {
          const both = t.let(products(a.lanes, b.lanes, false));
          return i32.sub(i32x4.extract(both, 1), i32x4.extract(both, 0));
        },
      },
      ['dotpn2 r,xr,r Mx:09'],
    ),
    ...define('Dot product of signed and unsigned halfwords, rounded to its high half', roundedDot(1), [
      'dotprsu2 r,xr,r Mx:0d',
    ]),
    ...define('DOTPN2 of signed and unsigned halfwords, rounded to its high half', roundedDot(-1), [
      'dotpnrsu2 r,xr,r Mx:07',
    ]),
    ...define('Dot product of unsigned bytes', byteDot('u8'), ['dotpu4 r,xr,r Mx:06']),
    ...define('Dot product of signed and unsigned bytes', byteDot('i8'), ['dotpsu4 r,xr,r Mx:02']),
    ...define(
      'Dot products of two halfwords with each pair of signed bytes',
      {
        lanes: 'i16 i8 i32',
        delay: 3,
        compute: ([a, b]) => [sumOfProducts(a, b), sumOfProducts(a, b.slice(2))],
        translate: ([a, b]) => i32x4.dot(i32x4.splat(a.word), i16x8.extendLowS(b.lanes)),
      },
      ['ddotp4 r,xr,p Mxu:18'],
    ),
    ...define('Two sliding dot products of the low three halfwords', sliding(0), ['ddotpl2 p,xr,p Mxu:16']),
    ...define('Two sliding dot products of the high three halfwords', sliding(1), ['ddotph2 p,xr,p Mxu:17']),
    ...define('DDOTPL2, rounded to halfwords', roundedSliding(0), ['ddotpl2r p,xr,r Mxu:14']),
    ...define('DDOTPH2, rounded to halfwords', roundedSliding(1), ['ddotph2r p,xr,r Mxu:15']),
  ];
}
