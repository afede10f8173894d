import type { Memory } from '../memory/memory.ts';
import type { Host, HostFile } from './host.ts';
import type { LinuxState, OpenFile } from './state.ts';
import type { UserMemory } from './user-memory.ts';

/** Where an architecture departs from Linux's generic definitions. */
export interface KernelAbi {
  /** The value of `O_DIRECTORY`. */
  readonly openDirectory: number;
  /** The value of `O_NOFOLLOW`. */
  readonly openNoFollow: number;
  /** Whether `struct sigaction` has `sa_restorer`. */
  readonly signalRestorer: boolean;
}

export const GENERIC_ABI: KernelAbi = {
  openDirectory: 0o200000,
  openNoFollow: 0o400000,
  signalRestorer: false,
};

/** What every system call works on. */
export interface Kernel {
  readonly memory: Memory;
  readonly user: UserMemory;
  readonly host: Host;
  readonly wordBytes: 4 | 8;
  readonly platform: string;
  readonly abi: KernelAbi;
  state: LinuxState;
  /** The host's side of each open regular file. These cannot be copied, so they are not in `state`. */
  readonly handles: Map<OpenFile, HostFile>;
  /** Never goes back, even when `state` does. */
  nextFileId: number;
  /** Passes each distinct message to the host once. */
  warn(message: string): void;
}

/** Also the id of the only thread. */
export const PROCESS_ID = 1000;
/** Also the group's id. */
export const USER_ID = 1000;
export const CLOCK_TICKS_PER_SECOND = 100;
