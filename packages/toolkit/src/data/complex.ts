import { LanewiseError } from '../errors.ts';
import {
  type DataArray,
  type ElementType,
  ElementView,
  elementBytes,
  itemBytes,
  ValueError,
} from './elements.ts';
import { formatLanes } from './format-lanes.ts';
import { numberParser } from './parse-number.ts';
import { quote } from './text-file.ts';

/** Each complex number in `bytes`, as text such as `1.5-2i`. */
export function formatComplex(bytes: Uint8Array, type: ElementType): string[] {
  return joinComplex(formatLanes(bytes, type), 'i');
}

/** Joins each real part to the imaginary one that follows it. */
export function joinComplex(parts: readonly string[], unit: 'i' | 'j'): string[] {
  return Array.from({ length: parts.length / 2 }, (_, index) => {
    const [re, im] = [parts[2 * index], parts[2 * index + 1]];
    return `${re}${im.startsWith('-') ? '' : '+'}${im}${unit}`;
  });
}

/** The two parts of `1.5-2i`, `(1.5 - 2j)`, `-i` or `3`, still as text. */
export function splitComplex(text: string): [string, string] {
  const bare = text.replace(/^\((.*)\)$/, '$1').trim();
  // A real number keeps its brackets, and so is refused: to an accountant, `(3)` is -3.
  if (!/[ij]$/i.test(bare)) return [text, '0'];
  // NumPy before 1.14 wrote `1+-2j`.
  const body = bare.slice(0, -1).replace('+-', '-');
  const signs = [...body.matchAll(/(?<![\d.]e)[+-]/gi)];
  const start = signs.at(-1)?.index ?? 0;
  const im = body
    .slice(start)
    .replace(/^([+-])\s+/, '$1')
    .trim();
  return [body.slice(0, start).trim() || '0', /^[+-]?$/.test(im) ? `${im}1` : im];
}

/** The elements of some complex numbers. `placeOf` may name one that cannot be read. */
export function parseComplex(
  items: readonly string[],
  type: ElementType,
  placeOf?: (index: number) => string,
): Uint8Array {
  const bytes = new Uint8Array(items.length * itemBytes(type, true));
  const elements = new ElementView(bytes, type);
  const parse = numberParser(type);
  for (const [index, item] of items.entries()) {
    try {
      for (const [part, digits] of splitComplex(item).entries())
        elements.set(2 * index + part, parse(digits));
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      throw new LanewiseError(`${placeOf ? `${placeOf(index)}: ` : ''}${quote(item)} ${error.message}`);
    }
  }
  return bytes;
}

/** Complex numbers with commas between them, in square brackets or not. */
export function parseComplexList(text: string, type: ElementType): Uint8Array {
  const items = text
    .trim()
    .replace(/^\[(.*)\]$/s, '$1')
    .split(',');
  return parseComplex(
    items.map((item) => item.trim()),
    type,
  );
}

/** Gives real data imaginary parts of 0. */
export function toComplex(data: DataArray): DataArray {
  if (data.complex) return data;
  const size = elementBytes(data.type ?? 'u8');
  const bytes = new Uint8Array(2 * data.bytes.length);
  for (let at = 0; at < data.bytes.length; at += size) bytes.set(data.bytes.subarray(at, at + size), 2 * at);
  return { ...data, bytes, complex: true };
}
