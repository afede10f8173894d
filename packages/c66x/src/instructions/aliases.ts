// Other ways to write instructions.

import { signExtend } from '@lanewise/numerics';
import { SIDE_REGISTERS, sideOf } from '../state.ts';
import { type Constant, constant, type Operand, registers } from './operands.ts';

export type Spelling = readonly [mnemonic: string, ...operands: Operand[]];

interface Alias {
  readonly syntax: string;
  readonly summary: string;
  /** What it may stand for, best first. */
  expand(operands: readonly Operand[]): Spelling[];
}

function renamed(mnemonic: string, syntax: string): Alias {
  return {
    syntax,
    summary: `The same as ${mnemonic.toUpperCase()}`,
    expand: (operands) => [[mnemonic, ...operands]],
  };
}

function swapped(mnemonic: string): Alias {
  return {
    syntax: 'xsrc2, src1, dst',
    summary: `${mnemonic.toUpperCase()} with its sources swapped`,
    expand: ([first, second, ...rest]) => (second ? [[mnemonic, second, first, ...rest]] : []),
  };
}

function withConstant(summary: string, mnemonics: readonly string[], value: number): Alias {
  return {
    syntax: 'xsrc2, dst',
    summary,
    expand: (operands) => mnemonics.map((it) => [it, constant(value), ...operands]),
  };
}

function mapConstant(operand: Operand, change: (value: number) => number): Operand {
  return operand.kind === 'constant' ? { ...operand, value: change(operand.value) } : operand;
}

function halfMove(summary: string, mnemonic: string, change: (value: number) => number): Alias {
  return {
    syntax: 'cst32, dst',
    summary,
    expand: (operands) => [[mnemonic, ...operands.map((it) => mapConstant(it, change))]],
  };
}

function zeroing(operands: readonly Operand[]): Spelling[] {
  const [target] = operands;
  if (target?.kind !== 'registers' || target.words === 1) return [['mvk', constant(0), ...operands]];
  const first = registers(SIDE_REGISTERS * sideOf(target.first));
  return [
    ['sub', first, first, ...operands],
    ['dsub', target, target, ...operands],
  ];
}

export const ALIASES: Readonly<Record<string, Alias>> = {
  mv: withConstant(
    'Move. A pair on .L with no cross path moves 40 bits; DADD 0 moves 64',
    ['or', 'add', 'dadd'],
    0,
  ),
  neg: withConstant('Negate', ['sub'], 0),
  not: withConstant('Invert every bit', ['xor'], -1),
  zero: { syntax: 'dst', summary: 'Clear a register or a pair', expand: zeroing },
  swap2: {
    syntax: 'src2, dst',
    summary: 'Swap the halfwords',
    expand: (operands) => (operands.length > 0 ? [['packlh2', operands[0], ...operands]] : []),
  },
  mvkl: halfMove("Move a constant's lower half, with its sign", 'mvk', (value) => signExtend(value, 16)),
  mvklh: halfMove("Move a constant's lower half to the upper half", 'mvkh', (value) => value << 16),
  cmplt2: swapped('cmpgt2'),
  cmpltu4: swapped('cmpgtu4'),
  dotpnrus2: swapped('dotpnrsu2'),
  dotprus2: swapped('dotprsu2'),
  dotpus4: swapped('dotpsu4'),
  mpyih: swapped('mpyhi'),
  mpyihr: swapped('mpyhir'),
  mpyil: swapped('mpyli'),
  mpyilr: swapped('mpylir'),
  mpyus4: swapped('mpysu4'),
  saddsu2: swapped('saddus2'),
  fmpysp: renamed('mpysp', 'src1, xsrc2, dst'),
  call: renamed('b', 'target'),
  callret: renamed('b', 'target'),
  ret: renamed('b', 'target'),
  callnop: renamed('bnop', 'target, ucst3'),
  retnop: renamed('bnop', 'target, ucst3'),
  retp: renamed('callp', 'label, A3/B3'),
};

const COMMUTATIVE = `add addu add2 add4 sadd sadd2 saddu4 dadd dadd2 dsadd dsadd2 and or xor land lor cmpeq cmpeq2 cmpeq4
  cmpeqsp cmpeqdp max2 min2 maxu4 minu4 dmax2 dmin2 dmaxu4 dminu4 avg2 avgu4 subabs4 mpy mpyu mpyh mpyhu smpy smpyh mpy2
  smpy2 mpyu4 mpy32 mpy32u smpy32 mpyi mpyid dotp2 dotpu4 cmpy cmpyr cmpyr1 addsp faddsp daddsp adddp fadddp mpysp
  dmpysp mpydp fmpydp mpysp2dp`;

/** Pairs that give the same result when their sources are swapped. */
const MIRRORS = `cmpgt:cmplt cmpgtu:cmpltu cmpgtsp:cmpltsp cmpgtdp:cmpltdp mpysu:mpyus mpyhl:mpylh mpyhlu:mpylhu
  mpyhsu:mpyhus mpyhslu:mpyluhs mpyhuls:mpylshu smpyhl:smpylh mpy32su:mpy32us`;

function mirrorOf(mnemonic: string): string | undefined {
  if (COMMUTATIVE.split(/\s+/).includes(mnemonic)) return mnemonic;
  const pairs = MIRRORS.split(/\s+/).map((pair) => pair.split(':'));
  return pairs.find((pair) => pair.includes(mnemonic))?.find((other) => other !== mnemonic);
}

const OPPOSITES: Readonly<Record<string, string>> = { add: 'sub', sub: 'add' };

/** Each instruction that a statement may stand for, best first. */
export function* spellingsOf(mnemonic: string, operands: readonly Operand[]): Generator<Spelling> {
  if (Object.hasOwn(ALIASES, mnemonic)) {
    for (const [name, ...others] of ALIASES[mnemonic].expand(operands)) yield* spellingsOf(name, others);
    return;
  }
  yield [mnemonic, ...operands];
  if (operands.length === 0) yield [mnemonic, mnemonic === 'nop' ? constant(1) : { kind: 'units', mask: 0 }];
  if (mnemonic === 'bnop' && operands.length === 1) yield [mnemonic, ...operands, constant(0)];
  if (operands.length !== 3) return;

  const [first, second, destination] = operands;
  const mirror = mirrorOf(mnemonic);
  if (mirror) yield [mirror, second, first, destination];
  // Adding a constant is subtracting its negative.
  const [value, amount] = mnemonic === 'add' && first.kind === 'constant' ? [second, first] : [first, second];
  if (!Object.hasOwn(OPPOSITES, mnemonic) || amount.kind !== 'constant') return;
  const negative: Constant = { ...amount, value: -amount.value };
  yield [OPPOSITES[mnemonic], value, negative, destination];
  if (mnemonic === 'sub') yield ['add', negative, value, destination];
}
