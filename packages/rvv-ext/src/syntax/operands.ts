import {
  type Names,
  namedOperand,
  type Operand,
  type OperandParser,
  type Value,
} from '@lanewise/toolkit/isa';
import type { Xlen } from '../define.ts';
import type { Plan } from '../plan.ts';
import { F_NAMES, isRegisterName, popularNames, X_NAMES } from './registers.ts';
import { distanceTo, parseRelocation, whyOutOfReach } from './relocations.ts';

/** How a GNU assembler macro turns one argument into a field. */
export interface MacroRule {
  readonly field: string;
  /** The words that it accepts. */
  readonly names?: ReadonlyMap<string, number>;
  /** Whether it accepts an expression, which goes into the field as it is. */
  readonly takesNumber?: boolean;
  /** Whether it takes all remaining arguments, and ORs their values together. */
  readonly isList?: boolean;
}

/** An operand that the macro include can read too. */
export interface MacroOperand extends Operand {
  readonly macro: MacroRule;
}

/** One of a set of names, such as a register or a keyword. */
export function nameOperand(field: string, names: Names): MacroOperand {
  return { ...namedOperand(field, names), macro: { field, names: names.values } };
}

/** A number that goes into a field as it is. The field's bits give its range. */
export function numberOperand(field: string, what = 'the immediate'): MacroOperand {
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const number = parser.immediate();
      if (!number) return parser.expected('a number');
      return !number.isKnown || parser.set(field, number.value, at, what);
    },
    print: (fields) => String(fields[field]),
    macro: { field, takesNumber: true },
  };
}

/** An immediate or an offset. It may be `%lo(symbol)`, and may be left out before `(register)`. */
function immediateOperand(xlen: Xlen): MacroOperand {
  return {
    ...numberOperand('imm'),
    parse(parser) {
      const at = parser.skipBlanks();
      if (isBareBase(parser)) return true;
      const number = parseRelocation(parser, 'low', xlen) ?? parser.immediate();
      if (!number) return parser.expected('a number');
      if (number.isAddress && number.isKnown)
        return parser.reject('an address needs %lo or %pcrel_lo here', at);
      return !number.isKnown || parser.set('imm', asSigned(number.value, xlen), at, 'the immediate');
    },
  };
}

function isBareBase({ text, offset, statement }: OperandParser): boolean {
  const name = /^\(\s*(\w+)\s*\)/.exec(text.slice(offset))?.[1];
  return !!name && (isRegisterName(name.toLowerCase()) || !!statement.registerAlias(name));
}

/** On RV32, 0xffffffff is -1. */
function asSigned(value: bigint, xlen: Xlen): bigint {
  return value === BigInt.asUintN(xlen, value) ? BigInt.asIntN(xlen, value) : value;
}

const UPPER_LIMIT = 2n ** 20n;

/** The 20 bits of `lui` and `auipc`. The field holds the signed value that they stand for. */
export function upperOperand(xlen: Xlen): Operand {
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const number = parseRelocation(parser, 'high', xlen) ?? parser.immediate();
      if (!number) return parser.expected('a number');
      if (!number.isKnown) return true;
      if (number.value < 0n || number.value >= UPPER_LIMIT) {
        return parser.reject(`the immediate must be in 0..${UPPER_LIMIT - 1n}, not ${number.value}`, at);
      }
      return parser.set('imm', BigInt.asIntN(32, number.value << 12n), at, 'the value to load');
    },
    print: ({ imm }) => String(imm >>> 12),
  };
}

/** A symbol, which need not be one that a dynamic linker would see. */
function parseTarget(parser: OperandParser): Value | undefined {
  const target = parser.expression();
  if (target) parser.match(/@plt\b/iy);
  return target;
}

/** A branch target. As in LLVM, a plain number is a distance. */
const LABEL: Operand = {
  parse(parser) {
    const at = parser.skipBlanks();
    const target = parseTarget(parser);
    if (!target) return parser.expected('a label');
    const distance =
      target.isKnown && !target.isAddress ? target.value : distanceTo(target, parser.statement);
    return distance === undefined || parser.set('offset', distance, at, 'the distance to the target');
  },
  print: ({ offset }) => String(offset),
  target: ({ offset }, address) => address + offset,
};

/** The symbol of a pseudo-instruction that starts with `auipc`, as its distance from there. */
function symbolOperand(xlen: Xlen): Operand {
  return {
    ...LABEL,
    parse(parser) {
      const at = parser.skipBlanks();
      const target = parseTarget(parser);
      if (!target || (target.isKnown && !target.isAddress)) {
        parser.offset = at;
        return parser.expected('a symbol');
      }
      const distance = distanceTo(target, parser.statement) ?? 0n;
      const problem = whyOutOfReach(distance, xlen);
      return problem ? parser.reject(`the distance ${problem}`, at) : parser.set('offset', distance, at);
    },
  };
}

/** `<rd>`, `<fs1>` and the like each fill the field of that name, and `<rd'>` the three-bit `rdp`. */
function registerOperands(prefix: string, names: Names, popular: string): Record<string, Operand> {
  const few = popularNames(names, popular);
  const fields = ['d', 's1', 's2', 's3'].map((suffix) => prefix + suffix);
  return Object.fromEntries(
    fields.flatMap((field) => [
      [field, nameOperand(field, names)],
      [`${field}'`, nameOperand(`${field}p`, few)],
    ]),
  );
}

export function baseOperands({ xlen }: Plan): Record<string, Operand> {
  return {
    ...registerOperands('r', X_NAMES, 'one of x8 to x15'),
    ...registerOperands('f', F_NAMES, 'one of f8 to f15'),
    imm: immediateOperand(xlen),
    uimm: numberOperand('uimm'),
    shamt: numberOperand('shamt', 'the shift amount'),
    offset: LABEL,
    symbol: symbolOperand(xlen),
  };
}
