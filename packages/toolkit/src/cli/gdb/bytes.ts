import { valueToBytes } from '../../format.ts';

/** A little-endian number of `size` bytes. */
export function fixed(size: number, value: number): number[] {
  return [...valueToBytes(BigInt(value), size)];
}

/** Text with a zero after it. */
export function text(value: string): number[] {
  return [...new TextEncoder().encode(value), 0];
}
