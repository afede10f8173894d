import { bitLengthBig, createFloatEnvironment, FloatFlag, type FloatFormat } from '@lanewise/numerics';
import { clamp } from '@lanewise/numerics/internal';
import { StatementError } from './dialect.ts';
import { LIMITS } from './limits.ts';
import type { Operands } from './operands.ts';

const HEXADECIMAL = /0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([-+]?\d+)/iy;
const DECIMAL = /(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?/iy;

/** GNU's optional mark of a float, as in `0f1.5`. */
const PREFIX = /0[fdrs](?=[-+.\d]|inf|nan)/iy;

/** Every format overflows or underflows this many binary or decimal places from 1. */
const BINARY_RANGE = 1100;
const DECIMAL_RANGE = 330;

/** Reads a real number, and rounds it once to the nearest value of `format`. */
export function readFloat(operands: Operands, format: FloatFormat): bigint {
  const start = operands.index;
  operands.match(PREFIX);
  const isNegative = operands.match(/[-+]?/y) === '-';
  const magnitude = readMagnitude(operands, format, start);
  return isNegative ? magnitude | (1n << BigInt(format.width - 1)) : magnitude;
}

function readMagnitude(operands: Operands, format: FloatFormat, start: number): bigint {
  if (operands.match(/inf(inity)?\b/iy)) return BigInt(format.infinity());
  // Both GNU as and LLVM set every bit of the payload.
  if (operands.match(/nan\b/iy)) return (1n << BigInt(format.width - 1)) - 1n;

  const isHexadecimal = /^0x/i.test(operands.text.slice(operands.index, operands.index + 2));
  const pattern = isHexadecimal ? HEXADECIMAL : DECIMAL;
  pattern.lastIndex = operands.index;
  const match = pattern.exec(operands.text);
  if (!match) throw operands.expected('a real number such as 1.5, 2e-3 or 0x1.8p0');
  const [text, whole, fraction = '', written = '0'] = match;
  if (text.length > LIMITS.numberLength) {
    throw new StatementError(`a number may have at most ${LIMITS.numberLength} characters`, start);
  }
  operands.moveTo(operands.index + text.length);

  const largest = isHexadecimal ? BINARY_RANGE + 4 * text.length : DECIMAL_RANGE + text.length;
  const exponent = clamp(Number(written), -largest, largest);
  const [significand, fractionBits] = isHexadecimal
    ? [BigInt(`0x${whole}${fraction}`), 4 * fraction.length - exponent]
    : decimalToBinary(BigInt(whole + fraction), exponent - fraction.length);
  const environment = createFloatEnvironment();
  const bits = format.fromInteger(significand, environment, fractionBits);
  if (environment.flags & FloatFlag.overflow) {
    throw new StatementError(`this number is too large for ${format.name}`, start);
  }
  return BigInt(bits);
}

/** More than any format keeps, so that the lowest bit can stand for all that is cut off. */
const QUOTIENT_BITS = 64;

/** digits·10^exponent as a binary fixed-point number that rounds the same way. */
function decimalToBinary(digits: bigint, exponent: number): [significand: bigint, fractionBits: number] {
  const power = 10n ** BigInt(Math.abs(exponent));
  if (exponent >= 0) return [digits * power, 0];
  const fractionBits = bitLengthBig(power) + QUOTIENT_BITS;
  const scaled = digits << BigInt(fractionBits);
  return [(scaled / power) | BigInt(scaled % power !== 0n), fractionBits];
}
