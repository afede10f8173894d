import { LanewiseError } from '../errors.ts';
import { alignDown, alignUp, PAGE_BYTES } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import type { Program } from '../program.ts';
import type { Span } from './interpreter.ts';

/** Maps whole pages, as a kernel does: C libraries read on to the end of a page. */
export function mapProgram(memory: Memory, { segments }: Program, addressUnit = 1): void {
  const used = segments
    .filter(({ size }) => size > 0)
    .map((segment) => ({ ...segment, address: segment.address * addressUnit }));
  for (const { name, address, size, writable, executable } of used) {
    const start = alignDown(address, PAGE_BYTES);
    const length = alignUp(address + size, PAGE_BYTES) - start;
    const shared = memory.regionsIn(start, length);
    memory.map(start, length, { read: true, write: writable, execute: executable }, name);
    for (const other of shared) {
      const both = { read: true, write: writable || other.write, execute: executable || other.execute };
      memory.protect(other.start, other.end - other.start, both);
    }
  }
  for (const { address, bytes } of used) memory.write(address, bytes);
}

/** The bytes that a program takes in a code memory. It must be whole instructions, and nothing else. */
export function codeSpan({ segments, entry }: Program, addressUnit = 1): Span {
  if (segments.length === 0) return { start: entry * addressUnit, end: entry * addressUnit };
  let start = Number.POSITIVE_INFINITY;
  let end = 0;
  for (const { name, address, size, executable } of segments) {
    if (!executable)
      throw new LanewiseError(`${name} cannot be loaded: this target's programs hold only code`);
    if (size % addressUnit !== 0) {
      throw new LanewiseError(
        `${name} has ${size} bytes, which is not a whole number of ${addressUnit}-byte instructions`,
      );
    }
    start = Math.min(start, address * addressUnit);
    end = Math.max(end, address * addressUnit + size);
  }
  return { start, end };
}
