import { wrapSigned } from '@lanewise/numerics';
import { type Fields, Trap } from '@lanewise/toolkit/isa';
import { type I32, type I64, i32, i64, select } from '@lanewise/toolkit/wasm';
import { fixedRegister, general, immediate, type Source } from '../../syntax/operands.ts';
import { type CskyForm, define, listing, type Semantics, spelling } from '../define.ts';
import {
  type Calculation,
  calculation,
  intoZ,
  RX,
  RX3,
  RX4,
  RY,
  RY3,
  RZ,
  RZ_HIGH,
  RZ3,
  RZ4,
  RZX,
  RZX_HIGH,
  RZX3,
  STACK,
} from './fields.ts';

const ADD = calculation('Add', (x, y) => x + y, i32.add);
const SUBTRACT = calculation('Subtract', (x, y) => x - y, i32.sub);
const MULTIPLY = calculation('Multiply, keeping the low word', Math.imul, i32.mul);
const MULTIPLY_HALVES = calculation(
  'Multiply the signed low halves',
  (x, y) => wrapSigned(x, 16) * wrapSigned(y, 16),
  (x, y) => i32.mul(i32.extend16S(x), i32.extend16S(y)),
);
const MULTIPLY_HALF_BY_WORD = calculation(
  'The top 32 bits of the signed low half of X times Y',
  (x, y) => Math.floor((wrapSigned(x, 16) * y) / 2 ** 16),
  (x, y) => i32.wrap(i64.shrS(i64.mul(i64.extendS(i32.extend16S(x)), i64.extendS(y)), 16)),
);
const ABSOLUTE = calculation('Absolute value', Math.abs, (x) => select(i32.ltS(x, 0), i32.sub(0, x), x));

type SemanticsOf = (x: Source, y: Source) => Semantics;

export const computing =
  (what: Calculation): SemanticsOf =>
  (x, y) =>
    intoZ(what, x, y);

/** The 16-bit form, whose destination is also its first source. */
export function twoRegisters(
  mnemonic: string,
  word: number,
  semanticsOf: SemanticsOf,
  commutes = false,
): CskyForm[] {
  return [
    define(listing(mnemonic, RZ4, RX4), word, semanticsOf(RZ4, RX4)),
    spelling(listing(mnemonic, RZ4, RZ4, RX4), word),
    ...(commutes ? [spelling(listing(mnemonic, RZ4, RX4, RZ4), word)] : []),
  ];
}

/** The 32-bit form. Its first source may be left out if it is the destination. */
export function threeOperands(mnemonic: string, word: number, semanticsOf: SemanticsOf, y = RY): CskyForm[] {
  return [
    define(listing(mnemonic, RZ, RX, y), word, semanticsOf(RX, y)),
    spelling(listing(mnemonic, RZX, y), word),
  ];
}

export function withImmediate(
  mnemonic: string,
  word: number,
  what: Calculation,
  value: Source,
  more = {},
): CskyForm[] {
  return [
    define(listing(mnemonic, RZ_HIGH, RX, value), word, { ...intoZ(what, RX, value), ...more }),
    spelling(listing(mnemonic, RZX_HIGH, value), word),
  ];
}

/** A 32-bit form with one source, which may be left out if it is the destination. */
export function unary(mnemonic: string, word: number, semantics: Semantics): CskyForm[] {
  return [define(listing(mnemonic, RZ, RX), word, semantics), spelling(listing(mnemonic, RZX), word)];
}

const DATA_BASE = 28;

/** The shortest encoding comes first, so that the assembler picks it. */
function addOrSubtract(stem: 'add' | 'sub', what: Calculation): CskyForm[] {
  const isAdd = stem === 'add';
  const [register, constant] = [`${stem}u`, `${stem}i`];
  const words = immediate('n', '9:8,4:0', { step: 4 });
  const fromStack = immediate('n', '7:0', { step: 4 });
  const [byte, tiny, long, far] = ['7:0', '4:2', '11:0', '17:0'].map((places) =>
    immediate('n', places, { min: 1 }),
  );
  const base = fixedRegister('r28', DATA_BASE);
  const inPlace = ({ z, x }: Fields): boolean => z === x;
  const hasTwoRegisterForm = ({ z, x, y }: Fields): boolean => z === x || (isAdd && z === y);
  const [stackWord, byteWord] = isAdd ? [0x1400, 0x2000] : [0x1420, 0x2800];
  return [
    ...twoRegisters(register, isAdd ? 0x6000 : 0x6002, computing(what), isAdd),
    define(listing(register, RZ3, RX3, RY3), isAdd ? 0x5800 : 0x5801, {
      ...intoZ(what, RX3, RY3),
      hasNoText: hasTwoRegisterForm,
    }),
    ...threeOperands(register, isAdd ? 0xc400_0020 : 0xc400_0080, computing(what)),

    define(listing(constant, STACK, STACK, words), stackWord, intoZ(what, STACK, words)),
    spelling(listing(constant, STACK, words), stackWord),
    ...(isAdd
      ? [define(listing(constant, RZX3, STACK, fromStack), 0x1800, intoZ(what, STACK, fromStack))]
      : []),
    define(listing(constant, RZX3, byte), byteWord, intoZ(what, RZX3, byte)),
    spelling(listing(constant, RZX3, RZX3, byte), byteWord),
    define(listing(constant, RZ3, RX3, tiny), isAdd ? 0x5802 : 0x5803, {
      ...intoZ(what, RX3, tiny),
      hasNoText: inPlace,
    }),
    ...(isAdd ? [define(listing(constant, RZ_HIGH, base, far), 0xcc1c_0000, intoZ(what, base, far))] : []),
    ...withImmediate(constant, isAdd ? 0xe400_0000 : 0xe400_1000, what, long, {
      hasNoText: ({ x }: Fields) => isAdd && x === DATA_BASE,
    }),
  ];
}

/** Subtraction adds the complement, so C is set when there is no borrow. */
function withCarry(summary: string, inverted: 0 | -1): SemanticsOf {
  return (x, y) => ({
    summary,
    run(cpu, fields) {
      const total = (x.get(cpu, fields) >>> 0) + ((y.get(cpu, fields) ^ inverted) >>> 0) + cpu.c;
      cpu.r[fields.z] = total;
      cpu.c = total >= 2 ** 32;
    },
    translate(t, fields) {
      const terms = [x.fetch(t, fields), i32.xor(y.fetch(t, fields), inverted), t.c()];
      const total = t.let(terms.map(i64.extendU).reduce((sum, term) => i64.add(sum, term)));
      t.setR(fields.z, i32.wrap(total));
      t.setC(i32.wrap(i64.shrU(total, 32)));
    },
  });
}

function indexing(shift: number): SemanticsOf {
  return computing(
    calculation(
      `X + (Y << ${shift})`,
      (x, y) => x + (y << shift),
      (x, y) => i32.add(x, i32.shl(y, shift)),
    ),
  );
}

/** X and Z are `words` registers wide, and Y is one. */
function division(signed: boolean, words: 1 | 2): Semantics {
  const read = signed ? BigInt.asIntN : BigInt.asUintN;
  const extend = (value: I32): I64 => (signed ? i64.extendS(value) : i64.extendU(value));
  return {
    summary: `Divide ${signed ? 'signed' : 'unsigned'} ${words === 2 ? 'a register pair by a word' : 'words'}, toward zero`,
    feature: words === 2 ? 'div64' : undefined,
    run(cpu, { z, x, y }) {
      if (cpu.r[y] === 0) throw new Trap('illegal-instruction', 'division by zero');
      cpu.setGeneral(z, words, read(32 * words, cpu.general(x, words)) / read(32, cpu.general(y, 1)));
    },
    translate(t, { z, x, y }) {
      // The host traps on 0, and on -1 with the most negative dividend.
      t.bailIf(i32.leU(i32.add(t.r(y), 1), 1));
      const dividend =
        words === 1 ? extend(t.r(x)) : i64.or(i64.extendU(t.r(x)), i64.shl(extend(t.r(x + 1)), 32));
      const quotient = t.let((signed ? i64.divS : i64.divU)(dividend, extend(t.r(y))));
      for (let k = 0; k < words; k++) t.setR(z + k, i32.wrap(i64.shrU(quotient, 32 * k)));
    },
  };
}

export function arithmetic(): CskyForm[] {
  const addWithCarry = withCarry('Add with carry', 0);
  const subtractWithCarry = withCarry('Subtract with borrow, which is C clear', -1);
  return [
    addOrSubtract('add', ADD),
    addOrSubtract('sub', SUBTRACT),
    spelling(listing('rsub', RZ, RY, RX), 0xc400_0080),
    twoRegisters('addc', 0x6001, addWithCarry, true),
    // GNU as exchanges the sources of this short spelling.
    spelling(listing('addc', general('z', '4:0=25:21'), RX), 0xc400_0040),
    threeOperands('addc', 0xc400_0040, addWithCarry),
    twoRegisters('subc', 0x6003, subtractWithCarry),
    threeOperands('subc', 0xc400_0100, subtractWithCarry),
    threeOperands('ixh', 0xc400_0820, indexing(1)),
    threeOperands('ixw', 0xc400_0840, indexing(2)),
    threeOperands('ixd', 0xc400_0880, indexing(3)),
    unary('abs', 0xc400_0200, intoZ(ABSOLUTE, RX)),

    twoRegisters('mult', 0x7c00, computing(MULTIPLY), true),
    threeOperands('mult', 0xc400_8420, computing(MULTIPLY)),
    twoRegisters('mulsh', 0x7c01, computing(MULTIPLY_HALVES), true),
    threeOperands('mulsh', 0xc400_9020, computing(MULTIPLY_HALVES)),
    threeOperands('mulsw', 0xc400_9420, (x, y) => ({
      ...intoZ(MULTIPLY_HALF_BY_WORD, x, y),
      feature: 'ck860',
    })),
    threeOperands('divu', 0xc400_8020, () => division(false, 1)),
    threeOperands('divs', 0xc400_8040, () => division(true, 1)),
    define(listing('divul', RZ, RX, RY), 0xf800_e260, division(false, 2)),
    define(listing('divsl', RZ, RX, RY), 0xf800_e2e0, division(true, 2)),
  ].flat();
}
