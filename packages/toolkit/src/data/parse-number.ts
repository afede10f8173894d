import {
  createFixedEnvironment,
  createFloatEnvironment,
  type FixedEnvironment,
  type FloatBits,
  type FloatFormat,
  f64,
  type QFormat,
  type QRaw,
  saturate,
} from '@lanewise/numerics';
import {
  type ElementType,
  elementBytes,
  fixedFormatOf,
  floatFormatOf,
  integerRange,
  requireInRange,
  ValueError,
} from './elements.ts';

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const HEXADECIMAL = /^([+-]?)(0x[\da-f]+)$/i;
const INFINITY = /^[+-]?(inf|infinity|∞)$/i;
const NAN = /^[+-]?nan(?:\((0x[\da-f]+)\))?$/i;

/** Enough for every digit of any f64. It bounds the integers that parsing builds. */
const MAX_CHARACTERS = 1100;

/** Reads text as an element (see `ElementView`), or throws `ValueError`. */
export function numberParser(type: ElementType): (text: string) => number | bigint {
  const format = floatFormatOf(type);
  const fixed = fixedFormatOf(type);
  const range = integerRange(type);
  const patterns = 1n << BigInt(8 * elementBytes(type));
  return (text) => {
    if (text.length > MAX_CHARACTERS) throw new ValueError('is too long to be a number');
    if (format) return parseFloatBits(text, format);
    const [, sign, hexadecimal] = HEXADECIMAL.exec(text) ?? [];
    if (fixed && !hexadecimal) return parseFixed(text, fixed);
    if (!hexadecimal) return requireInRange(parseWholeDecimal(text, type), range, type);
    const magnitude = BigInt(hexadecimal);
    // Hex with no sign is a bit pattern, so 0xff is -1 as an i8.
    if (sign === '' && magnitude < patterns) return magnitude;
    return requireInRange(sign === '-' ? -magnitude : magnitude, range, type);
  };
}

/** The nearest fixed-point value that `round` finds. One out of range is an error, never clamped. */
export function nearestFixed(format: QFormat, round: (env: FixedEnvironment) => QRaw): QRaw {
  const env = createFixedEnvironment('half-even', 'saturate');
  const raw = round(env);
  if (!env.saturated) return raw;
  const [min, max] = [format.min, format.max].map((limit) => format.toShortestString(limit));
  throw new ValueError(`is outside the range of ${format.name}, ${min} to ${max}`);
}

function parseFixed(text: string, format: QFormat): QRaw {
  if (INFINITY.test(text) || NAN.test(text)) throw new ValueError(`cannot be held in ${format.name}`);
  const { negative, digits, exponent } = splitDecimal(text);
  // Any larger scale gives the same verdict.
  const scale = saturate(exponent, -2 * MAX_CHARACTERS, MAX_CHARACTERS);
  return nearestFixed(format, (env) => format.parse(`${negative ? '-' : ''}${digits}e${scale}`, env));
}

/** The magnitude is `digits` × 10^`exponent`. */
function splitDecimal(text: string): { negative: boolean; digits: bigint; exponent: number } {
  const [, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) throw new ValueError('is not a number');
  return {
    negative: sign === '-',
    digits: BigInt(whole + fraction),
    exponent: Number(exponent) - fraction.length,
  };
}

/** Spreadsheets show and save a whole number of 12 or more digits in this form, rounded. */
const SPREADSHEET_ROUNDED = /\.\d{1,5}E\+1[1-9]$/;

function parseWholeDecimal(text: string, type: ElementType): bigint {
  if (INFINITY.test(text) || NAN.test(text)) throw new ValueError(`cannot be held in ${type}`);
  if (SPREADSHEET_ROUNDED.test(text)) {
    throw new ValueError('may have lost digits in a spreadsheet; write the number in full');
  }
  const { negative, digits, exponent } = splitDecimal(text);
  // Any larger scale gives the same verdict.
  const scale = 10n ** BigInt(Math.min(Math.abs(exponent), MAX_CHARACTERS));
  if (exponent < 0 && digits % scale !== 0n) throw new ValueError(`is not a whole number, as ${type} needs`);
  const magnitude = exponent < 0 ? digits / scale : digits * scale;
  return negative ? -magnitude : magnitude;
}

function parseFloatBits(text: string, format: FloatFormat): FloatBits {
  const negative = text.startsWith('-');
  if (DECIMAL.test(text)) return requireFinite(roundDecimal(text, format), format);
  if (INFINITY.test(text)) return format.infinity(negative);
  if (HEXADECIMAL.test(text)) {
    const bitsType = `u${format.width}`;
    throw new ValueError(
      `could be a value or a bit pattern; write values in decimal, or load bits as ${bitsType}`,
    );
  }
  const nan = NAN.exec(text);
  if (!nan) throw new ValueError('is not a number');
  const quiet = format.defaultNaN();
  const fraction = nan[1] ? Number(nan[1]) : format.fractionField(quiet);
  if (fraction === 0 || fraction >= 2 ** format.fractionBits)
    throw new ValueError(`is not a NaN of ${format.name}`);
  return format.fromFields(negative, format.exponentField(quiet), fraction);
}

/** Refuses what a finite value became if it overflowed. */
export function requireFinite(bits: FloatBits, format: FloatFormat): FloatBits {
  if (format.classify(bits) !== 'infinite') return bits;
  const largest = format.toNumber(format.maxFinite());
  throw new ValueError(`is too large for ${format.name}, which reaches ${Number(largest.toPrecision(5))}`);
}

/** Far more than a narrow format's precision, even at the bottom of its subnormals. */
const QUOTIENT_FRACTION_BITS = 256;

/** The float nearest to a decimal, rounded once. */
export function roundDecimal(text: string, format: FloatFormat): FloatBits {
  const double = Number(text);
  if (format === f64) return format.fromNumber(double);
  // Going through a double rounds twice, which matters only if it lands on one of the format's ties.
  const below = format.fromNumber(double * (1 - Number.EPSILON));
  if (below === format.fromNumber(double * (1 + Number.EPSILON))) return below;

  const { negative, digits, exponent } = splitDecimal(text);
  const numerator = (digits * 10n ** BigInt(Math.max(0, exponent))) << BigInt(QUOTIENT_FRACTION_BITS);
  const denominator = 10n ** BigInt(Math.max(0, -exponent));
  const isInexact = numerator % denominator !== 0n;
  return format.round(
    negative,
    numerator / denominator,
    -QUOTIENT_FRACTION_BITS,
    isInexact,
    createFloatEnvironment(),
  );
}
