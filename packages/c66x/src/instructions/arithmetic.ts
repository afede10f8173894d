import { countLeadingSignBitsBig, saturateSigned, saturateUnsigned, shiftRight } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import {
  i8x16,
  i16x8,
  i32,
  i32x4,
  i64,
  repeatedLanes,
  select,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import { LONG_BITS, type Rule, type Source, type Translating } from './computation.ts';
import { define } from './define.ts';
import type { Form } from './form.ts';
import { atEitherWidth, clampLong, clampWords, eachLane, simd } from './rules.ts';

const WORDS = 'i32 i32 i32';
const UNSIGNED_WORDS = 'u32 u32 u32';
const HALVES = 'i16 i16 i16';
const BYTES = 'u8 u8 u8';

const sum = eachLane((a, b) => a + b);
const difference = eachLane((a, b) => a - b);
const saturatedSum = eachLane((a, b, status) => saturateSigned(a + b, status.bits, status));
const saturatedDifference = eachLane((a, b, status) => saturateSigned(a - b, status.bits, status));
const magnitude = eachLane((a, _, { bits }) => saturateSigned(Math.abs(a), bits));
const roundedMean = eachLane((a, b) => shiftRight(a + b, 1, 'half-up'));
const truncatedMean = eachLane((a, b) => shiftRight(a + b, 1, 'floor'));

/** A 40-bit sum is an accumulator. One of 32 bits may as well be an address or a counter, so its wraps go unreported. */
function accumulating(compute: Rule['compute'], signed: boolean): Rule['compute'] {
  return (sources, environment) => {
    const results = compute(sources, environment);
    if (environment.bits === LONG_BITS) observer.active?.sum(results[0], { bits: LONG_BITS, signed });
    return results;
  };
}

const ADD = { compute: accumulating(sum, true), translate: atEitherWidth((ops, a, b) => ops.add(a, b)) };
const SUBTRACT = {
  compute: accumulating(difference, true),
  translate: atEitherWidth((ops, a, b) => ops.sub(a, b)),
};

function saturating(operation: 'add' | 'sub'): Rule['translate'] {
  return ([a, b], translating) => {
    const { isLong, resultWords } = translating;
    if (!isLong && resultWords > 1) return saturatingWords(operation, a, b, translating);
    return clampLong(translating, i64[operation](a.long, b.long), isLong ? LONG_BITS : 32);
  };
}

/** A sum overflows when its sign differs from that of both terms. */
function saturatingWords(operation: 'add' | 'sub', a: Source, b: Source, translating: Translating): V128 {
  const wrapped = translating.t.let(i32x4[operation](a.lanes, b.lanes));
  const term = operation === 'add' ? b.lanes : v128.not(b.lanes);
  const overflows = i32x4.shrS(v128.and(v128.xor(wrapped, a.lanes), v128.xor(wrapped, term)), 31);
  return clampWords(translating, wrapped, overflows, a.lanes);
}

/** The even register gets the difference, and the odd one the sum. */
function both(low: Rule['compute'], high: Rule['compute']): Rule['compute'] {
  return (sources, environment) => [...low(sources, environment), ...high(sources, environment)];
}

function wordsSideBySide(
  low: (a: V128, b: V128) => V128,
  high: (a: V128, b: V128) => V128,
): Rule['translate'] {
  return simd((a, b) => i32x4.replace(low(a, b), 1, i32x4.extract(high(a, b), 0)));
}

const addition = (): Form[] => [
  ...define('Add', { lanes: WORDS, ...ADD }, [
    'add <r,r,r   D:10',
    'add <r,u,r   D:12',
    'add r,xr,r   L:03 S:07 Dx:a',
    'add c,xr,r   L:02 S:06',
    'add <xr,c,r  Dx:b',
    'add r,xr,l   L:23',
    'add xr,l,l   L:21',
    'add c,xl,l   L:20',
  ]),
  ...define('Add unsigned', { lanes: UNSIGNED_WORDS, ...ADD, compute: accumulating(sum, false) }, [
    'addu r,xr,l L:2b',
    'addu xr,l,l L:29',
  ]),
  ...define('Add two words', { lanes: WORDS, compute: sum, translate: simd(i32x4.add) }, [
    'dadd p,xp,p Lu:03 Su:07',
    'dadd c,xp,p L:22 S:21',
  ]),
  ...define('Add halfwords', { lanes: HALVES, compute: sum, translate: simd(i16x8.add) }, [
    'add2  r,xr,r L:05 S:01 Dx:4',
    'dadd2 p,xp,p Lu:05 Su:01',
  ]),
  ...define('Add bytes', { lanes: 'i8 i8 i8', compute: sum, translate: simd(i8x16.add) }, [
    'add4 r,xr,r L:65',
  ]),
  ...define(
    'Add with saturation',
    { lanes: WORDS, setsSat: true, compute: saturatedSum, translate: saturating('add') },
    [
      'sadd  r,xr,r L:13 S:20',
      'sadd  c,xr,r L:12',
      'sadd  xr,l,l L:31',
      'sadd  c,xl,l L:30',
      'dsadd p,xp,p Lu:13 Su:20',
    ],
  ),
  ...define(
    'Add halfwords with saturation',
    { lanes: HALVES, compute: saturatedSum, translate: simd(i16x8.addSatS) },
    ['sadd2  r,xr,r Sx:0', 'dsadd2 p,xp,p Lu:14 Sxu:0'],
  ),
  ...define(
    'Add signed halfwords to unsigned ones, with saturation',
    {
      lanes: 'u16 i16 u16',
      compute: eachLane((a, b) => saturateUnsigned(a + b, 16)),
      translate: simd((a, b) => flipSigns(i16x8.addSatS(flipSigns(a), b))),
    },
    ['saddus2 r,xr,r Sx:1'],
  ),
  ...define(
    'Add unsigned bytes with saturation',
    { lanes: BYTES, compute: eachLane((a, b) => saturateUnsigned(a + b, 8)), translate: simd(i8x16.addSatU) },
    ['saddu4 r,xr,r Sx:3'],
  ),
];

const subtraction = (): Form[] => [
  ...define('Subtract', { lanes: WORDS, ...SUBTRACT }, [
    'sub <r,r,r   D:11',
    'sub <r,u,r   D:13',
    'sub r,xr,r   L:07 S:17 Dx:c',
    'sub xr,r,r   L:17',
    'sub <xr,r,r  Sx:5',
    'sub c,xr,r   L:06 S:16',
    'sub r,xr,l   L:27',
    'sub xr,r,l   L:37',
    'sub c,xl,l   L:24',
  ]),
  ...define('Subtract unsigned', { lanes: UNSIGNED_WORDS, ...SUBTRACT }, [
    'subu r,xr,l L:2f',
    'subu xr,r,l L:3f',
  ]),
  ...define('Subtract two words', { lanes: WORDS, compute: difference, translate: simd(i32x4.sub) }, [
    'dsub p,xp,p Lu:07 Su:17',
  ]),
  ...define('Subtract halfwords', { lanes: HALVES, compute: difference, translate: simd(i16x8.sub) }, [
    'sub2  r,xr,r L:04 S:11 Dx:5',
    'dsub2 p,xp,p Lu:04 Su:11',
  ]),
  ...define('Subtract bytes', { lanes: 'i8 i8 i8', compute: difference, translate: simd(i8x16.sub) }, [
    'sub4 r,xr,r L:66',
  ]),
  ...define(
    'Subtract with saturation',
    { lanes: WORDS, setsSat: true, compute: saturatedDifference, translate: saturating('sub') },
    [
      'ssub  r,xr,r L:0f',
      'ssub  xr,r,r L:1f',
      'ssub  c,xr,r L:0e',
      'ssub  c,xl,l L:2c',
      'dssub p,xp,p Lu:67',
    ],
  ),
  ...define(
    'Subtract halfwords with saturation',
    { lanes: HALVES, compute: saturatedDifference, translate: simd(i16x8.subSatS) },
    ['ssub2  r,xr,r L:64', 'dssub2 p,xp,p Lu:64'],
  ),
  ...define(
    'Absolute differences of unsigned bytes',
    {
      lanes: BYTES,
      compute: eachLane((a, b) => Math.abs(a - b)),
      translate: simd((a, b) => v128.or(i8x16.subSatU(a, b), i8x16.subSatU(b, a))),
    },
    ['subabs4 r,xr,r L:5a'],
  ),
  ...define(
    'One step of division: subtract if possible, and shift in whether it was',
    {
      lanes: UNSIGNED_WORDS,
      compute: eachLane((a, b) => (a >= b ? 2 * (a - b) + 1 : 2 * a)),
      translate: ([{ word: a }, { word: b }]) =>
        select(i32.geU(a, b), i32.add(i32.shl(i32.sub(a, b), 1), 1), i32.shl(a, 1)),
    },
    ['subc r,xr,r L:4b'],
  ),
  ...define(
    'Sum and difference',
    { lanes: WORDS, compute: both(difference, sum), translate: wordsSideBySide(i32x4.sub, i32x4.add) },
    ['addsub r,xr,p Lu:0c'],
  ),
  ...define(
    'Sums and differences of halfwords',
    { lanes: HALVES, compute: both(difference, sum), translate: wordsSideBySide(i16x8.sub, i16x8.add) },
    ['addsub2 r,xr,p Lu:0d'],
  ),
  ...define(
    'Sum and difference with saturation',
    { lanes: WORDS, setsSat: true, compute: both(saturatedDifference, saturatedSum) },
    ['saddsub r,xr,p Lu:0e'],
  ),
  ...define(
    'Sums and differences of halfwords with saturation',
    {
      lanes: HALVES,
      compute: both(saturatedDifference, saturatedSum),
      translate: wordsSideBySide(i16x8.subSatS, i16x8.addSatS),
    },
    ['saddsub2 r,xr,p Lu:0f'],
  ),
];

const magnitudes = (): Form[] => [
  ...define(
    'Absolute value with saturation',
    {
      lanes: 'i32 i32',
      compute: magnitude,
      translate: ([{ long: a }], translating) => {
        return clampLong(
          translating,
          select(i64.ltS(a, 0), i64.sub(0, a), a),
          translating.isLong ? LONG_BITS : 32,
        );
      },
    },
    ['abs xr,r L1:00', 'abs xl,l L:38'],
  ),
  ...define(
    'Absolute values of halfwords with saturation',
    { lanes: 'i16 i16', compute: magnitude, translate: simd((a) => i16x8.maxS(a, negated(a))) },
    ['abs2 xr,r L1:04'],
  ),
  ...define(
    "Negate, with saturation, the second source's halfwords where the first's are negative",
    {
      lanes: HALVES,
      compute: eachLane((sign, value) => saturateSigned(sign < 0 ? -value : value, 16)),
      translate: simd((signs, values) => v128.bitselect(negated(values), values, i16x8.shrS(signs, 15))),
    },
    ['dapys2 p,xp,p Lu:38'],
  ),
  ...define(
    'Saturate a 40-bit value to a word',
    {
      lanes: 'i32 i32',
      setsSat: true,
      compute: eachLane((a, _, status) => saturateSigned(a, 32, status)),
      translate: ([a], translating) => clampLong(translating, a.long, 32),
    },
    ['sat xl,r L:40'],
  ),
  ...[32, LONG_BITS].flatMap((bits) =>
    define(
      'Count the redundant sign bits',
      {
        lanes: 'i32 u32',
        compute: eachLane((a) => countLeadingSignBitsBig(BigInt(a), bits)),
        translate: ([{ long: a }]) => i64.sub(i64.clz(i64.xor(a, i64.shrS(a, 63))), 64 - bits + 1),
      },
      [bits === 32 ? 'norm xr,r L:63' : 'norm xl,r L:60'],
    ),
  ),
];

const extremes = (): Form[] => [
  ...define(
    'Maximum of halfwords',
    { lanes: HALVES, compute: eachLane((a, b) => Math.max(a, b)), translate: simd(i16x8.maxS) },
    ['max2  r,xr,r L:42 Sx:d', 'dmax2 p,xp,p Lu:42'],
  ),
  ...define(
    'Minimum of halfwords',
    { lanes: HALVES, compute: eachLane((a, b) => Math.min(a, b)), translate: simd(i16x8.minS) },
    ['min2  r,xr,r L:41 Sx:c', 'dmin2 p,xp,p Lu:41'],
  ),
  ...define(
    'Maximum of unsigned bytes',
    { lanes: BYTES, compute: eachLane((a, b) => Math.max(a, b)), translate: simd(i8x16.maxU) },
    ['maxu4  r,xr,r L:43', 'dmaxu4 p,xp,p Lu:43'],
  ),
  ...define(
    'Minimum of unsigned bytes',
    { lanes: BYTES, compute: eachLane((a, b) => Math.min(a, b)), translate: simd(i8x16.minU) },
    ['minu4  r,xr,r L:48', 'dminu4 p,xp,p Lu:48'],
  ),
];

const averages = (): Form[] => [
  ...define(
    'Rounded averages of halfwords',
    {
      lanes: HALVES,
      delay: 1,
      compute: roundedMean,
      translate: simd((a, b) => i16x8.sub(v128.or(a, b), i16x8.shrS(v128.xor(a, b), 1))),
    },
    ['avg2 r,xr,r Mx:13', 'davg2 p,xp,p Mxu:13'],
  ),
  ...define(
    'Rounded averages of unsigned bytes',
    { lanes: BYTES, delay: 1, compute: roundedMean, translate: simd(i8x16.avgrU) },
    ['avgu4  r,xr,r Mx:12', 'davgu4 p,xp,p Mxu:12'],
  ),
  ...define(
    'Averages of halfwords, not rounded',
    {
      lanes: HALVES,
      delay: 1,
      compute: truncatedMean,
      translate: simd((a, b) => i16x8.add(v128.and(a, b), i16x8.shrS(v128.xor(a, b), 1))),
    },
    ['davgnr2 p,xp,p Mxu:11'],
  ),
  ...define(
    'Averages of unsigned bytes, not rounded',
    {
      lanes: BYTES,
      delay: 1,
      compute: truncatedMean,
      translate: simd((a, b) => i8x16.add(v128.and(a, b), i8x16.shrU(v128.xor(a, b), 1))),
    },
    ['davgnru4 p,xp,p Mxu:10'],
  ),
];

function flipSigns(halves: V128): V128 {
  return v128.xor(halves, repeatedLanes(16, 0x8000));
}

export function negated(halves: V128): V128 {
  return i16x8.subSatS(v128.const(0n), halves);
}

export function arithmeticForms(): Form[] {
  return [...addition(), ...subtraction(), ...magnitudes(), ...extremes(), ...averages()];
}
