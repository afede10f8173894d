import { wrapSigned } from '@lanewise/numerics';
import { DATA_BITS } from '../hardware.ts';

export const REMAP_ENTRIES = 128;
export const DATA_VALUES = 2 ** DATA_BITS;
/** How many inputs one entry covers. */
const SPAN = DATA_VALUES / REMAP_ENTRIES;

/**
 * Samples a function into the slopes and bases of one remap table, as `ztaBuildSpuBundle` does.
 *
 * @example
 * machine.loadRemap([remapTable((x) => Math.max(0, Math.min(x, 255)))]);
 */
export function remapTable(remap: (input: number) => number): Int16Array {
  const table = new Int16Array(2 * REMAP_ENTRIES);
  const sample = (input: number): number => wrapSigned(Math.trunc(remap(input)) | 0, 16);
  for (let entry = 0; entry < REMAP_ENTRIES; entry++) {
    const first = wrapSigned(entry * SPAN, DATA_BITS);
    const base = sample(first);
    const rise = sample(first + SPAN - 1) - base;
    table.set([Math.trunc(wrapSigned(rise * SPAN, 16) / (SPAN - 1)), base], 2 * entry);
  }
  return table;
}

/** The output of a table for every input, indexed by the input's 12 bits. */
export function expandTable(table: ArrayLike<number>): Int16Array {
  return new Int16Array(DATA_VALUES).map((_, input) => {
    const entry = Math.floor(input / SPAN);
    const [slope, base] = [table[2 * entry], table[2 * entry + 1]].map((it) => wrapSigned(it, DATA_BITS));
    return wrapSigned(base + Math.floor((slope * (input % SPAN) + SPAN / 2) / SPAN), DATA_BITS);
  });
}
