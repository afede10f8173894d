import { alignDown, alignUp, PAGE_BYTES } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import type { Program } from '../program.ts';

/** Maps whole pages, as a kernel does: C libraries read on to the end of a page. */
export function mapProgram(memory: Memory, { segments }: Program): void {
  const used = segments.filter(({ size }) => size > 0);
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
