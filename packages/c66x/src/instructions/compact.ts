// The 16-bit instructions. Each stands for a 32-bit one, and what it means depends on its packet's header.

import { Pattern } from '@lanewise/toolkit/internal';
import type { Fields } from '@lanewise/toolkit/isa';
import { a, b, SIDE_REGISTERS, type Side, STACK_POINTER } from '../state.ts';
import { type Spelling, spellingsOf } from './aliases.ts';
import type { Decoded } from './form.ts';
import { fitForm, formsOf, type Location } from './index.ts';
import {
  type Address,
  type Constant,
  constant,
  type Predicate,
  type Registers,
  registers,
  type UnitKind,
} from './operands.ts';

/** The bits of a header that change what compact instructions mean. */
export interface Expansion {
  /** RS: 3-bit register fields name registers 16 to 23. */
  readonly highRegisters: boolean;
  /** DSZ. */
  readonly sizes: number;
  /** BR. */
  readonly branches: boolean;
  /** SAT. */
  readonly saturates: boolean;
}

/** What a format's rule can use. */
interface Scope extends Expansion {
  /** A 3-bit register field, on the unit's side. */
  r(field: number): Registers;
  /** The same, on the side that `x` says. */
  xr(field: number): Registers;
  /** A register on the unit's side that RS does not move. */
  fixed(number: number): Registers;
}

interface Meaning {
  readonly unit?: UnitKind;
  readonly spelling: Spelling;
  readonly predicate?: Predicate;
  /** For a branch: bytes from the start of the fetch packet. */
  readonly displacement?: number;
}

type Rule = (fields: Fields, scope: Scope) => Meaning | undefined;

const on = (unit: UnitKind | undefined, ...spelling: Spelling): Meaning => ({ unit, spelling });
const SP = registers(STACK_POINTER);
const ANY_UNIT: readonly UnitKind[] = ['L', 'S', 'D'];

/** For each DSZ, the loads that `sz` picks from. `ndw` is chosen by a bit of the instruction. */
const SIZES = ['w bu', 'w b', 'w hu', 'w h', 'dw w', 'dw b', 'dw nw', 'dw h'].map((pair) => pair.split(' '));

function transfer(isLoad: number, size: string, data: Registers, address: Omit<Address, 'kind'>): Meaning {
  const operand: Address = { kind: 'address', ...address };
  return isLoad ? on('D', `ld${size}`, operand, data) : on('D', `st${size.replace('u', '')}`, data, operand);
}

/** A load or store through A4 to A7, or B4 to B7. */
function throughPointer(
  update: Address['update'],
  offsetOf: (fields: Fields, scope: Scope) => Registers | Constant,
): Rule {
  return (fields, scope) => {
    const { t, z, p, d, l } = fields;
    const size = SIZES[scope.sizes][z];
    const isPair = size === 'dw';
    const isNonaligned = isPair && d % 2 === 1;
    const first = SIDE_REGISTERS * t + (scope.highRegisters ? 16 : 0) + (isPair ? d & ~1 : d);
    return transfer(l, isNonaligned ? 'ndw' : size, registers(first, isPair ? 2 : 1), {
      base: scope.fixed(4 + p).first,
      update,
      subtracts: update === 'before',
      offset: offsetOf(fields, scope),
      isScaled: !isNonaligned || update !== 'none',
    });
  };
}

function branch(displacement: number, nops: number, predicate?: Predicate): Meaning {
  return { ...on('S', 'bnop', constant(0), constant(nops)), displacement, predicate };
}

function testing(register: number, isNegated: number): Predicate {
  return { register, isNegated: isNegated === 1 };
}

const zeroth = ({ s }: Fields): number => (s ? b(0) : a(0));

function withinRegister({ u, o, d }: Fields, { r }: Scope): Meaning | undefined {
  const unit = ANY_UNIT[u];
  const meanings: Record<number, Spelling | undefined> = {
    0: ['mvk', constant(0), r(d)],
    1: ['mvk', constant(1), r(d)],
    2: unit === 'D' ? undefined : ['sub', constant(0), r(d), r(d)],
    3: ['sub', r(d), constant(1), r(d)],
    5: ['add', r(d), constant(1), r(d)],
    6: unit === 'S' ? ['mvc', r(d), { kind: 'control', name: 'ilc' }] : undefined,
    7: ['xor', r(d), constant(1), r(d)],
  };
  const spelling = meanings[o];
  return unit && spelling && { unit, spelling };
}

/** The first format that matches and gives a meaning wins. Letters: `d` dst, `a` src1, `b` src2, `o` op. */
const FORMATS: readonly [string, Rule][] = [
  // .D
  ['c[2:0] t c[3] 0 z pp ddd l 10 s', throughPointer('none', ({ c }) => constant(c))],
  ['aaa t 01 z pp ddd l 10 s', throughPointer('none', ({ a }, { r }) => r(a))],
  ['00 c t 11 z pp ddd l 10 s', throughPointer('after', ({ c }) => constant(c + 1))],
  ['01 c t 11 z pp ddd l 10 s', throughPointer('before', ({ c }) => constant(c + 1))],
  [
    '1 c[1:0] t 11 c[4:2] ddd l 10 s',
    ({ c, t, d, l }, { highRegisters }) => {
      const data = registers(SIDE_REGISTERS * t + (highRegisters ? 16 : 0) + d);
      return transfer(l, 'w', data, {
        base: STACK_POINTER,
        update: 'none',
        subtracts: false,
        offset: constant(c),
        isScaled: true,
      });
    },
  ],
  [
    'w l c t 0 dddd 111011 s',
    ({ w, l, c, t, d }) => {
      const address = {
        base: STACK_POINTER,
        update: l ? 'before' : 'after',
        subtracts: !l,
        offset: constant(c + 1),
        isScaled: true,
      } as const;
      return transfer(l, w ? 'dw' : 'w', registers(SIDE_REGISTERS * t + d, w + 1), address);
    },
  ],
  ['ddd x o 0 bbb 011011 s', ({ d, o, b }, { r, xr }) => on('D', o ? 'sub' : 'add', r(d), xr(b), r(d))],
  ['c[2:0] c[4:3] 1 ddd 011011 s', ({ c, d }, { r }) => on('D', 'addaw', SP, constant(c), r(d))],
  ['c[2:0] 011 c[4:3] o 111011 s', ({ c, o }) => on('D', o ? 'subaw' : 'addaw', SP, constant(c), SP)],

  // .L
  [
    'aaa x o 0 bbb ddd 000 s',
    ({ a, o, b, d }, { r, xr, saturates }) =>
      on('L', `${saturates ? 's' : ''}${o ? 'sub' : 'add'}`, r(a), xr(b), r(d)),
  ],
  [
    '+-c[2:0] x +-c[3] 1 bbb ddd 000 s',
    ({ c, b, d }, { r, xr }) => on('L', 'add', constant(c || 8), xr(b), r(d)),
  ],
  [
    'aaa x o[2] 1 bbb o[1:0] d 100 s',
    ({ a, o, b, d }, { r, xr, fixed }) => {
      return on(
        'L',
        ['and', 'or', 'xor', 'cmpeq', 'cmplt', 'cmpgt', 'cmpltu', 'cmpgtu'][o],
        r(a),
        xr(b),
        fixed(d),
      );
    },
  ],
  ['+-c[2:0] +-c[4:3] 1 ddd 010011 s', ({ c, d }, { r }) => on('L', 'mvk', constant(c), r(d))],
  ['ccc 0 d 0 bbb 010011 s', ({ c, d, b }, { r, fixed }) => on('L', 'cmpeq', constant(c), r(b), fixed(d))],
  [
    'oo c 1 d 0 bbb 010011 s',
    ({ o, c, d, b }, { r, fixed }) =>
      on('L', ['cmplt', 'cmpgt', 'cmpltu', 'cmpgtu'][o], constant(c), r(b), fixed(d)),
  ],

  // .M
  [
    'aaa x d[2:1] bbb oo 1111 s',
    ({ a, d, b, o }, { r, xr, saturates }) => {
      return on('M', `${saturates ? 's' : ''}${['mpy', 'mpyh', 'mpylh', 'mpyhl'][o]}`, r(a), xr(b), r(d));
    },
  ],

  // .S, when the header says that these are branches
  ['11 c[8:1] 00101 s', ({ c }, { branches }) => (branches ? branch(c, 5) : undefined)],
  ['nnn +-c[7:1] 00101 s', ({ n, c }, { branches }) => (branches ? branch(c, n) : undefined)],
  [
    '11 c[8:1] 1 z 101 s',
    (fields, { branches }) => (branches ? branch(fields.c, 5, testing(zeroth(fields), fields.z)) : undefined),
  ],
  [
    'nnn +-c[7:1] 1 z 101 s',
    (fields, { branches }) =>
      branches ? branch(fields.c, fields.n, testing(zeroth(fields), fields.z)) : undefined,
  ],
  [
    '+-c[11:2] 01101 s',
    ({ c }, { branches, fixed }) =>
      branches ? { ...on('S', 'callp', constant(0), fixed(3)), displacement: c } : undefined,
  ],

  // .S
  [
    'aaa x o 0 bbb ddd 101 s',
    ({ a, o, b, d }, { r, xr, saturates }) =>
      on('S', o ? 'sub' : saturates ? 'sadd' : 'add', r(a), xr(b), r(d)),
  ],
  [
    'ccc x o 1 bbb ddd 101 s',
    ({ c, o, b, d }, { r, xr }) =>
      on('S', o ? 'shr' : 'shl', xr(b), constant([16, 1, 2, 3, 4, 5, 6, 8][c]), r(d)),
  ],
  ['c[2:0] c[4:3] c[7] ddd c[6:5] 1001 s', ({ c, d }, { r }) => on('S', 'mvk', constant(c), r(d))],
  [
    'aaa oo 1 ddd 110001 s',
    ({ a, o, d }, { r }) => on('S', ['shl', 'shr', 'shru', 'sshl'][o], r(d), r(a), r(d)),
  ],
  [
    'c[2:0] c[4:3] 1 ddd oo 0001 s',
    ({ c, d, o }, { r, saturates }) =>
      on('S', ['shl', 'shr', saturates ? 'sshl' : 'shru'][o], r(d), constant(c), r(d)),
  ],
  [
    'ddd u n 0 bbb 110001 s',
    ({ d, u, n, b }, { r }) =>
      on('S', u ? 'extu' : 'ext', r(b), constant(n ? 24 : 16), constant(n ? 24 : 16), r(d)),
  ],
  [
    'c[2:0] c[4:3] 0 ddd 00 0001 s',
    ({ c, d }, { r, fixed }) => on('S', 'extu', r(d), constant(c), constant(31), fixed(0)),
  ],
  [
    'c[2:0] c[4:3] 0 ddd oo 0001 s',
    ({ c, d, o }, { r }) => on('S', o === 1 ? 'set' : 'clr', r(d), constant(c), constant(c), r(d)),
  ],
  ['ddd x o 0 bbb 010111 s', ({ d, o, b }, { r, xr }) => on('S', o ? 'sub' : 'add', r(d), xr(b), r(d))],
  ['c[2:0] c[4:3] 1 ddd 010111 s', ({ c, d }, { r }) => on('S', 'addk', constant(c), r(d))],
  ['nnn 00 bbbb 110111 s', (fields) => on('S', 'bnop', registers(b(fields.b)), constant(fields.n))],

  // No unit
  ['nnn 0110001101110', ({ n }) => on(undefined, 'nop', constant(n + 1))],
  ['0 i[3] 0011 i[2:0] 110011 o', ({ i, o }) => on(undefined, o ? 'sploopd' : 'sploop', constant(i + 1))],
  [
    '1 i[3] 0011 i[2:0] 110011 s',
    (fields) => ({
      ...on(undefined, 'sploopd', constant(fields.i + 1)),
      predicate: testing(zeroth(fields), 0),
    }),
  ],
  ['f[4:3] 0111 f[2:0] 110011 f[5]', ({ f }) => on(undefined, 'spkernel', constant(f))],
  [
    'm[5:4] 1 o 11 m[3:1] 110011 m[0]',
    ({ o, m }) => on(undefined, o ? 'spmaskr' : 'spmask', { kind: 'units', mask: m }),
  ],

  // .L, .S or .D. A move's 5-bit register is not moved by RS.
  [
    'ddd x b[4:3] b[2:0] 00 uu 11 s',
    ({ d, x, b, u, s }, { r }) =>
      ANY_UNIT[u] && on(ANY_UNIT[u], 'mv', registers(SIDE_REGISTERS * (s ^ x) + b), r(d)),
  ],
  [
    'd[2:0] x d[4:3] bbb 10 uu 11 s',
    ({ d, b, u }, { xr, fixed }) => ANY_UNIT[u] && on(ANY_UNIT[u], 'mv', xr(b), fixed(d)),
  ],
  [
    't z c 010 ddd 11 uu 11 s',
    ({ t, z, c, d, u }, { r }) => {
      return (
        ANY_UNIT[u] && {
          ...on(ANY_UNIT[u], 'mvk', constant(c), r(d)),
          predicate: testing(t ? b(0) : a(0), z),
        }
      );
    },
  ],
  ['ooo 110 ddd 11 uu 11 s', withinRegister],
];

let patterns: Pattern[] | undefined;

export function decodeCompact(
  half: number,
  expansion: Expansion,
  { fetchAddress }: Location,
): Decoded | undefined {
  patterns ??= FORMATS.map(([bits]) => new Pattern(bits));
  for (const [index, pattern] of patterns.entries()) {
    const fields = pattern.matches([half]) ? pattern.extract([half]) : undefined;
    const meaning = fields && FORMATS[index][1](fields, scopeOf(fields, expansion));
    const decoded = meaning && widen(meaning, (fields.s ?? 0) as Side);
    if (!meaning) continue;
    if (!decoded || meaning.displacement === undefined) return decoded;
    const target = { ...constant((fetchAddress + meaning.displacement) >>> 0), isAddress: true };
    return { ...decoded, operands: [target, ...decoded.operands.slice(1)] };
  }
  return undefined;
}

function scopeOf({ s = 0, x = 0 }: Fields, expansion: Expansion): Scope {
  const first = expansion.highRegisters ? 16 : 0;
  return {
    ...expansion,
    r: (field) => registers(SIDE_REGISTERS * s + first + field),
    xr: (field) => registers(SIDE_REGISTERS * (s ^ x) + first + field),
    fixed: (number) => registers(SIDE_REGISTERS * s + number),
  };
}

function widen({ unit, spelling: [name, ...given], predicate }: Meaning, side: Side): Decoded | undefined {
  for (const [mnemonic, ...operands] of spellingsOf(name, given)) {
    for (const form of formsOf(mnemonic).filter((it) => it.unit === unit)) {
      const fitted = fitForm(form, side, operands, predicate, { fetchAddress: 0, hasHeader: false });
      if (fitted && 'form' in fitted) return fitted;
    }
  }
  return undefined;
}
