import type { Request } from '../protocol.ts';

/** The harness lies within one jump of the case's code, and its first instruction starts the saving. */
export const HARNESS_ADDRESS = 0x80000;
/** The record holds every register, before the case and after it. */
export const RECORD_ADDRESS = 0xa0000;
export const RECORD_BYTES = 0x14000;

/** Where a register lies in the record. */
export interface Slot {
  readonly offset: number;
  readonly bytes: number;
  /** For a register that is some bits of another. */
  readonly field?: { readonly shift: number; readonly bits: number };
}

/** How to run one case as a Linux program. */
export interface Guest {
  readonly command: string;
  readonly cpu: string;
  readonly elf: { readonly machine: number; readonly wordBytes: number };
  /** Loads the record, jumps to the case, saves the record, and prints it and the data. */
  readonly harness: { readonly code: Uint8Array; readonly entry: number };
  /** An instruction that jumps this many bytes forward. */
  jump(distance: number): number;
  slotOf(register: string): Slot | undefined;
}

/** Gives the reason if QEMU cannot run the case. */
export type GuestMaker = (request: Request, majorVersion: (command: string) => number) => Guest | string;

export function times(count: number, line: (n: number) => string): string {
  return Array.from({ length: count }, (_, n) => line(n)).join('\n');
}

export function memoised<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as Value;
  };
}
