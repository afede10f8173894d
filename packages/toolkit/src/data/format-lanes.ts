import { type FloatBits, type FloatFormat, f64 } from '@lanewise/numerics';
import { hex } from '../format.ts';
import { type ElementType, ElementView, floatFormatOf } from './elements.ts';
import { roundDecimal } from './parse-number.ts';

/**
 * Each lane as text, lowest first. A float has the fewest digits that read back to the same bits.
 * A NaN other than the usual one shows its fraction field, as in `nan(0x7fffff)`.
 *
 * @example
 * formatLanes(Uint8Array.of(0x66, 0x2e, 0x00, 0xfc), 'f16'); // ['0.1', '-inf']
 */
export function formatLanes(bytes: Uint8Array, type: ElementType): string[] {
  const elements = new ElementView(bytes, type);
  const format = floatFormatOf(type);
  return Array.from({ length: elements.length }, (_, index) =>
    format ? formatFloat(elements.get(index), format) : String(elements.get(index)),
  );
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

  // Above a power of two the gap is twice as wide, so the next decimal up may fit when the nearest does not.
  const steps = format.fractionField(bits) === 0 ? [0, 1] : [0];
  for (let places = 0; ; places++) {
    const [digits, exponent] = value.toExponential(places).replace('.', '').split('e');
    for (const step of steps) {
      const decimal = `${Number(digits) + step}e${Number(exponent) - places}`;
      if (roundDecimal(decimal, format) === bits) return String(Number(decimal));
    }
  }
}
