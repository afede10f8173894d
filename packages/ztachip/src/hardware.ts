// The sizes and number formats that ztachip's RTL fixes.

import { wrapSigned } from '@lanewise/numerics';

export const MOST_PCORES = 8;
export const THREADS = 16;
export const LANES = 8;
export const HARTS = 2;

/** `int16` and `vint16`, despite their names. */
export const DATA_BITS = 12;
/** `int` and pointers. */
export const INT_BITS = 13;
/** An accumulator sticks at plus or minus this. */
export const ACCUMULATOR_LIMIT = 0x7f80_0000;
export const LONGEST_SHIFT = 3;
/** An integer shift uses the low four bits of its distance. */
export const INT_SHIFT_MASK = 15;

export const ACCUMULATORS = 8;
export const INT_REGISTERS = 4;
export const POINTER_REGISTERS = 4;
export const GLOBALS = 2;
export const CODE_INSTRUCTIONS = 1024;

/** The data memory of one pcore, for one hart. */
export const PCORE_WORDS = 2048;
/** The bit of a pointer that selects shared memory. */
export const SHARED_POINTER = 0x1000;
export const ALL_LANES = 0xff;
/** A thread's store lands when the thread this many places later reads its operands. */
export const STORE_LATENCY = 14;

export const SCRATCH_BYTES = 32768;
export const MEM_ELEMENTS = 2 ** 24;
export const MOST_LOOPS = 6;
export const TENSOR_VARIABLES = 7;
export const REMAP_TABLES = 4;

/** Narrows as an INT16 load does: bit 15 becomes the sign, above bits 10 to 0. */
export function narrowInt16(value: number): number {
  return (value & 0x7ff) - ((value & 0x8000) >> 4);
}

export function wrapInt(value: number): number {
  return wrapSigned(value, INT_BITS);
}

/** Reverses the order of the vectors in a pcore's memory, keeping the order of their lanes. */
export const VECTOR_REVERSAL = PCORE_WORDS - LANES;

/**
 * Where a shared word is kept. Shared and private memory grow towards each other from the two ends;
 * the RTL puts shared memory at the top, and this is its mirror image so that shared words are in order.
 */
export function sharedCell(word: number): number {
  return word & (PCORE_WORDS - 1);
}

/** Where a private word is kept: vector k of thread t is vector 16k + t from the private end. */
export function privateCell(word: number, thread: number): number {
  const lane = word & (LANES - 1);
  return (((word - lane) * THREADS + thread * LANES + lane) & (PCORE_WORDS - 1)) ^ VECTOR_REVERSAL;
}
