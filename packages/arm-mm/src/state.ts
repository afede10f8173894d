/** The longest vector, in bytes. Z and P registers are spaced for it at every length. */
export const Z_STRIDE = 256;
export const P_STRIDE = Z_STRIDE / 8;
export const ZT0_BYTES = 64;

/** Register number 31 is the stack pointer in some operands and the zero register in the others. */
export const SP = 31;
export const ZR = 31;
export const LR = 30;

/** The number that the first-fault register has among the predicates. */
export const FFR = 16;

/** Byte offsets of the processor's state in linear memory, where both engines work on it. */
export const STATE = {
  /** X0 to X30, then SP. */
  x: 0,
  /** NZCV as 4 bits, or `PENDING_COMPARE` or `PENDING_SUM`. */
  flags: 256,
  fpcr: 260,
  compareLeft: 264,
  compareRight: 272,
  /** The cumulative exception bits of FPSR, in the order of numerics' `FloatFlag`. */
  floatFlags: 280,
  /** FPSR.QC: non-zero once an integer operation has saturated. */
  saturated: 284,
  svcr: 288,
  tpidr: 296,
  tpidr2: 304,
  /** One more than the address of the last load-exclusive, or 0. */
  exclusive: 312,
  zt0: 448,
  p: 512,
  z: 2048,
  za: 2048 + 32 * Z_STRIDE,
} as const;

/**
 * Stands for the flags of `compareLeft - compareRight`. Translated code keeps a comparison in this
 * form, since a branch then needs just one host comparison. 32-bit operands are kept in the top half.
 */
export const PENDING_COMPARE = 16;
/** The same for `compareLeft + compareRight`. */
export const PENDING_SUM = 17;

/** The bits of `Cpu.mode`. The low two are those of SVCR. */
export const MODE = {
  streaming: 1,
  za: 2,
  /** FPSR.IXC is already set, so translated code need not work out whether a result is exact. */
  inexactSet: 4,
  /** FPCR asks for directed rounding, flushing or the alternative half format. */
  unusualFloat: 8,
  /** FPCR.EBF is set. */
  extendedBf16: 16,
  /** SVE instructions exist only in streaming mode. */
  noSve: 32,
  /** Comes with `unusualFloat` when FPCR.FZ is all that is unusual, as in programs built with -ffast-math. */
  onlyFlushToZero: 64,
  /** The same for the instructions of SVE2, and for those that SVE2.1 shares with SME2. */
  noSve2: 128,
  noSve2p1: 256,
  noSme2: 512,
} as const;

/** Translated code stages four vectors, or two and a tile of 32-bit elements, in scratch space that follows ZA. */
export function scratchOffset(svl: number): number {
  return STATE.za + (svl / 8) ** 2;
}

export function stateBytes(svl: number): number {
  return scratchOffset(svl) + (svl / 8) ** 2 / 4 + 4 * Z_STRIDE;
}

export const FPCR = {
  ebf: 1 << 13,
  fz16: 1 << 19,
  roundingShift: 22,
  fz: 1 << 24,
  dn: 1 << 25,
  ahp: 1 << 26,
} as const;
