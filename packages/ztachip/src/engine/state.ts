// The pcores' state, in one WebAssembly memory that both engines work on.

import { ACCUMULATORS, ALL_LANES, HARTS, LANES, MOST_PCORES, PCORE_WORDS, THREADS } from '../hardware.ts';
import { MASK_SLOT } from '../pcore/instructions.ts';
import { FRAME_SLOTS } from '../pcore/resources.ts';

export const WORD_BYTES = 2;
export const REGISTER_BYTES = 4;
export const VECTOR_BYTES = LANES * WORD_BYTES;
export const WIDE_BYTES = 2 * VECTOR_BYTES;
export const PCORE_BYTES = PCORE_WORDS * WORD_BYTES;

/** Byte offsets in the record that each thread of each pcore has. */
export const ACCUMULATORS_AT = 0;
export const REGISTERS_AT = ACCUMULATORS_AT + ACCUMULATORS * WIDE_BYTES;
export const VALUES_AT = REGISTERS_AT + FRAME_SLOTS * REGISTER_BYTES;
export const RECORD_BYTES = VALUES_AT + FRAME_SLOTS * WIDE_BYTES;

/** Each thread's next instruction, as an int32. */
export const COUNTERS_AT = 0;
/** Each thread's store that is still in flight: the value, the mask and the address, a vector each. */
export const STORES_AT = COUNTERS_AT + THREADS * REGISTER_BYTES;
export const STORE_BYTES = 3 * VECTOR_BYTES;

/** A hart has the data of all pcores, and then the records of all threads. */
const HARTS_AT = PCORE_BYTES;
export const RECORDS_AT = MOST_PCORES * PCORE_BYTES;
const HART_BYTES = RECORDS_AT + MOST_PCORES * THREADS * RECORD_BYTES;

const PAGE_BYTES = 65536;
export const MEMORY_PAGES = Math.ceil((HARTS_AT + HARTS * HART_BYTES) / PAGE_BYTES);

export function hartAddress(hart: number): number {
  return HARTS_AT + hart * HART_BYTES;
}

export function recordAddress(hart: number, pcore: number, thread: number): number {
  return hartAddress(hart) + RECORDS_AT + (pcore * THREADS + thread) * RECORD_BYTES;
}

export class PcoreState {
  readonly memory = new WebAssembly.Memory({ initial: MEMORY_PAGES });
  readonly int16 = new Int16Array(this.memory.buffer);
  readonly int32 = new Int32Array(this.memory.buffer);
  readonly counters = new Int32Array(this.memory.buffer, COUNTERS_AT, THREADS);
  /** For each hart, the data of every pcore in turn. */
  readonly words: readonly Int16Array[] = Array.from(
    { length: HARTS },
    (_, hart) => new Int16Array(this.memory.buffer, hartAddress(hart), MOST_PCORES * PCORE_WORDS),
  );

  constructor() {
    for (let hart = 0; hart < HARTS; hart++) {
      for (let thread = 0; thread < MOST_PCORES * THREADS; thread++) {
        this.int32[(recordAddress(hart, 0, thread) + REGISTERS_AT) / REGISTER_BYTES + MASK_SLOT] = ALL_LANES;
      }
    }
  }
}

/** Pcores that run an operator together, sharing each thread's program counter. */
export interface Launch {
  readonly hart: number;
  readonly firstPcore: number;
  readonly endPcore: number;
  readonly threads: number;
  readonly globals: readonly number[];
  /** How many instructions a thread may run. */
  readonly maxSteps: number;
}
