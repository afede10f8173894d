import { isRunning, type LoopState } from './loop-buffer.ts';
import type { PendingWrite } from './task.ts';

/**
 * All that decides what the next cycle issues and what lands in it. It holds no data values, so a loop
 * comes back to the same few positions. It is plain data, and is never changed.
 */
export interface Position {
  readonly pc: number;
  /** The cycles that are left of a multi-cycle NOP. */
  readonly nops: number;
  /** Set by IDLE, until a branch lands. */
  readonly isIdle: boolean;
  /** Taken branches, each with the delay slots that it has left. */
  readonly branches: readonly { readonly target: number; readonly slots: number }[];
  readonly writes: readonly PendingWrite[];
  /** Instructions that have operands still to read, by address. */
  readonly reading: readonly { readonly address: number; readonly cycles: number }[];
  /** What single-cycle instructions wrote in the last cycle. A cross path has to wait for these. */
  readonly justWritten: readonly number[];
  readonly loop?: LoopState;
}

export function startingAt(pc: number): Position {
  return { pc, nops: 0, isIdle: false, branches: [], writes: [], reading: [], justWritten: [] };
}

/** Whether nothing that was issued is still under way. */
export function isDrained({ nops, branches, writes, reading, loop }: Position): boolean {
  return nops === 0 && branches.length + writes.length + reading.length === 0 && !isRunning(loop);
}

/** The same for positions that behave the same. */
export function keyOf({ pc, nops, isIdle, branches, writes, reading, justWritten, loop }: Position): string {
  return [
    [pc, nops, isIdle],
    branches.map(({ target, slots }) => `${target}+${slots}`),
    writes.map(
      ({ register, words, delay, isConditional }) =>
        `${register}x${words}${isConditional ? '?' : '+'}${delay}`,
    ),
    reading.map(({ address, cycles }) => `${address}+${cycles}`),
    justWritten,
    loop ? JSON.stringify(loop) : '',
  ].join('/');
}
