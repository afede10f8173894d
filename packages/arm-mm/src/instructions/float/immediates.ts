import { type FloatFormat, f32, f64 } from '@lanewise/numerics';
import type { Operand, OperandParser } from '@lanewise/toolkit/isa';

const DECIMAL = /([-+]?)\s*((?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)(?![\w.])/iy;
const HEXADECIMAL = /([-+]?)\s*0x([\da-f]+)(?:\.([\da-f]*))?p([-+]?\d+)\b/iy;
const BIT_PATTERN = /0x[\da-f]+(?![\w.])/iy;

/** Reads a real number as assemblers and compilers write it: `2`, `-.5`, `1.0e+0` or `0x1.8p1`. */
export function parseReal(parser: OperandParser): number | undefined {
  const decimal = parser.match(DECIMAL);
  if (decimal) return Number(decimal[1] + decimal[2]);
  const hexadecimal = parser.match(HEXADECIMAL);
  if (!hexadecimal) return undefined;
  const [, sign, whole, fraction = '', exponent] = hexadecimal;
  const magnitude = Number(`0x${whole}${fraction}`) * 2 ** (Number(exponent) - 4 * fraction.length);
  return sign === '-' ? -magnitude : magnitude;
}

export function printReal(value: number): string {
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

/** The `0.0` of a comparison with zero. */
export const FLOAT_ZERO: Operand = {
  parse(parser) {
    const at = parser.skipBlanks();
    const pattern = parser.match(BIT_PATTERN);
    if (Object.is(pattern ? Number(pattern[0]) : parseReal(parser), 0)) return true;
    parser.offset = at;
    return parser.expected('0.0');
  },
  print: () => '0.0',
};

/** VFPExpandImm: a sign, an exponent in -3..4 and four fraction bits. */
export function expandImmediate(imm8: number): number {
  const exponent = (((imm8 >> 4) & 0b111) ^ 0b100) - 3;
  return (imm8 & 0x80 ? -1 : 1) * (1 + (imm8 & 0xf) / 16) * 2 ** exponent;
}

const IMM8_COUNT = 256;

/** LLVM reads a hexadecimal integer as the 8-bit encoding, and GNU as reads it as a single or a double. */
function valueOfPattern(pattern: bigint): number {
  if (pattern < IMM8_COUNT) return expandImmediate(Number(pattern));
  const format: FloatFormat = pattern >> 32n === 0n ? f32 : f64;
  return pattern >> 64n === 0n ? format.toNumber(format.fromBits(pattern)) : Number.NaN;
}

/** A constant that the field `imm8` holds. */
export const FLOAT_IMMEDIATE: Operand = {
  parse(parser) {
    const at = parser.skipBlanks();
    const pattern = parser.match(BIT_PATTERN);
    const value = pattern ? valueOfPattern(BigInt(pattern[0])) : parseReal(parser);
    if (value === undefined) return parser.expected('a real number');
    for (let imm8 = 0; imm8 < IMM8_COUNT; imm8++) {
      if (expandImmediate(imm8) === value) return parser.set('imm8', imm8, at);
    }
    const written = parser.text.slice(at, parser.offset);
    return parser.reject(
      `the constant must be ±n/16 × 2^e with n in 16..31 and e in -3..4, not ${written}`,
      at,
    );
  },
  print: ({ imm8 }) => printReal(expandImmediate(imm8)),
};
