import { Symbols } from '../machine/symbols.ts';
import type { Program } from '../program.ts';

/**
 * How many bytes belong to a symbol: its stated size, or else those up to the next symbol or the end
 * of its segment. A function has local labels inside it, so only a global symbol ends one.
 */
export function extentOf(program: Program, name: string, kind: 'data' | 'function', addressUnit = 1): number {
  const symbol = new Symbols(program).find(name);
  if (!symbol) return 0;
  const { address, size } = symbol;
  if (size > 0) return size;
  const segment = program.segments.find(
    (it) => address >= it.address && address < it.address + it.size / addressUnit,
  );
  if (!segment) return 0;
  const later = program.symbols.filter((it) => it.address > address && (kind === 'data' || it.global));
  const segmentEnd = segment.address + segment.size / addressUnit;
  return (later.reduce((end, it) => Math.min(end, it.address), segmentEnd) - address) * addressUnit;
}
