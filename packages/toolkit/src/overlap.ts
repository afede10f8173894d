import type { Program } from './program.ts';

export function segmentsOverlap(one: Program, other: Program): boolean {
  return one.segments.some((a) =>
    other.segments.some((b) => a.address < b.address + b.size && b.address < a.address + a.size),
  );
}
