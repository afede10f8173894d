import { LanewiseError } from '../errors.ts';
import { byteSize, hex } from '../format.ts';
import { alignDown, alignUp, PAGE_BYTES } from '../memory/layout.ts';
import { type Memory, READ_WRITE } from '../memory/memory.ts';
import type { Program } from '../program.ts';
import { CLOCK_TICKS_PER_SECOND, type Kernel, USER_ID } from './kernel.ts';
import { fillRandom } from './random.ts';
import { cString } from './user-memory.ts';

export interface StartOptions {
  /** `argv`, starting with the program's name. */
  readonly args?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
}

export interface Capabilities {
  readonly hwcap: bigint;
  readonly hwcap2?: bigint;
}

const AT = {
  NULL: 0,
  PHDR: 3,
  PHENT: 4,
  PHNUM: 5,
  PAGESZ: 6,
  BASE: 7,
  FLAGS: 8,
  ENTRY: 9,
  UID: 11,
  EUID: 12,
  GID: 13,
  EGID: 14,
  PLATFORM: 15,
  HWCAP: 16,
  CLKTCK: 17,
  SECURE: 23,
  RANDOM: 25,
  HWCAP2: 26,
  EXECFN: 31,
};

const USUAL_STACK_BYTES = 8 * 2 ** 20;
const STACK_ALIGNMENT = 16;
const RANDOM_BYTES = 16;

/** A small memory gets a small stack. */
export function stackBytes(memory: Memory): number {
  return Math.min(USUAL_STACK_BYTES, alignUp(memory.size / 4, PAGE_BYTES));
}

/** Maps the stack, fills it as `execve` does, and gives the stack pointer. */
export function buildStack(
  kernel: Kernel,
  program: Program,
  { args = ['program'], env = {} }: StartOptions,
  { hwcap, hwcap2 = 0n }: Capabilities,
): number {
  const { memory, user, wordBytes } = kernel;
  const top = mapStack(memory);
  let pointer = top;

  function reserve(size: number, alignment = 1): number {
    pointer = alignDown(pointer - size, alignment);
    // Linux allows the same share of the stack.
    const limit = stackBytes(memory) / 4;
    if (top - pointer > limit) {
      throw new LanewiseError(`the arguments and environment take more than ${byteSize(limit)}`);
    }
    return pointer;
  }

  function push(bytes: Uint8Array): number {
    user.write(reserve(bytes.length), bytes);
    return pointer;
  }

  /** The first string ends up lowest, as on Linux. */
  function pushStrings(strings: readonly string[]): number[] {
    const addresses = strings.toReversed().map((text) => push(cString(text)));
    return addresses.reverse();
  }

  reserve(wordBytes);
  const executableName = push(cString(args[0] ?? ''));
  const envp = pushStrings(Object.entries(env).map(([name, value]) => `${name}=${value}`));
  const argv = pushStrings(args);
  const platform = push(cString(kernel.platform));
  const random = reserve(RANDOM_BYTES, STACK_ALIGNMENT);
  fillRandom(kernel, user.buffer(random, RANDOM_BYTES, 'write'));

  const auxiliaryVector = [
    [AT.HWCAP, hwcap],
    [AT.PAGESZ, PAGE_BYTES],
    [AT.CLKTCK, CLOCK_TICKS_PER_SECOND],
    [AT.PHDR, program.elfHeaders?.address ?? 0],
    [AT.PHENT, program.elfHeaders?.entrySize ?? 0],
    [AT.PHNUM, program.elfHeaders?.count ?? 0],
    [AT.BASE, 0],
    [AT.FLAGS, 0],
    [AT.ENTRY, program.entry],
    [AT.UID, USER_ID],
    [AT.EUID, USER_ID],
    [AT.GID, USER_ID],
    [AT.EGID, USER_ID],
    [AT.SECURE, 0],
    [AT.RANDOM, random],
    [AT.HWCAP2, hwcap2],
    [AT.EXECFN, executableName],
    [AT.PLATFORM, platform],
    [AT.NULL, 0],
  ];
  const words: (number | bigint)[] = [argv.length, ...argv, 0, ...envp, 0];
  for (const entry of auxiliaryVector) words.push(...entry);
  user.writeStruct(
    reserve(words.length * wordBytes, STACK_ALIGNMENT),
    words.map((word) => ['long', word]),
  );
  return pointer;
}

function mapStack(memory: Memory): number {
  const top = alignDown(memory.size, PAGE_BYTES);
  const size = stackBytes(memory);
  const obstacle = memory.regionsIn(top - size, size).find((region) => region.name !== 'stack');
  if (obstacle) {
    const room = `the top ${byteSize(size)} of the ${byteSize(memory.size)} of guest memory`;
    throw new LanewiseError(`${obstacle.name} reaches ${hex(obstacle.end)}, but the stack needs ${room}`);
  }
  memory.map(top - size, size, READ_WRITE, 'stack');
  return top;
}

/** The heap starts on the page after the program, clear of the addresses that must stay unmapped. */
export function heapStart({ segments, unresolved }: Program): number | undefined {
  if (segments.length === 0) return undefined;
  let end = 0;
  for (const { address, size } of segments) end = Math.max(end, address + size);
  for (const address of unresolved?.keys() ?? []) end = Math.max(end, address + PAGE_BYTES);
  return alignUp(end, PAGE_BYTES);
}
