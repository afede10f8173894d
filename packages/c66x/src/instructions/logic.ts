import { countLeadingZeros, populationCount, reverseBits } from '@lanewise/numerics';
import { tabulate } from '@lanewise/toolkit/isa';
import { type I32, i8x16, i16x8, i32, repeatedLanes, select, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { Rule } from './computation.ts';
import { define } from './define.ts';
import type { Form } from './form.ts';
import { atEitherWidth, eachLane, simd } from './rules.ts';

const WORDS = 'u32 u32 u32';

function bitwise(
  rule: (a: number, b: number) => number,
  word: (a: I32, b: I32) => I32,
  pair: (a: V128, b: V128) => V128,
): Rule {
  return {
    lanes: WORDS,
    compute: eachLane(rule),
    translate: ([a, b], { resultWords }) =>
      resultWords === 1 ? word(a.word, b.word) : pair(a.lanes, b.lanes),
  };
}

function logical(rule: (a: boolean, b: boolean) => boolean, translate: (a: I32, b: I32) => I32): Rule {
  return {
    lanes: 'i32 i32 i32',
    compute: eachLane((a, b) => Number(rule(a !== 0, b !== 0))),
    translate: ([a, b]) => translate(i32.ne(a.word, 0), i32.ne(b.word, 0)),
  };
}

const booleans = (): Form[] => [
  ...define(
    'Bitwise AND',
    bitwise((a, b) => a & b, i32.and, v128.and),
    ['and r,xr,r L:7b S:1f Dx:6', 'and c,xr,r L:7a S:1e Dx:7', 'and p,xp,p Lu:7b Su:1f'],
  ),
  ...define(
    'Bitwise AND with the second source inverted',
    bitwise(
      (a, b) => a & ~b,
      (a, b) => i32.and(a, i32.xor(b, -1)),
      v128.andNot,
    ),
    ['andn r,xr,r L:7c Sx:6 Dx:0', 'andn p,xp,p Lu:7c Sxu:6'],
  ),
  ...define(
    'Bitwise OR',
    bitwise((a, b) => a | b, i32.or, v128.or),
    ['or r,xr,r L:7f S:1b Dx:2', 'or c,xr,r L:7e S:1a Dx:3', 'or p,xp,p Lu:7f Su:1b'],
  ),
  ...define(
    'Bitwise exclusive OR',
    bitwise((a, b) => a ^ b, i32.xor, v128.xor),
    [
      'xor r,xr,r L:6f S:0b Dx:e',
      'xor c,xr,r L:6e S:0a Dx:f',
      'xor p,xp,p Lu:6f Su:0b',
      'xor c,xp,p Lu:6e Su:0a',
    ],
  ),
  ...define(
    '1 if both are non-zero',
    logical((a, b) => a && b, i32.and),
    ['land r,xr,r L:78'],
  ),
  ...define(
    '1 if only the first is non-zero',
    logical((a, b) => a && !b, i32.gtU),
    ['landn r,xr,r L:79'],
  ),
  ...define(
    '1 if either is non-zero',
    logical((a, b) => a || b, i32.or),
    ['lor r,xr,r L:7d'],
  ),
];

type Relation = (a: number, b: number) => boolean;
const equal: Relation = (a, b) => a === b;
const greater: Relation = (a, b) => a > b;
const less: Relation = (a, b) => a < b;

/** The four forms of a comparison have neighbouring opfields. */
function comparison(
  mnemonic: string,
  opfield: number,
  holds: Relation,
  operator: 'eq' | 'gtS' | 'ltS' | 'gtU' | 'ltU',
): Form[] {
  const isUnsigned = operator.endsWith('U');
  const constant = isUnsigned ? 'u' : 'c';
  const operandLists = [`${constant},xl,r`, 'xr,l,r', `${constant},xr,r`, 'r,xr,r'];
  return define(
    `1 if the first is ${operator === 'eq' ? 'equal to' : holds === greater ? 'greater than' : 'less than'} the second${isUnsigned ? ', unsigned' : ''}`,
    {
      lanes: isUnsigned ? WORDS : 'i32 i32 u32',
      compute: eachLane((a, b) => Number(holds(a, b))),
      translate: atEitherWidth((ops, a, b) => ops[operator](a, b)),
    },
    operandLists
      .map((operands, index) => `${mnemonic} ${operands} L:${(opfield + index).toString(16)}`)
      .reverse(),
  );
}

/** One bit for each lane. */
function laneComparison(
  type: 'i16' | 'u8',
  holds: Relation,
  mask: (a: V128, b: V128) => I32,
  words: number,
): Rule {
  const count = words * (type === 'i16' ? 2 : 4);
  return {
    lanes: `${type} ${type} u32`,
    compute: ([a, b]) => [
      a.reduce((bits, lane, index) => bits | (Number(holds(lane, b[index])) << index), 0),
    ],
    translate: ([a, b]) => i32.and(mask(a.lanes, b.lanes), 2 ** count - 1),
  };
}

function laneComparisons(
  summary: string,
  mnemonic: string,
  opfield: string,
  type: 'i16' | 'u8',
  holds: Relation,
  compare: (a: V128, b: V128) => V128,
): Form[] {
  const mask = (a: V128, b: V128): I32 => (type === 'i16' ? i16x8 : i8x16).bitmask(compare(a, b));
  return [
    ...define(summary, laneComparison(type, holds, mask, 1), [`${mnemonic} r,xr,r S:${opfield}`]),
    ...define(summary, laneComparison(type, holds, mask, 2), [`d${mnemonic} p,xp,r Su:${opfield}`]),
  ];
}

const comparisons = (): Form[] => [
  ...comparison('cmpeq', 0x50, equal, 'eq'),
  ...comparison('cmpgt', 0x44, greater, 'gtS'),
  ...comparison('cmplt', 0x54, less, 'ltS'),
  ...comparison('cmpgtu', 0x4c, greater, 'gtU'),
  ...comparison('cmpltu', 0x5c, less, 'ltU'),
  ...laneComparisons('A bit for each halfword that is equal', 'cmpeq2', '1d', 'i16', equal, i16x8.eq),
  ...laneComparisons('A bit for each byte that is equal', 'cmpeq4', '1c', 'u8', equal, i8x16.eq),
  ...laneComparisons('A bit for each halfword that is greater', 'cmpgt2', '14', 'i16', greater, i16x8.gtS),
  ...laneComparisons(
    'A bit for each unsigned byte that is greater',
    'cmpgtu4',
    '15',
    'u8',
    greater,
    i8x16.gtU,
  ),
];

/** A field instruction takes two constants, or a register that has them in bits 9:5 and 4:0. */
function fieldForms(
  summary: string,
  [mnemonic, withConstants, withRegister]: readonly string[],
  type: 'i32' | 'u32',
  rule: (value: number, csta: number, cstb: number) => number,
  translate: (value: I32, csta: I32, cstb: I32) => I32,
): Form[] {
  return [
    ...define(
      summary,
      {
        lanes: `${type} u32 u32 ${type}`,
        compute: ([[value], [csta], [cstb]]) => [rule(value, csta & 31, cstb & 31)],
        translate: ([value, csta, cstb]) => translate(value.word, csta.word, cstb.word),
      },
      [`${mnemonic} r,u,u,r ${withConstants}`],
    ),
    ...define(
      summary,
      {
        lanes: `${type} u32 ${type}`,
        compute: ([[value], [both]]) => [rule(value, (both >>> 5) & 31, both & 31)],
        // WebAssembly's shifts use only five bits of their counts.
        translate: ([value, both]) => translate(value.word, i32.shrU(both.word, 5), both.word),
      },
      [`${mnemonic} <xr,r,r ${withRegister}`],
    ),
  ];
}

const bitsBetween = (low: number, high: number): number => (-1 << low) & (-1 >>> (31 - high));
const translatedBits = (low: I32, high: I32): I32 =>
  i32.and(i32.shl(-1, low), i32.shrU(-1, i32.sub(31, high)));

const fields = (): Form[] => [
  ...fieldForms(
    'Shift left by csta, then right by cstb with the sign',
    ['ext', 'Sfield:1', 'S:2f'],
    'i32',
    (value, left, right) => (value << left) >> right,
    (value, left, right) => i32.shrS(i32.shl(value, left), right),
  ),
  ...fieldForms(
    'Shift left by csta, then right by cstb with zeros',
    ['extu', 'Sfield:0', 'S:2b'],
    'u32',
    (value, left, right) => (value << left) >>> right,
    (value, left, right) => i32.shrU(i32.shl(value, left), right),
  ),
  ...fieldForms(
    'Set bits csta to cstb',
    ['set', 'Sfield:2', 'S:3b'],
    'u32',
    (value, low, high) => value | bitsBetween(low, high),
    (value, low, high) => i32.or(value, translatedBits(low, high)),
  ),
  ...fieldForms(
    'Clear bits csta to cstb',
    ['clr', 'Sfield:3', 'S:3f'],
    'u32',
    (value, low, high) => value & ~bitsBetween(low, high),
    (value, low, high) => i32.and(value, i32.xor(translatedBits(low, high), -1)),
  ),
];

/** The number whose bit `i` is `bitAt(i)`. */
function fromBits(count: number, bitAt: (position: number) => number): number {
  let value = 0;
  for (let position = count - 1; position >= 0; position--) value = 2 * value + (bitAt(position) & 1);
  return value;
}

function expansion(bits: 8 | 16): Rule {
  const count = 64 / bits;
  const ops = bits === 8 ? i8x16 : i16x8;
  const oneBitEach = tabulate(count, (lane) => 1n << BigInt(lane * bits + lane));
  return {
    lanes: `u32 u${bits}`,
    compute: ([[mask]]) => tabulate(count, (lane) => -((mask >>> lane) & 1)),
    translate: ([{ word }]) => {
      const chosen = v128.and(ops.splat(word), v128.const(oneBitEach.reduce((all, bit) => all | bit)));
      return ops.ne(chosen, repeatedLanes(bits, 0));
    },
  };
}

const bits = (): Form[] => [
  ...define(
    'Count the bits above the highest that equals bit 0 of the first source',
    {
      lanes: WORDS,
      compute: eachLane((wanted, value) => countLeadingZeros((wanted & 1 ? value : ~value) >>> 0, 32)),
      translate: ([wanted, { word }]) => i32.clz(select(i32.and(wanted.word, 1), word, i32.xor(word, -1))),
    },
    ['lmbd r,xr,r L:6b', 'lmbd c,xr,r L:6a'],
  ),
  ...define(
    'Count the ones in each byte',
    {
      lanes: 'u8 u8',
      delay: 1,
      compute: eachLane((a) => populationCount(a, 8)),
      translate: simd((a) => i8x16.popcnt(a)),
    },
    ['bitc4 xr,r M1:1e'],
  ),
  ...define(
    'Reverse the bits',
    { lanes: 'u32 u32', delay: 1, compute: eachLane((a) => reverseBits(a, 32)) },
    ['bitr xr,r M1:1f'],
  ),
  ...define(
    'Gather the even bits in the low half, and the odd bits in the high half',
    {
      lanes: 'u32 u16',
      delay: 1,
      compute: ([[a]]) => [0, 1].map((half) => fromBits(16, (bit) => a >>> (2 * bit + half))),
    },
    ['deal xr,r M1:1d'],
  ),
  ...define(
    'Interleave the bits of the two halves',
    {
      lanes: 'u16 u32',
      delay: 1,
      compute: ([halves]) => [fromBits(32, (bit) => halves[bit % 2] >>> (bit >> 1))],
    },
    ['shfl xr,r M1:1c'],
  ),
  ...define(
    "Interleave the bits of the first source's halves and the second's low half",
    {
      lanes: 'u16 u16 u64',
      compute: ([a, b]) => [fromBits(48, (bit) => [b[0], ...a][bit % 3] >>> Math.floor(bit / 3))],
    },
    ['shfl3 r,xr,p Lu:36'],
  ),
  ...define('Expand bits to halfword masks', { ...expansion(16), delay: 1 }, [
    'xpnd2 xr,r M1:19',
    'dxpnd2 xr,p M1:11',
  ]),
  ...define('Expand bits to byte masks', { ...expansion(8), delay: 1 }, [
    'xpnd4 xr,r M1:18',
    'dxpnd4 xr,p M1:10',
  ]),
];

export function logicForms(): Form[] {
  return [...booleans(), ...comparisons(), ...fields(), ...bits()];
}
