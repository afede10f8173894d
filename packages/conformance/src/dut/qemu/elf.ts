import { alignUp, valueToBytes } from '@lanewise/toolkit/isa';
import type { Guest } from './guest.ts';

export interface Segment {
  /** On a page boundary. */
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly isCode: boolean;
}

const PAGE_BYTES = 0x1000;
const MAGIC = 0x464c_457f;
const ET_EXEC = 2;
const PT_LOAD = 1;
const READ_EXECUTE = 5;
const READ_WRITE = 6;

type Field = readonly [value: number, bytes: number];

/** A static little-endian executable with nothing but its segments. */
export function executable(
  { machine, wordBytes }: Guest['elf'],
  entry: number,
  segments: Segment[],
): Uint8Array {
  const is64 = wordBytes === 8;
  const [headerBytes, entryBytes] = is64 ? [64, 56] : [52, 32];
  const word = (value: number): Field => [value, wordBytes];
  const half = (value: number): Field => [value, 2];
  const [elfClass, littleEndian, version] = [is64 ? 2 : 1, 1, 1];
  const fields: Field[] = [
    [MAGIC, 4],
    [elfClass, 1],
    [littleEndian, 1],
    [version, 10],
  ];
  fields.push(half(ET_EXEC), half(machine), [version, 4], word(entry), word(headerBytes), word(0), [0, 4]);
  fields.push(...[headerBytes, entryBytes, segments.length, 0, 0, 0].map(half));

  let size = PAGE_BYTES;
  const offsets = segments.map(({ address, bytes, isCode }) => {
    const offset = size;
    size += alignUp(bytes.length, PAGE_BYTES);
    const flags: Field = [isCode ? READ_EXECUTE : READ_WRITE, 4];
    const extent = [offset, address, address, bytes.length, bytes.length].map(word);
    fields.push([PT_LOAD, 4], ...(is64 ? [flags, ...extent] : [...extent, flags]), word(PAGE_BYTES));
    return offset;
  });

  const file = new Uint8Array(size);
  file.set(fields.flatMap(([value, bytes]) => [...valueToBytes(BigInt(value), bytes)]));
  for (const [index, { bytes }] of segments.entries()) file.set(bytes, offsets[index]);
  return file;
}
