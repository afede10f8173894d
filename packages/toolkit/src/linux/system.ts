import { MAX_DESCRIPTORS } from './descriptors.ts';
import { SystemError } from './errno.ts';
import { type Kernel, PROCESS_ID } from './kernel.ts';
import { stackBytes } from './startup.ts';
import { uptimeSeconds } from './time.ts';
import { cString, longs, type Member } from './user-memory.ts';

const UTSNAME_FIELD_BYTES = 65;

export function uname({ user, platform }: Kernel, result: number): number {
  // The system, host name, release, version, machine and domain.
  const fields = ['Linux', 'lanewise', '6.1.0', '#1', platform, '(none)'];
  const bytes = new Uint8Array(fields.length * UTSNAME_FIELD_BYTES);
  for (const [index, text] of fields.entries()) bytes.set(cString(text), index * UTSNAME_FIELD_BYTES);
  user.write(result, bytes);
  return 0;
}

const SYSINFO_BYTES = { 4: 64, 8: 112 };

export function sysinfo(kernel: Kernel, result: number): number {
  const { memory, user, wordBytes } = kernel;
  const used = memory.regions.reduce((sum, { start, end }) => sum + end - start, 0);
  const members: Member[] = [
    ['long', uptimeSeconds(kernel)],
    ...longs(0, 0, 0), // loads
    ['long', memory.size], // totalram
    ['long', memory.size - used], // freeram
    ...longs(0, 0, 0, 0), // sharedram, bufferram, totalswap and freeswap
    ['long', 1], // procs, with its padding
    ...longs(0, 0), // totalhigh and freehigh
    [4, 1], // mem_unit
  ];
  user.writeStruct(result, members, SYSINFO_BYTES[wordBytes]);
  return 0;
}

const RLIMIT = { STACK: 3, NOFILE: 7, COUNT: 16 };
const UNLIMITED = 2n ** 64n - 1n;

type Limit = readonly [soft: bigint, hard: bigint];

function currentLimit({ state, memory }: Kernel, resource: number): Limit {
  if (resource < 0 || resource >= RLIMIT.COUNT) throw new SystemError('EINVAL');
  const chosen = state.limits.get(resource);
  if (chosen) return chosen;
  if (resource === RLIMIT.STACK) return [BigInt(stackBytes(memory)), UNLIMITED];
  if (resource === RLIMIT.NOFILE) return [BigInt(MAX_DESCRIPTORS), BigInt(MAX_DESCRIPTORS)];
  return [UNLIMITED, UNLIMITED];
}

export function prlimit64(
  kernel: Kernel,
  process: number,
  resource: number,
  limit: number,
  oldLimit: number,
): number {
  const { user, state } = kernel;
  if (process !== 0 && process !== PROCESS_ID) throw new SystemError('ESRCH');
  const previous = currentLimit(kernel, resource);
  if (limit !== 0) {
    const [soft, hard] = [user.readUnsigned(limit, 8), user.readUnsigned(limit + 8, 8)];
    if (soft > hard) throw new SystemError('EINVAL');
    if (hard > previous[1]) throw new SystemError('EPERM');
    state.limits.set(resource, [soft, hard]);
  }
  if (oldLimit !== 0)
    user.writeStruct(
      oldLimit,
      previous.map((value) => [8, value]),
    );
  return 0;
}

export function getrlimit(kernel: Kernel, resource: number, result: number): number {
  kernel.user.writeStruct(result, longs(...currentLimit(kernel, resource)));
  return 0;
}
