// Exact conversion between decimal text and binary fractions.

import { divideRoundedBig, shiftRightBig } from '../integer/rounding.ts';

/** These bound the integers that parsing builds, so that no text takes long. */
const MAX_LENGTH = 10_000;
const MAX_EXPONENT = 10_000;

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const HEXADECIMAL = /^([+-]?)(0x[\da-f]+)$/i;

export interface Ratio {
  readonly numerator: bigint;
  /** Always positive. */
  readonly denominator: bigint;
}

/** The exact value of a decimal, or of a hexadecimal whole number. */
export function parseRatio(text: string): Ratio {
  if (text.length > MAX_LENGTH)
    throw new RangeError(`${excerpt(text)} has more than ${MAX_LENGTH} characters`);
  const hexadecimal = HEXADECIMAL.exec(text);
  if (hexadecimal) {
    const [, sign, digits] = hexadecimal;
    return { numerator: sign === '-' ? -BigInt(digits) : BigInt(digits), denominator: 1n };
  }
  const decimal = DECIMAL.exec(text);
  if (!decimal) throw new SyntaxError(`${JSON.stringify(excerpt(text))} is not a number`);
  const [, sign, whole, fraction = '', exponent = '0'] = decimal;
  if (Math.abs(Number(exponent)) > MAX_EXPONENT) {
    throw new RangeError(`the exponent of ${excerpt(text)} is beyond ±${MAX_EXPONENT}`);
  }
  const digits = BigInt(sign + whole + fraction);
  const power = BigInt(Number(exponent) - fraction.length);
  if (power < 0n) return { numerator: digits, denominator: 10n ** -power };
  return { numerator: digits * 10n ** power, denominator: 1n };
}

/** Text cut to a length that suits a message. */
export function excerpt(text: string): string {
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

/** Every digit of raw / 2^fractionBits. */
export function exactDecimal(raw: bigint, fractionBits: number): string {
  return placePoint(raw * 5n ** BigInt(fractionBits), fractionBits);
}

/** The shortest decimal that rounds back to `raw`. It ends, at the latest, with the exact digits. */
export function shortestDecimal(raw: bigint, fractionBits: number): string {
  for (let places = 0, scale = 1n; ; places++, scale *= 10n) {
    const digits = shiftRightBig(raw * scale, fractionBits, 'half-even');
    const readBack = divideRoundedBig(digits << BigInt(fractionBits), scale, 'half-even');
    if (readBack === raw) return placePoint(digits, places);
  }
}

/** digits / 10^places as text. */
function placePoint(digits: bigint, places: number): string {
  const sign = digits < 0n ? '-' : '';
  const padded = (digits < 0n ? -digits : digits).toString().padStart(places + 1, '0');
  const point = padded.length - places;
  const fraction = padded.slice(point).replace(/0+$/, '');
  return sign + padded.slice(0, point) + (fraction ? `.${fraction}` : '');
}
