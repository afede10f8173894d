import {
  type Complex,
  createFixedEnvironment,
  defineQFormatBig,
  type QFormat,
  q32_32,
} from '@lanewise/numerics';
import type { Fields, Operand, OperandParser } from '@lanewise/toolkit/isa';

/** Each half of a complex immediate. */
const Q22_23 = defineQFormatBig({ integerBits: 22, fractionBits: 23 });

/** A number with nothing else before the next separator. */
const REAL = /[+-]?(0x[\da-f]+|(\d+(?:\.\d*)?|\.\d+)(e[+-]?\d+)?)(?=\s*([,)]|$))/iy;

/** A way of holding a value in the 90 immediate bits of an I-type word. */
export interface Immediate {
  readonly placeholder: string;
  /** `unused` is the pattern for a bit that holds nothing. */
  bits(unused: string): string;
  /** In raw Q32.32. */
  value(fields: Fields): Complex<bigint>;
  operand(round: boolean): Operand;
}

function fromHalf(half: number): bigint {
  return BigInt(half) << BigInt(q32_32.fractionBits - Q22_23.fractionBits);
}

function halfOperand(field: string, round: boolean): Operand {
  return {
    parse: (parser) => parseReal(parser, Q22_23, round, (raw, at) => parser.set(field, raw, at)),
    print: (fields) => Q22_23.toExactString(BigInt(fields[field])),
  };
}

export const COMPLEX: Immediate = {
  placeholder: 'cIMM',
  bits: () => '+-im[44:0] +-re[44:0]',
  value: ({ re, im }) => ({ re: fromHalf(re), im: fromHalf(im) }),
  operand(round) {
    const [re, im] = [halfOperand('re', round), halfOperand('im', round)];
    return {
      parse(parser) {
        if (!parser.match(/c\s*\(/iy)) return parser.expected('a complex number such as c(1.5, -2)');
        return re.parse(parser) && parser.expect(',') && im.parse(parser) && parser.expect(')');
      },
      print: (fields) => `c(${re.print(fields)}, ${im.print(fields)})`,
    };
  },
};

/** The real half of a complex immediate, alone. */
export const NARROW_REAL: Immediate = {
  placeholder: 'rIMM',
  bits: (unused) => `${unused}*45 +-re[44:0]`,
  value: ({ re }) => ({ re: fromHalf(re), im: 0n }),
  operand: (round) => halfOperand('re', round),
};

/** A whole Q32.32, in two fields since a field is a number. */
export const WIDE_REAL: Immediate = {
  placeholder: 'rIMM',
  bits: (unused) => `${unused}*26 +-whole[31:0] fraction[31:0]`,
  value: ({ whole, fraction }) => ({ re: (BigInt(whole) << 32n) + BigInt(fraction), im: 0n }),
  operand: (round) => ({
    parse: (parser) =>
      parseReal(parser, q32_32, round, (raw, at) => {
        parser.set('whole', raw >> 32n, at);
        parser.set('fraction', BigInt.asUintN(32, raw), at);
      }),
    print: (fields) => q32_32.toExactString(WIDE_REAL.value(fields).re),
  }),
};

/** Reads a decimal, or an expression for a whole number, and hands its raw value to `use`. */
function parseReal(
  parser: OperandParser,
  format: QFormat<bigint>,
  round: boolean,
  use: (raw: bigint, at: number) => void,
): boolean {
  const at = parser.skipBlanks();
  let text = parser.match(REAL)?.[0];
  if (text === undefined) {
    const whole = parser.immediate();
    if (!whole) return parser.expected('a real number');
    if (parser.text.slice(at, parser.offset).includes('/')) {
      return parser.reject('division here would drop the fraction; write the value as a decimal', at);
    }
    if (whole.isAddress) return parser.reject('expected a real number, not a label', at);
    if (!whole.isKnown) return true;
    text = String(whole.value);
  }
  try {
    use(toRaw(text, format, round), at);
    return true;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return parser.reject(error.message, at);
  }
}

/** Throws a `RangeError` that gives the range, or the two nearest values. */
function toRaw(text: string, format: QFormat<bigint>, round: boolean): bigint {
  const { below, above } = format.neighbors(text);
  if (below === above || below === undefined || above === undefined) return format.parse(text);
  if (round) return format.parse(text, createFixedEnvironment('half-even', 'saturate'));
  const nearest = `${format.toExactString(below)} and ${format.toExactString(above)}`;
  throw new RangeError(
    `this immediate falls between ${nearest}, the nearest values of ${format.name}; write one of them, or use the option 'round'`,
  );
}
