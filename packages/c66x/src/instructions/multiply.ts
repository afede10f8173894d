import { saturateSigned, saturateSignedBig, shiftRight, shiftRightBig } from '@lanewise/numerics';
import {
  type I32,
  type I64,
  i16x8,
  i32,
  i32x4,
  i64,
  i64x2,
  shuffleLanes,
  type V128,
} from '@lanewise/toolkit/wasm';
import { CONTROL } from '../state.ts';
import type { Rule, Source, Translating } from './computation.ts';
import { define } from './define.ts';
import type { Form } from './form.ts';
import { clampLong, clampWrappedMaximum, eachLane, simd } from './rules.ts';

const product = eachLane((a, b) => a * b);
const wideProduct = eachLane((a, b) => BigInt(a) * BigInt(b));

/** A halfword: `s` or `u` for its sign, then `l` or `h` for its place. */
type Half = 'sl' | 'sh' | 'ul' | 'uh';

const laneOf = (half: Half): number => (half[1] === 'h' ? 1 : 0);
const typeOf = (half: Half): string => (half[0] === 's' ? 'i16' : 'u16');
const describe = (half: Half): string =>
  `${half[0] === 's' ? 'signed' : 'unsigned'} ${laneOf(half) ? 'high' : 'low'}`;

function halfOf({ word }: Source, half: Half): I32 {
  if (laneOf(half) === 1) return (half[0] === 's' ? i32.shrS : i32.shrU)(word, 16);
  return half[0] === 's' ? i32.extend16S(word) : i32.and(word, 0xffff);
}

function halfProduct(first: Half, second: Half, ...rows: string[]): Form[] {
  return define(
    `Multiply the ${describe(first)} halfword by the ${describe(second)} one`,
    {
      lanes: `${typeOf(first)} ${typeOf(second)} ${first[0] === 'u' && second[0] === 'u' ? 'u32' : 'i32'}`,
      delay: 1,
      compute: ([a, b]) => [a[laneOf(first)] * b[laneOf(second)]],
      translate: ([a, b]) => i32.mul(halfOf(a, first), halfOf(b, second)),
    },
    rows,
  );
}

function doubledHalfProduct(first: Half, second: Half, row: string): Form[] {
  return define(
    `Multiply the ${describe(first)} halfword by the ${describe(second)} one, and double with saturation`,
    {
      lanes: 'i16 i16 i32',
      delay: 1,
      setsSat: true,
      compute: ([a, b], status) => [saturateSigned(2 * a[laneOf(first)] * b[laneOf(second)], 32, status)],
      translate: ([a, b], translating) => {
        return clampLong(
          translating,
          i64.shl(i64.extendS(i32.mul(halfOf(a, first), halfOf(b, second))), 1),
          32,
        );
      },
    },
    [row],
  );
}

const halves = (): Form[] => [
  ...halfProduct('sl', 'sl', 'mpy     r,xr,r M:19', 'mpy c,xr,r M:18'),
  ...halfProduct('sl', 'ul', 'mpysu   r,xr,r M:1b', 'mpysu c,xr,r M:1e'),
  ...halfProduct('ul', 'sl', 'mpyus   r,xr,r M:1d'),
  ...halfProduct('ul', 'ul', 'mpyu    r,xr,r M:1f'),
  ...halfProduct('sh', 'sh', 'mpyh    r,xr,r M:01'),
  ...halfProduct('sh', 'uh', 'mpyhsu  r,xr,r M:03'),
  ...halfProduct('uh', 'sh', 'mpyhus  r,xr,r M:05'),
  ...halfProduct('uh', 'uh', 'mpyhu   r,xr,r M:07'),
  ...halfProduct('sh', 'sl', 'mpyhl   r,xr,r M:09'),
  ...halfProduct('sh', 'ul', 'mpyhslu r,xr,r M:0b'),
  ...halfProduct('uh', 'sl', 'mpyhuls r,xr,r M:0d'),
  ...halfProduct('uh', 'ul', 'mpyhlu  r,xr,r M:0f'),
  ...halfProduct('sl', 'sh', 'mpylh   r,xr,r M:11'),
  ...halfProduct('sl', 'uh', 'mpylshu r,xr,r M:13'),
  ...halfProduct('ul', 'sh', 'mpyluhs r,xr,r M:15'),
  ...halfProduct('ul', 'uh', 'mpylhu  r,xr,r M:17'),
  ...doubledHalfProduct('sl', 'sl', 'smpy   r,xr,r M:1a'),
  ...doubledHalfProduct('sh', 'sh', 'smpyh  r,xr,r M:02'),
  ...doubledHalfProduct('sh', 'sl', 'smpyhl r,xr,r M:0a'),
  ...doubledHalfProduct('sl', 'sh', 'smpylh r,xr,r M:12'),
];

const Q15_HALF = 0x4000;

function halfTimesWord(a: Source, b: Source, half: Half): I64 {
  return i64.mul(i64.extendS(halfOf(a, half)), b.long);
}

function roundedQ15(exact: I64): I64 {
  return i64.shrS(i64.add(exact, Q15_HALF), 15);
}

function halfByWord(half: Half, exactRow: string, roundedRow: string): Form[] {
  const summary = `Multiply the ${describe(half)} halfword by a word`;
  const exact = (a: readonly number[], word: number): number => a[laneOf(half)] * word;
  return [
    ...define(
      summary,
      {
        lanes: 'i16 i32 i64',
        delay: 3,
        compute: ([a, [b]]) => [exact(a, b)],
        translate: ([a, b]) => halfTimesWord(a, b, half),
      },
      [exactRow],
    ),
    ...define(
      `${summary}, and round off 15 bits`,
      {
        lanes: 'i16 i32 i32',
        delay: 3,
        compute: ([a, [b]]) => [shiftRight(exact(a, b), 15, 'half-up')],
        translate: ([a, b]) => roundedQ15(halfTimesWord(a, b, half)),
      },
      [roundedRow],
    ),
  ];
}

function wordProduct(lanes: string): Rule {
  return { lanes, compute: wideProduct, translate: ([a, b]) => i64.mul(a.long, b.long) };
}

/** Only -1 times -1 overflows, and it wraps to the lowest word, which no other product rounds to. */
function roundedQ31Products([a, b]: readonly Source[], translating: Translating): V128 {
  const [x, y] = [a, b].map(({ lanes }) => translating.t.let(lanes));
  const rounded = (exact: V128): V128 => i64x2.shrU(i64x2.add(exact, i64x2.splat(2 ** 30)), 31);
  const [low, high] = [i64x2.extmulLowS(x, y), i64x2.extmulHighS(x, y)].map(rounded);
  return clampWrappedMaximum(translating, shuffleLanes(4, low, high, [0, 2, 4, 6]));
}

const words = (): Form[] => [
  ...halfByWord('sl', 'mpyli r,xr,p Mx:15', 'mpylir r,xr,r Mx:0e'),
  ...halfByWord('sh', 'mpyhi r,xr,p Mx:14', 'mpyhir r,xr,r Mx:10'),
  ...define(
    'Multiply both halfwords by a word, and round off 15 bits with saturation',
    {
      lanes: 'i16 i32 i32',
      delay: 3,
      setsSat: true,
      compute: eachLane((half, word, status) =>
        saturateSigned(shiftRight(half * word, 15, 'half-up'), 32, status),
      ),
      translate([a, b], translating) {
        const [low, high] = (['sl', 'sh'] as const).map((half) =>
          clampLong(translating, roundedQ15(halfTimesWord(a, b, half)), 32),
        );
        return i64.or(i64.and(low, 0xffff_ffff), i64.shl(high, 32));
      },
    },
    ['mpy2ir r,xr,p Mxu:0f'],
  ),
  ...define('Multiply words, keeping the low word', { ...wordProduct('i32 i32 i32'), delay: 3 }, [
    'mpy32 r,xr,r M:10',
  ]),
  ...define('Multiply words', { ...wordProduct('i32 i32 i64'), delay: 3 }, ['mpy32 r,xr,p M:14']),
  ...define('Multiply a word by an unsigned one', { ...wordProduct('i32 u32 i64'), delay: 3 }, [
    'mpy32su r,xr,p M:16',
  ]),
  ...define('Multiply an unsigned word by a signed one', { ...wordProduct('u32 i32 i64'), delay: 3 }, [
    'mpy32us r,xr,p Mx:19',
  ]),
  ...define('Multiply unsigned words', { ...wordProduct('u32 u32 u64'), delay: 3 }, ['mpy32u r,xr,p Mx:18']),
  ...define(
    'Multiply words slowly, keeping the low word',
    { ...wordProduct('i32 i32 i32'), delay: 8, busy: 4 },
    ['mpyi r,xr,r M:04', 'mpyi c,xr,r M:06'],
  ),
  ...define(
    'Multiply words slowly',
    { ...wordProduct('i32 i32 i64'), delay: 9, lowWordFirst: true, busy: 4 },
    ['mpyid r,xr,p M:08', 'mpyid c,xr,p M:0c'],
  ),
  ...define(
    'Multiply four words, keeping the low words',
    { lanes: 'i32 i32 i32', delay: 3, compute: wideProduct, translate: simd(i32x4.mul) },
    ['qmpy32 q,q,q Mu:10'],
  ),
  ...define(
    'Multiply Q31 numbers with saturation',
    {
      lanes: 'i32 i32 i32',
      delay: 3,
      setsSat: true,
      compute: eachLane((a, b, status) =>
        saturateSignedBig(shiftRightBig(BigInt(a) * BigInt(b), 31, 'floor'), 32, status),
      ),
      translate: ([a, b], translating) => clampLong(translating, i64.shrS(i64.mul(a.long, b.long), 31), 32),
    },
    ['smpy32 r,xr,r Mxu:19'],
  ),
  ...define(
    'Multiply four Q31 numbers with rounding and saturation',
    {
      lanes: 'i32 i32 i32',
      delay: 3,
      setsSat: true,
      compute: eachLane((a, b, status) =>
        saturateSignedBig(shiftRightBig(BigInt(a) * BigInt(b), 31, 'half-up'), 32, status),
      ),
      translate: roundedQ31Products,
    },
    ['qsmpy32r1 q,q,q Mxu:1a'],
  ),
];

const packed = (): Form[] => [
  ...define(
    'Multiply halfwords',
    { lanes: 'i16 i16 i32', delay: 3, compute: product, translate: simd(i32x4.extmulLowS) },
    ['mpy2  r,xr,p Mx:00', 'dmpy2 p,xp,q Mxu:00'],
  ),
  ...define(
    'Multiply unsigned halfwords',
    { lanes: 'u16 u16 u32', delay: 3, compute: product, translate: simd(i32x4.extmulLowU) },
    ['mpyu2  r,xr,p Mx:08', 'dmpyu2 p,xp,q Mu:01'],
  ),
  ...define(
    'Multiply halfwords, and double with saturation',
    {
      lanes: 'i16 i16 i32',
      delay: 3,
      setsSat: true,
      compute: eachLane((a, b, status) => saturateSigned(2 * a * b, 32, status)),
      translate: ([a, b], translating) =>
        clampWrappedMaximum(translating, i32x4.shl(i32x4.extmulLowS(a.lanes, b.lanes), 1)),
    },
    ['smpy2 r,xr,p Mx:01', 'dsmpy2 p,xp,q Mxu:01'],
  ),
  ...define(
    'Multiply unsigned bytes',
    { lanes: 'u8 u8 u16', delay: 3, compute: product, translate: simd(i16x8.extmulLowU) },
    ['mpyu4  r,xr,p Mx:04', 'dmpyu4 p,xp,q Mxu:04'],
  ),
  ...define(
    'Multiply signed bytes by unsigned ones',
    {
      lanes: 'i8 u8 i16',
      delay: 3,
      compute: product,
      translate: simd((a, b) => i16x8.mul(i16x8.extendLowS(a), i16x8.extendLowU(b))),
    },
    ['mpysu4 r,xr,p Mx:05', 'dmpysu4 p,xp,q Mu:18'],
  ),
];

/** Carry-less a * b, where a bit that leaves the top of `width` bits brings in `polynomial`. */
function galoisProduct(a: number, b: number, bitsOfB: number, width: number, polynomial: number): number {
  let sum = 0;
  for (let bit = bitsOfB - 1; bit >= 0; bit--) {
    sum = (sum << 1) ^ ((sum >>> (width - 1)) & 1 ? polynomial : 0);
    if ((b >>> bit) & 1) sum ^= a;
  }
  return sum;
}

const galois = (): Form[] => [
  ...define(
    'Multiply a word by 9 bits in the Galois field of GPLYA or GPLYB',
    {
      lanes: 'u32 u32 u32',
      delay: 3,
      compute: eachLane((a, b, { registers, side }) =>
        galoisProduct(a, b, 9, 32, registers[CONTROL.gplya + side]),
      ),
    },
    ['gmpy r,xr,r Mxu:1f'],
  ),
  ...define(
    'Multiply a word by 9 bits with no carries',
    { lanes: 'u32 u32 u32', delay: 3, compute: eachLane((a, b) => galoisProduct(a, b, 9, 32, 0)) },
    ['xormpy r,xr,r Mxu:1b'],
  ),
  ...define(
    'Multiply bytes in the Galois field of GFPGFR',
    {
      lanes: 'u8 u8 u8',
      delay: 3,
      compute: eachLane((a, b, { registers }) => {
        const field = registers[CONTROL.gfpgfr];
        // A field of fewer than 8 bits lies at the top of each byte.
        const size = ((field >>> 24) & 7) + 1;
        return galoisProduct(a, b >>> (8 - size), size, 8, field & 0xff);
      }),
    },
    ['gmpy4 r,xr,r Mx:11'],
  ),
];

export function multiplyForms(): Form[] {
  return [...halves(), ...words(), ...packed(), ...galois()];
}
