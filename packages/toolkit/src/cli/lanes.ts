import { type ElementType, ElementView, elementBytes, ValueError } from '../data/elements.ts';
import { numberParser } from '../data/parse-number.ts';
import { LanewiseError } from '../errors.ts';

/** Reads `1,-2,3` or `[1, -2, 3]`, lowest lane first. With a `count`, a single value fills every lane. */
export function parseLanes(text: string, type: ElementType, count?: number): Uint8Array {
  const parse = numberParser(type);
  const items = text.replace(/^\s*\[(.*)\]\s*$/s, '$1').split(',');
  const values = items.map((item) => {
    try {
      return parse(item.trim());
    } catch (error) {
      throw error instanceof ValueError ? new LanewiseError(`'${item.trim()}' ${error.message}`) : error;
    }
  });
  const length = count ?? values.length;
  if (values.length !== 1 && values.length !== length) {
    throw new LanewiseError(
      `there are ${values.length} values for ${length} lanes; give all of them, or one`,
    );
  }
  const bytes = new Uint8Array(length * elementBytes(type));
  const lanes = new ElementView(bytes, type);
  for (let lane = 0; lane < length; lane++) lanes.set(lane, values[lane] ?? values[0]);
  return bytes;
}
