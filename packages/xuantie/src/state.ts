export const SP = 14;
export const LR = 15;
export const GENERAL_REGISTERS = 32;
export const VECTOR_REGISTERS = 16;
export const VECTOR_BYTES = 16;

/** Byte offsets of the processor's state in linear memory, where both engines work on it. */
export const STATE = {
  r: 0,
  /** The condition bit, as 0 or 1. */
  c: 128,
  fcr: 132,
  vr: 256,
  end: 256 + VECTOR_REGISTERS * VECTOR_BYTES,
} as const;
