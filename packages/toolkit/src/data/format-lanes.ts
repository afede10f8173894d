import { type FloatBits, type FloatFormat, f64 } from '@lanewise/numerics';
import { hex } from '../format.ts';
import { type ElementType, ElementView, fixedFormatOf, floatFormatOf } from './elements.ts';
import { roundDecimal } from './parse-number.ts';

/**
 * Each lane as text, lowest first. A float or a fixed-point value has the fewest digits that read back to the same bits.
 * A NaN other than the usual one shows its fraction field, as in `nan(0x7fffff)`.
 *
 * @example
 * formatLanes(Uint8Array.of(0x66, 0x2e, 0x00, 0xfc), 'f16'); // ['0.1', '-inf']
 */
export function formatLanes(bytes: Uint8Array, type: ElementType): string[] {
  const elements = new ElementView(bytes, type);
  const format = floatFormatOf(type);
  const fixed = fixedFormatOf(type);
  return Array.from({ length: elements.length }, (_, index) => {
    const element = elements.get(index);
    return format ? formatFloat(element, format) : (fixed?.toShortestString(element) ?? String(element));
  });
}

function formatFloat(bits: FloatBits, format: FloatFormat): string {
  return (format.isNegative(bits) ? '-' : '') + formatMagnitude(format.abs(bits), format);
}

function formatMagnitude(bits: FloatBits, format: FloatFormat): string {
  if (format.isNaN(bits))
    return bits === format.defaultNaN() ? 'nan' : `nan(${hex(format.fractionField(bits))})`;
  const value = format.toNumber(bits);
  if (value === Number.POSITIVE_INFINITY) return 'inf';
  if (format === f64) return String(value);

  for (let places = 0; ; places++) {
    const decimal = nearbyDecimals(value, places).find((text) => roundDecimal(text, format) === bits);
    if (decimal) return String(Number(decimal));
  }
}

/** The decimals with `places` digits after the first that might read back as `value`, best first. */
function nearbyDecimals(value: number, places: number): string[] {
  const [digits, exponent] = value.toExponential(places).replace('.', '').split('e').map(Number);
  const decimal = (step: number): string => `${digits + step}e${exponent - places}`;
  // `toExponential` rounds a tie up. NumPy and printf choose the even digit.
  if (digits % 2 === 1 && Number(decimal(-0.5)) === value) return [decimal(-1), decimal(0)];
  // Above a power of two the gap is twice as wide, so the next one up may fit when the nearest does not.
  return Number.isInteger(Math.log2(value)) ? [decimal(0), decimal(1)] : [decimal(0)];
}
