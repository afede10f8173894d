import type { Slot } from '@lanewise/toolkit/isa';

/** The x registers that the calling convention gives a role. */
export const X = { zero: 0, ra: 1, sp: 2, t0: 5, a0: 10, a1: 11, a7: 17 } as const;

/** Byte offsets of the hart's own state in linear memory. Extensions' state follows. */
export const STATE = {
  /** Eight bytes each at either XLEN, sign-extended. */
  x: 0,
  /** The addresses of the program's `tohost` and `fromhost`, or 0. */
  tohost: 256,
  fromhost: 260,
  /** The hart's own bits of `MODE`. */
  mode: 264,
  /** Where `argc` was left for the program. */
  arguments: 268,
  semihostingErrno: 272,
  /** How much of semihosting's list of features has been read. */
  featuresRead: 276,
  /** The `e_flags` of the loaded ELF file plus one, or 0. */
  elfFlags: 280,
  end: 288,
} as const;

/** The hart's own bits of `Hart.mode`. Extensions claim the rest. */
export const MODE = {
  /** The program has a `tohost`, so stores must be compared with it. */
  hasTohost: 1,
  /** Part of a command has been stored to `tohost`. */
  commandPending: 2,
} as const;

export const OWN_MODE_BITS = 2;
export const MOST_MODE_BITS = 21;

export function xSlot(n: number): Slot<'i64'> {
  return { type: 'i64', offset: STATE.x + 8 * n, canLag: true };
}

/** A run of bits in `Hart.mode`, on which translated code is specialised. */
export class ModeField {
  private readonly shift: number;
  private readonly mask: number;

  /** @internal */
  constructor(shift: number, bits: number) {
    this.shift = shift;
    this.mask = (2 ** bits - 1) << shift;
  }

  read(mode: number): number {
    return (mode & this.mask) >>> this.shift;
  }

  /** The value in its place, with all other bits clear. */
  place(value: number | boolean): number {
    return (Number(value) << this.shift) & this.mask;
  }

  replace(mode: number, value: number | boolean): number {
    return (mode & ~this.mask) | this.place(value);
  }
}
