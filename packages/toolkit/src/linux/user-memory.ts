import type { Memory } from '../memory/memory.ts';
import { SystemError } from './errno.ts';

/** One member of a C structure: its size in bytes, or `long` for the size of a pointer, and its value. */
export type Member = readonly [size: 1 | 2 | 4 | 8 | 'long', value: number | bigint];

export function longs(...values: (number | bigint)[]): Member[] {
  return values.map((value) => ['long', value]);
}

/** A string's UTF-8 bytes and a final zero. */
export function cString(text: string): Uint8Array {
  return new TextEncoder().encode(`${text}\0`);
}

const PATH_MAX = 4096;

/** Guest memory as the kernel sees it: C data at checked addresses. A bad address traps. */
export class UserMemory {
  private readonly memory: Memory;
  private readonly wordBytes: 4 | 8;

  constructor(memory: Memory, wordBytes: 4 | 8) {
    this.memory = memory;
    this.wordBytes = wordBytes;
  }

  readUnsigned(address: number, size: number = this.wordBytes): bigint {
    const bytes = this.memory.bytes(address, size, 'read');
    return bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
  }

  readPath(address: number): string {
    const bytes = this.buffer(address, PATH_MAX, 'read');
    const length = bytes.indexOf(0);
    if (length < 0) throw new SystemError(bytes.length < PATH_MAX ? 'EFAULT' : 'ENAMETOOLONG');
    try {
      return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes.subarray(0, length));
    } catch {
      // Replacing the bad bytes would name a different file.
      throw new SystemError('EILSEQ');
    }
  }

  /** A live view of as much of a buffer as is accessible. Linux, too, faults only on bytes that it uses. */
  buffer(address: number, size: number, access: 'read' | 'write'): Uint8Array {
    if (size === 0) return new Uint8Array(0);
    let end = address;
    for (const region of this.memory.regionsIn(address, size)) {
      if (region.start !== end || !region[access]) break;
      end = region.end;
    }
    if (end === address) throw new SystemError('EFAULT');
    return this.memory.bytes(address, end - address, access);
  }

  write(address: number, bytes: Uint8Array): void {
    this.memory.bytes(address, bytes.length, 'write').set(bytes);
  }

  /** Writes members back to back, then zeros up to `size` bytes. */
  writeStruct(address: number, members: readonly Member[], size = 0): void {
    const sizeOf = ([width]: Member): number => (width === 'long' ? this.wordBytes : width);
    const length = members.reduce((sum, member) => sum + sizeOf(member), 0);
    // Each member is stored as 64 bits, whose excess the next one, or the zeros at the end, overwrite.
    const bytes = new Uint8Array(Math.max(size, length + BigUint64Array.BYTES_PER_ELEMENT));
    const view = new DataView(bytes.buffer);
    let offset = 0;
    for (const member of members) {
      view.setBigUint64(offset, BigInt(member[1]), true);
      offset += sizeOf(member);
    }
    this.write(address, bytes.fill(0, length).subarray(0, Math.max(size, length)));
  }
}
