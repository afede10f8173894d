import { LanewiseError } from './errors.ts';
import type { Program } from './program.ts';

/** Bytes at an address. */
export interface ImagePart {
  readonly address: number;
  readonly bytes: Uint8Array;
}

/**
 * A program from bare machine code. It starts at its first part, and ends where that part does.
 * An image does not say which bytes are data, so all of them are writable. Addresses count `addressUnit` bytes.
 *
 * @example machine.load(imageProgram([{ address: 0x10000, bytes }]));
 */
export function imageProgram(parts: readonly ImagePart[], addressUnit = 1): Program {
  if (parts.length === 0) throw new LanewiseError('the image is empty');
  const [first] = parts;
  return {
    segments: parts.map(({ address, bytes }) => {
      return { name: 'the image', address, bytes, size: bytes.length, writable: true, executable: true };
    }),
    entry: first.address,
    end: first.address + first.bytes.length / addressUnit,
    code: first.bytes,
    symbols: [],
  };
}
