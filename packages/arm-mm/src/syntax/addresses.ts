import type { Operand, OperandParser, Value } from '@lanewise/toolkit/isa';

const PAGE_SHIFT = 12n;
export const ADRP_PAGE_BYTES = 4096;

/** Takes a relocation operator such as `:lo12:`, if one of `names` is next. */
export function acceptOperator(parser: OperandParser, names: readonly string[]): string | undefined {
  const start = parser.offset;
  const name = parser.match(/:\s*(\w+)\s*:/y)?.[1].toLowerCase();
  if (name && names.includes(name)) return name;
  parser.offset = start;
  return undefined;
}

/** As in GNU as and LLVM, a label is a target and a plain number is a distance. */
function setDistance(parser: OperandParser, field: string, to: Value, at: number, shift = 0n): true {
  const here = to.isAddress ? parser.statement.here() : undefined;
  if (!to.isKnown || here?.isKnown === false) return true;
  const distance = here
    ? ((to.value >> shift) - (here.value >> shift)) << shift
    : BigInt.asIntN(64, to.value);
  return parser.set(field, distance, at, 'the distance to the target');
}

/** A branch target or the address of a literal, held as its distance from the instruction. */
export function labelOperand(field: string): Operand {
  return {
    parse(parser) {
      parser.accept('#');
      const at = parser.skipBlanks();
      const target = parser.expression();
      return target ? setDistance(parser, field, target, at) : parser.expected('a label');
    },
    print: (fields) => `#${fields[field]}`,
    target: (fields, address) => address + fields[field],
  };
}

/** The page of a label. There is no GOT: `:got:` means the symbol itself, as after a linker relaxes it. */
export function pageOperand(field: string): Operand {
  return {
    ...labelOperand(field),
    parse(parser) {
      parser.accept('#');
      acceptOperator(parser, ['got', 'pg_hi21', 'pg_hi21_nc']);
      const at = parser.skipBlanks();
      const target = parser.expression();
      return target ? setDistance(parser, field, target, at, PAGE_SHIFT) : parser.expected('a label');
    },
    target: (fields, address) => address - (address % ADRP_PAGE_BYTES) + fields[field],
  };
}

/** The `=value` of a load from the literal pool. */
export function pooledOperand(field: string, bytes: number): Operand {
  return {
    ...labelOperand(field),
    parse(parser) {
      if (!parser.accept('=')) return false;
      const at = parser.skipBlanks();
      const value = parser.expression();
      if (!value) return parser.expected('a value');
      return setDistance(parser, field, parser.statement.literal(value, bytes), at);
    },
  };
}

/** The low 12 bits of an address, after one of the `operators`. */
export function parsePageOffset(parser: OperandParser, operators: readonly string[]): Value | undefined {
  const value = acceptOperator(parser, operators) ? parser.expression() : undefined;
  return value && { ...value, value: BigInt.asUintN(Number(PAGE_SHIFT), value.value) };
}

/** An unsigned offset, as a number or as `:lo12:label`. */
export function pageOffsetOperand(field: string): Operand {
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const offset = parsePageOffset(parser, ['lo12']) ?? parser.immediate();
      if (!offset) return parser.expected('a number');
      return !offset.isKnown || parser.set(field, offset.value, at, 'the offset');
    },
    print: (fields) => String(fields[field]),
  };
}
