import {
  mappedOperand,
  Names,
  namedOperand,
  numberedNames,
  type Operand,
  type OperandSyntax,
} from '@lanewise/toolkit/isa';
import type { Profile } from '../profile.ts';
import { BANK_COUNT, INSTRUCTION_BYTES, REGISTER_COUNT } from '../state.ts';

const SCALARS = new Names('a scalar register, s0 to s7', numberedNames('s', REGISTER_COUNT));
const VECTORS = new Names('a vector register, v0 to v7', numberedNames('v', REGISTER_COUNT));

/** The placeholders, named as in the manual. */
export function operandSyntax(profile: Profile): OperandSyntax {
  const operands: Readonly<Record<string, Operand>> = {
    sD: destination(SCALARS, profile),
    sA: namedOperand('a', SCALARS),
    sB: namedOperand('b', SCALARS),
    sS: namedOperand('s', SCALARS),
    vD: destination(VECTORS, profile),
    vA: namedOperand('a', VECTORS),
    vB: namedOperand('b', VECTORS),
    vS: namedOperand('s', VECTORS),
    mbid: wholeNumber('mbid', 'the bank number', profile.refusesMissingBank ? BANK_COUNT - 1 : undefined),
    rc: wholeNumber('rc', 'rc (0 for a row, 1 for a column)'),
    idx16: wholeNumber('idx', 'the row or column number'),
    len16: wholeNumber('len', 'the length'),
    j16: wholeNumber('j', 'j16, which is ignored,', profile.ignoresUnusedBits ? undefined : 0),
    x16: wholeNumber('x', 'the column number'),
    y16: wholeNumber('y', 'the row number'),
    offs33: JUMP_OFFSET,
  };
  return {
    operand: (placeholder) => operands[placeholder],
    isReservedName: (name) => SCALARS.values.has(name) || VECTORS.values.has(name),
    blanksSeparate: true,
  };
}

function destination(names: Names, { refusesZeroDestination }: Profile): Operand {
  const register = namedOperand('d', names);
  return {
    ...register,
    parse(parser) {
      const at = parser.skipBlanks();
      if (!register.parse(parser)) return false;
      if (parser.fields.d !== 0 || !refusesZeroDestination) return true;
      return parser.reject(`the tools profile does not let ${names.names[0]} be written`, at);
    },
  };
}

/** `most` is for a limit below that of the field's bits. */
function wholeNumber(field: string, what: string, most?: number): Operand {
  return mappedOperand({
    encode(value, parser, at) {
      if (most === undefined || (value >= 0 && value <= most)) parser.set(field, value, at, what);
      else parser.reject(`${what} must be ${most === 0 ? 0 : `in 0..${most}`}, not ${value}`, at);
    },
    print: (fields) => String(fields[field] ?? 0),
  });
}

/** A label, or a count of instructions from the jump itself. */
const JUMP_OFFSET: Operand = {
  parse(parser) {
    const at = parser.skipBlanks();
    const parsed = parser.expression();
    if (!parsed) return parser.expected('a label or a number');
    if (!parsed.isAddress) return !parsed.isKnown || parser.set('offset', parsed.value, at, 'the offset');
    const here = parser.statement.here();
    if (!parsed.isKnown || !here.isKnown) return true;
    const instructions = Number(parsed.value - here.value) / INSTRUCTION_BYTES;
    if (Number.isInteger(instructions)) return parser.set('offset', instructions, at, 'the offset');
    return parser.reject(
      `a number added to a label counts bytes, ${INSTRUCTION_BYTES} to an instruction`,
      at,
    );
  },
  print: ({ offset }) => String(offset),
  target: ({ offset }, address) => address + offset,
};
