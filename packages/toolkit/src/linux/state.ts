import type { FolderEntry, StandardStream } from './host.ts';

export const O_RDONLY = 0;
export const O_WRONLY = 1;

export type Device = StandardStream | 'null' | 'zero' | 'random';

/** What `open` makes, and `dup` shares. */
export interface OpenFile {
  /** Unique in a process. */
  readonly id: number;
  readonly kind: Device | 'file' | 'folder';
  readonly path: string;
  /** The access mode and status flags, as `fcntl` shows them. */
  flags: number;
  /** In bytes, or in entries for a folder. */
  position: number;
  /** A folder's entries, as they were when reading began. */
  entries?: readonly FolderEntry[];
}

export interface Descriptor {
  readonly file: OpenFile;
  closeOnExec: boolean;
}

/** Guest memory whose changes belong in a file. */
export interface SharedMapping {
  readonly start: number;
  readonly end: number;
  readonly file: OpenFile;
  readonly offset: number;
}

/** All that a process holds outside guest memory. It is plain data: `structuredClone` copies it. */
export interface LinuxState {
  heap?: { readonly start: number; end: number };
  sharedMappings: SharedMapping[];
  descriptors: Map<number, Descriptor>;
  /** Undefined until the guest changes it. */
  workingFolder?: string;
  umask: number;
  randomSeed: number;
  /** In nanoseconds. `running` leaves out `asleep`. */
  clock: { readonly startedAt: bigint; running: bigint; asleep: bigint };
  /** Bit n - 1 stands for signal n. */
  blockedSignals: bigint;
  pendingSignals: bigint;
  /** The guest's own `struct sigaction`, by signal number. */
  signalActions: Map<number, Uint8Array>;
  /** Limits that the guest has set, by resource. They are reported back, not enforced. */
  limits: Map<number, readonly [soft: bigint, hard: bigint]>;
}

/** The start of 2024, for a host with no clock. */
const FIXED_START_TIME = 1_704_067_200_000_000_000n;

export function initialState(startedAt = FIXED_START_TIME): LinuxState {
  const streams = (['stdin', 'stdout', 'stderr'] as const).map((kind, fd): [number, Descriptor] => {
    const flags = kind === 'stdin' ? O_RDONLY : O_WRONLY;
    return [fd, { file: { id: fd, kind, path: `/dev/${kind}`, flags, position: 0 }, closeOnExec: false }];
  });
  return {
    sharedMappings: [],
    descriptors: new Map(streams),
    umask: 0o022,
    randomSeed: 0x2545f491,
    clock: { startedAt, running: 0n, asleep: 0n },
    blockedSignals: 0n,
    pendingSignals: 0n,
    signalActions: new Map(),
    limits: new Map(),
  };
}
