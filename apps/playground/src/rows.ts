import type { Row } from './protocol.ts';

/** Cuts one run of bytes into numbered rows of `pitch` bytes, each with its own marks. */
export function splitRow({ bytes, marks = [] }: Row, pitch: number): Row[] {
  return Array.from({ length: Math.ceil(bytes.length / pitch) }, (_, row) => ({
    label: String(row),
    bytes: bytes.subarray(row * pitch, (row + 1) * pitch),
    marks: marks
      .filter(({ offset }) => Math.floor(offset / pitch) === row)
      .map((mark) => ({ ...mark, offset: mark.offset % pitch })),
  }));
}
