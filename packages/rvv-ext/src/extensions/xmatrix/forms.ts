import { type Fields, Names, numberedNames, type Operand } from '@lanewise/toolkit/isa';
import type { Hart } from '../../cpu.ts';
import { type HartForm, instruction } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { nameOperand, numberOperand } from '../../syntax/operands.ts';
import { BFLOAT, type ElementType, type FloatType, IEEE, signed } from '../../tiles/elements.ts';
import type { HartTranslator } from '../../translator.ts';
import { f, illegalWhenOff as floatsAreOff } from '../f/index.ts';
import { illegalWhenOff as vectorsAreOff, zve32x } from '../v/index.ts';
import { xmatrix } from './index.ts';
import { REGISTER_COUNTS } from './layout.ts';
import { type MatrixType, TYPES, typeOperand } from './mtype.ts';
import { MatrixTranslator } from './translation.ts';
import type { MatrixUnit } from './unit.ts';

export const OPCODE = '1110111';

const ELEN = 64;

/** From this MLEN on, any arithmetic on a whole accumulator is costly for the reference semantics. */
const COSTLY_MLEN = 2 ** 14;

/** An element as a mnemonic names it: an integer or a float of 1, 2 or 4 times SEW. */
export interface Kind {
  readonly isFloat: boolean;
  readonly scale: 1 | 2 | 4;
}

/** The kinds, as conversions spell them. */
export const KINDS = {
  x: { isFloat: false, scale: 1 },
  xw: { isFloat: false, scale: 2 },
  xq: { isFloat: false, scale: 4 },
  f: { isFloat: true, scale: 1 },
  fw: { isFloat: true, scale: 2 },
} as const satisfies Record<string, Kind>;

/** What arithmetic mnemonics start with, and the kind of their accumulators. */
export const PREFIXES = { m: KINDS.x, mw: KINDS.xw, mq: KINDS.xq, mf: KINDS.f, mfw: KINDS.fw } as const;

export function describeKind({ isFloat, scale }: Kind): string {
  return `${{ 1: 'single', 2: 'double', 4: 'quad' }[scale]}-width ${isFloat ? 'floats' : 'integers'}`;
}

/** The kind of the same sort that is SEW wide. */
export const singleWidth = ({ isFloat }: Kind): Kind => (isFloat ? KINDS.f : KINDS.x);

export function floatTypeOf({ scale }: Kind, { sew, mbf16 }: MatrixType): FloatType {
  return mbf16 && scale === 1 ? BFLOAT : IEEE[scale * sew];
}

export function typeOf(kind: Kind, type: MatrixType): ElementType {
  return kind.isFloat ? floatTypeOf(kind, type) : signed(kind.scale * type.sew);
}

function whyUnsupported({ isFloat, scale }: Kind, { sew, maccq }: MatrixType): string | undefined {
  const bits = scale * sew;
  if (bits > ELEN) return `SEW is ${sew}, so its elements would have ${bits} bits, but ELEN is ${ELEN}`;
  if (isFloat && bits === 8) return 'SEW is 8, but there are no 8-bit floats';
  if (scale === 4 && !maccq) return 'quad-width elements need mtype.maccq: add accq to msettypei';
  return undefined;
}

export interface MatrixDetails {
  readonly summary: string;
  /** The elements that it uses, which mtype must allow. */
  readonly kinds?: readonly Kind[];
  readonly isCostly?: boolean;
  run(unit: MatrixUnit, fields: Fields, hart: Hart): void;
  translate?(unit: MatrixTranslator, fields: Fields, t: HartTranslator): void;
}

const MATRIX_FIELDS = ['md', 'ms1', 'ms2', 'ms3'];
const BANKS = ['tr', 'acc'] as const;

/** `<acc md>` is an accumulator in the field `md`, and `<tr ms1>` a tile register in `ms1`. */
export function matrixOperands(): Record<string, Operand> {
  const registers = BANKS.flatMap((bank) => {
    const description = bank === 'tr' ? 'a tile register' : 'an accumulator';
    const names = new Names(description, numberedNames(bank, REGISTER_COUNTS[bank]));
    return MATRIX_FIELDS.map((field) => [`${bank} ${field}`, nameOperand(field, names)]);
  });
  return {
    ...Object.fromEntries(registers),
    mtypei: typeOperand(),
    mleni: numberOperand('mleni', 'the tile size'),
  };
}

function reservedRegisters(syntax: string): (fields: Fields) => string | undefined {
  return (fields) => {
    for (const [, bank, field] of syntax.matchAll(/<(tr|acc) (\w+)>/g)) {
      const count = REGISTER_COUNTS[bank as 'tr' | 'acc'];
      if (fields[field] >= count)
        return `there is no ${bank}${fields[field]}: the last is ${bank}${count - 1}`;
    }
    return undefined;
  };
}

/** An instruction that depends on mtype, and so is illegal while mill is set. */
export function matrixInstruction(
  plan: Plan,
  syntax: string,
  bits: string,
  details: MatrixDetails,
): HartForm {
  const { summary, kinds = [], isCostly, run, translate } = details;
  const layout = plan.layoutOf(xmatrix);
  const usesFloats = kinds.some(({ isFloat }) => isFloat);
  const usesVectors = syntax.includes('<v');
  const rules = [
    ...(usesFloats && plan.has(f.name) ? [floatsAreOff(plan.layoutOf(f))] : []),
    ...(usesVectors && plan.has(zve32x.name) ? [vectorsAreOff(plan.layoutOf(zve32x))] : []),
    (mode: number) => {
      const type = TYPES[layout.mode.read(mode)];
      if (!type) return 'mtype.mill is set: the last msettype asked for a type that this hart does not have';
      return kinds.map((kind) => whyUnsupported(kind, type)).find(Boolean);
    },
  ];
  return instruction(syntax, bits.replace(/\bm(d|s\d)\b/g, '$&[4:0]'), {
    summary,
    isCostly: isCostly ?? (!!translate && kinds.length > 0 && layout.mlen >= COSTLY_MLEN),
    feature: [...(usesFloats ? [f.name] : []), ...(usesVectors ? [zve32x.name] : [])],
    reserved: reservedRegisters(syntax),
    illegalIn: (mode) => rules.map((rule) => rule(mode)).find(Boolean),
    run: (hart, fields) => run(hart.stateOf(xmatrix), fields, hart),
    translate: translate && ((t, fields) => translate(new MatrixTranslator(t, layout), fields, t)),
  });
}
