import { bytesToValue, LanewiseError, PAGE_BYTES } from '@lanewise/toolkit/isa';
import type { Hart } from '../cpu.ts';

// HTIF and semihosting reach the host through the machine's Linux calls, so the same grants apply.

export const CALL = {
  unlinkat: 35,
  renameat: 38,
  openat: 56,
  close: 57,
  lseek: 62,
  read: 63,
  write: 64,
  exit: 93,
  gettimeofday: 169,
} as const;

export const STREAM = { stdin: 0, stdout: 1, stderr: 2 } as const;
export const SEEK = { set: 0, current: 1, end: 2 } as const;
export const ENOSYS = 38n;

export function systemCall(hart: Hart, call: number, ...args: (number | bigint)[]): bigint {
  return hart.system.syscall(call, args.map(BigInt));
}

/** Lends `use` a page of guest memory, for a call that returns its result through a pointer. */
export function withScratch<Result>({ memory }: Hart, use: (address: number) => Result): Result {
  const address = memory.findFree(PAGE_BYTES);
  if (address === undefined) throw new LanewiseError('guest memory is too full for a call to the host');
  memory.map(address, PAGE_BYTES);
  try {
    return use(address);
  } finally {
    memory.unmap(address, PAGE_BYTES);
  }
}

/** The next byte of standard input, or -1 at its end. */
export function readCharacter(hart: Hart): number {
  return withScratch(hart, (address) => {
    const count = systemCall(hart, CALL.read, STREAM.stdin, address, 1);
    return count === 1n ? hart.memory.read(address, 1)[0] : -1;
  });
}

/** The new position, or a negative errno. A 32-bit kernel has only `llseek`. */
export function seek(hart: Hart, file: bigint, offset: bigint, whence: number | bigint): bigint {
  if (hart.xlen === 64) return systemCall(hart, CALL.lseek, file, offset, whence);
  return withScratch(hart, (address) => {
    const status = systemCall(hart, CALL.lseek, file, offset >> 32n, offset, address, whence);
    return status < 0n ? status : bytesToValue(hart.memory.read(address, 8));
  });
}
