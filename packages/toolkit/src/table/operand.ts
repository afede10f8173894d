import type { OperandParser } from './operand-parser.ts';
import type { Fields } from './pattern.ts';

/** A two-way mapping between a piece of assembly text and fields. */
export interface Operand {
  /** Reads the operand and sets its fields. False means that the text has another shape. */
  parse(parser: OperandParser): boolean;
  print(fields: Fields): string;
  /** For a branch target: the address that it names, from an instruction at `address`. */
  target?(fields: Fields, address: number): number;
}

/** A set of names for the values of a field, such as registers or conditions. */
export class Names {
  readonly description: string;
  readonly names: readonly (string | undefined)[];
  readonly values: ReadonlyMap<string, number>;

  /** `names[i]` is printed for value `i`. `synonyms` are accepted too. */
  constructor(description: string, names: readonly (string | undefined)[], synonyms: Fields = {}) {
    this.description = description;
    this.names = names;
    const values = new Map(Object.entries(synonyms));
    for (const [value, name] of names.entries()) if (name) values.set(name, value);
    this.values = values;
  }

  /** Reads one of the names, and gives its value. */
  parse(parser: OperandParser): number | undefined {
    const value = parser.lookUp(this.values);
    if (value === undefined) parser.expected(this.description);
    return value;
  }
}

/** `prefix0`, `prefix1`, ... */
export function numberedNames(prefix: string, count: number, first = 0): string[] {
  return Array.from({ length: count }, (_, i) => `${prefix}${first + i}`);
}

export function namedOperand(field: string, names: Names, what = 'the register number'): Operand {
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const value = names.parse(parser);
      return value !== undefined && parser.set(field, value, at, what);
    },
    print: (fields) => names.names[fields[field]] ?? `#${fields[field]}`,
  };
}

/** A number that goes into a field as it is. The field's bits give its range. */
export function immediateOperand(field: string, print: (value: number) => string = String): Operand {
  return mappedOperand({
    encode: (value, parser, at) =>
      parser.set(field, value, at, `the ${field === 'imm' ? 'immediate' : field}`),
    print: (fields) => print(fields[field]),
  });
}

export interface Mapping {
  /** Sets the fields for a value, or rejects it. */
  encode(value: bigint, parser: OperandParser, at: number): void;
  print(fields: Fields): string;
}

/** A number with its own rule for becoming fields. */
export function mappedOperand({ encode, print }: Mapping): Operand {
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const parsed = parser.immediate();
      if (!parsed) return parser.expected('a number');
      if (parsed.isKnown) encode(parsed.value, parser, at);
      return true;
    },
    print,
  };
}

export interface Range {
  readonly what: string;
  readonly min: number;
  readonly max: number;
  /** `earlier` holds the fields of the operands to the left. */
  toFields(value: number, earlier: Fields): Fields;
  fromFields(fields: Fields): number;
}

/** A number in `min..max` that is stored in some other form, such as a shift kept as `width - shift`. */
export function rangeOperand({ what, min, max, toFields, fromFields }: Range): Operand {
  return mappedOperand({
    encode(value, parser, at) {
      if (value < min || value > max) {
        parser.reject(`the ${what} must be ${min === max ? min : `in ${min}..${max}`}, not ${value}`, at);
        return;
      }
      for (const [name, fieldValue] of Object.entries(toFields(Number(value), parser.fields))) {
        parser.set(name, fieldValue, at, `the ${what}`);
      }
    },
    print: (fields) => String(fromFields(fields)),
  });
}

/** A number that the form fixes. Any expression with that value will do. */
export function constantOperand(constant: number): Operand {
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const parsed = parser.immediate();
      if (parsed && (!parsed.isKnown || parsed.value === BigInt(constant))) return true;
      parser.offset = at;
      return parser.expected(String(constant));
    },
    print: () => String(constant),
  };
}
