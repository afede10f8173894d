// Numbers and layouts of WASI preview 1.

import type { FileKind, FileStatus } from '@lanewise/toolkit';
import type { CMemory } from '../run/memory.ts';

export const ERRNO: Readonly<Record<string, number>> = {
  EACCES: 2,
  EAGAIN: 6,
  EBADF: 8,
  EBUSY: 10,
  EDQUOT: 19,
  EEXIST: 20,
  EFBIG: 22,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  EMFILE: 33,
  ENAMETOOLONG: 37,
  ENOENT: 44,
  ENOMEM: 48,
  ENOSPC: 51,
  ENOSYS: 52,
  ENOTDIR: 54,
  ENOTEMPTY: 55,
  EPERM: 63,
  EPIPE: 64,
  EROFS: 69,
  ESPIPE: 70,
  EXDEV: 75,
};

export const FILE_TYPES: Record<FileKind, number> = { pipe: 0, device: 2, folder: 3, file: 4, link: 7 };
export const RIGHTS = {
  read: 1n << 1n,
  seek: 1n << 2n,
  tell: 1n << 5n,
  write: 1n << 6n,
  all: (1n << 30n) - 1n,
};
export const OPEN = { create: 1, folder: 2, exclusive: 4, truncate: 8 };
export const APPEND = 1;
export const FOLLOW_LINKS = 1;

/** A call reports failure by throwing an error whose `code` is an errno name. */
export type SystemCalls = Readonly<Record<string, (...args: never[]) => void>>;

type Field = readonly [bytes: 1 | 2 | 4 | 8, value: number | bigint];

/** Lays fields out as a C compiler would, each at a multiple of its size. */
export function struct(...fields: Field[]): Uint8Array {
  const bytes: number[] = [];
  for (const [size, value] of fields) {
    while (bytes.length % size !== 0) bytes.push(0);
    for (let i = 0; i < size; i++) bytes.push(Number(BigInt.asUintN(8, BigInt(value) >> BigInt(8 * i))));
  }
  return Uint8Array.from(bytes);
}

export function writeStruct(memory: CMemory, address: number, ...fields: Field[]): void {
  const bytes = struct(...fields);
  memory.range(address, bytes.length).set(bytes);
}

const NANOSECONDS_PER_MILLISECOND = 1_000_000n;

export function writeStatus(
  memory: CMemory,
  address: number,
  { kind, size, id, modified }: FileStatus,
): void {
  const time: Field = [8, BigInt(Math.floor(modified)) * NANOSECONDS_PER_MILLISECOND];
  const [device, links] = [1, 1];
  writeStruct(
    memory,
    address,
    [8, device],
    [8, id],
    [1, FILE_TYPES[kind]],
    [8, links],
    [8, size],
    time,
    time,
    time,
  );
}
