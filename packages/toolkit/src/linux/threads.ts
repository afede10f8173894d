import { hex } from '../format.ts';
import { SystemError } from './errno.ts';
import type { Kernel } from './kernel.ts';
import { CLOCK_MONOTONIC, CLOCK_REALTIME, readClock, readDuration, sleep, waitForEver } from './time.ts';
import { longs } from './user-memory.ts';

// The guest is one thread on one processor.

const FUTEX = { WAIT: 0, WAKE: 1, REQUEUE: 3, CMP_REQUEUE: 4, WAIT_BITSET: 9, WAKE_BITSET: 10 };
const FUTEX_PRIVATE = 128;
const FUTEX_CLOCK_REALTIME = 256;
const FUTEX_BYTES = 4;

export function futex(
  kernel: Kernel,
  address: number,
  operation: number,
  expected: number,
  timeout: number,
  timeBytes: number,
): number {
  if (address % FUTEX_BYTES !== 0) throw new SystemError('EINVAL');
  const command = operation & ~(FUTEX_PRIVATE | FUTEX_CLOCK_REALTIME);
  if ([FUTEX.WAKE, FUTEX.WAKE_BITSET, FUTEX.REQUEUE, FUTEX.CMP_REQUEUE].includes(command)) return 0;
  if (command !== FUTEX.WAIT && command !== FUTEX.WAIT_BITSET) throw new SystemError('ENOSYS');

  if (Number(kernel.user.readUnsigned(address, FUTEX_BYTES)) !== expected >>> 0)
    throw new SystemError('EAGAIN');
  if (timeout === 0) waitForEver(`another thread to wake the futex at ${hex(address)}`);
  const clock = operation & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC;
  const start = command === FUTEX.WAIT_BITSET ? readClock(kernel, clock) : 0n;
  sleep(kernel, readDuration(kernel, timeout, timeBytes) - start);
  throw new SystemError('ETIMEDOUT');
}

export function clone(kernel: Kernel): never {
  kernel.warn('the guest tried to start a thread or a process, which is not supported');
  throw new SystemError('EAGAIN');
}

export function schedGetaffinity(
  { user, wordBytes }: Kernel,
  _thread: number,
  size: number,
  mask: number,
): number {
  if (size < wordBytes) throw new SystemError('EINVAL');
  user.writeStruct(mask, longs(1));
  return wordBytes;
}

export function getcpu({ user }: Kernel, processor: number, node: number): number {
  for (const address of [processor, node]) {
    if (address !== 0) user.writeStruct(address, [[4, 0]]);
  }
  return 0;
}
