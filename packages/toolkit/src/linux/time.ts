import { LanewiseError } from '../errors.ts';
import { SystemError } from './errno.ts';
import { CLOCK_TICKS_PER_SECOND, type Kernel } from './kernel.ts';
import { longs } from './user-memory.ts';

// Times are in nanoseconds. `timeBytes` is the size of each half of the guest's `struct timespec`.

const SECOND = 1_000_000_000n;
const MICROSECOND = 1_000n;

export const CLOCK_REALTIME = 0;
export const CLOCK_MONOTONIC = 1;
const CLOCK_PROCESS_CPUTIME = 2;

/** What each clock measures, by id. */
const CLOCKS: Readonly<Record<number, 'calendar' | 'uptime' | 'processor'>> = {
  [CLOCK_REALTIME]: 'calendar',
  [CLOCK_MONOTONIC]: 'uptime',
  [CLOCK_PROCESS_CPUTIME]: 'processor',
  3: 'processor', // THREAD_CPUTIME
  4: 'uptime', // MONOTONIC_RAW
  5: 'calendar', // REALTIME_COARSE
  6: 'uptime', // MONOTONIC_COARSE
  7: 'uptime', // BOOTTIME
  11: 'calendar', // TAI
};

export function readClock({ host, state: { clock } }: Kernel, id: number): bigint {
  const measure = CLOCKS[id];
  if (!measure) throw new SystemError('EINVAL');
  // With no host clock, each reading takes a microsecond, so that a loop that watches the time ends.
  const running = host.now ? host.now() - clock.startedAt : clock.running + MICROSECOND;
  if (running > clock.running) clock.running = running;
  if (measure === 'processor') return clock.running;
  return clock.running + clock.asleep + (measure === 'calendar' ? clock.startedAt : 0n);
}

/** The guest's clocks jump ahead. The host does not wait. */
export function sleep({ state }: Kernel, duration: bigint): void {
  if (duration > 0n) state.clock.asleep += duration;
}

export function waitForEver(what: string): never {
  throw new LanewiseError(`deadlock: the guest's only thread is waiting for ${what}, which can never come`);
}

export function readDuration({ user, wordBytes }: Kernel, address: number, timeBytes: number): bigint {
  const seconds = BigInt.asIntN(8 * timeBytes, user.readUnsigned(address, timeBytes));
  const nanoseconds = user.readUnsigned(address + timeBytes, wordBytes);
  if (seconds < 0n || nanoseconds >= SECOND) throw new SystemError('EINVAL');
  return seconds * SECOND + nanoseconds;
}

function writeTime({ user }: Kernel, address: number, time: bigint, timeBytes: number): void {
  const size = timeBytes === 8 ? 8 : 4;
  user.writeStruct(address, [
    [size, time / SECOND],
    [size, time % SECOND],
  ]);
}

export function clockGettime(kernel: Kernel, id: number, result: number, timeBytes: number): number {
  writeTime(kernel, result, readClock(kernel, id), timeBytes);
  return 0;
}

export function clockGetres(kernel: Kernel, id: number, result: number, timeBytes: number): number {
  if (!CLOCKS[id]) throw new SystemError('EINVAL');
  if (result !== 0) writeTime(kernel, result, 1n, timeBytes);
  return 0;
}

export function nanosleep(kernel: Kernel, request: number, timeBytes: number): number {
  return clockNanosleep(kernel, CLOCK_MONOTONIC, 0, request, timeBytes);
}

const TIMER_ABSTIME = 1;

export function clockNanosleep(
  kernel: Kernel,
  id: number,
  flags: number,
  request: number,
  timeBytes: number,
): number {
  const now = readClock(kernel, id);
  sleep(kernel, readDuration(kernel, request, timeBytes) - (flags & TIMER_ABSTIME ? now : 0n));
  return 0;
}

function timeval(time: bigint): bigint[] {
  return [time / SECOND, (time % SECOND) / MICROSECOND];
}

export function gettimeofday(kernel: Kernel, result: number, zone: number): number {
  if (result !== 0) kernel.user.writeStruct(result, longs(...timeval(readClock(kernel, CLOCK_REALTIME))));
  if (zone !== 0) kernel.user.writeStruct(zone, [[8, 0]]);
  return 0;
}

function ticks(time: bigint): number {
  return Number(BigInt.asUintN(31, (time * BigInt(CLOCK_TICKS_PER_SECOND)) / SECOND));
}

export function times(kernel: Kernel, result: number): number {
  const userTime = ticks(readClock(kernel, CLOCK_PROCESS_CPUTIME));
  if (result !== 0) kernel.user.writeStruct(result, longs(userTime, 0, 0, 0));
  return ticks(readClock(kernel, CLOCK_MONOTONIC));
}

const RUSAGE_CHILDREN = -1;
const RUSAGE_WORDS = 18;

/** Only the user time is counted. */
export function getrusage(kernel: Kernel, who: number, result: number): number {
  const userTime = who === RUSAGE_CHILDREN ? 0n : readClock(kernel, CLOCK_PROCESS_CPUTIME);
  kernel.user.writeStruct(result, longs(...timeval(userTime)), RUSAGE_WORDS * kernel.wordBytes);
  return 0;
}

export function uptimeSeconds(kernel: Kernel): bigint {
  return readClock(kernel, CLOCK_MONOTONIC) / SECOND;
}
