// Every register has a number: A0 to A31, B0 to B31, the control registers, then hidden ones.

export type Side = 0 | 1;

export const SIDE_REGISTERS = 32;
export const GENERAL_REGISTERS = 2 * SIDE_REGISTERS;

export const a = (n: number): number => n;
export const b = (n: number): number => SIDE_REGISTERS + n;

export const RETURN_ADDRESS = b(3);
export const DATA_POINTER = b(14);
export const STACK_POINTER = b(15);

/** The symbol for where the data pointer points. */
export const STATIC_BASE = '__TI_STATIC_BASE';

export function sideOf(register: number): Side {
  return register < SIDE_REGISTERS ? 0 : 1;
}

export function registerName(register: number): string {
  return `${'AB'[sideOf(register)]}${register % SIDE_REGISTERS}`;
}

const control = (number: number): number => GENERAL_REGISTERS + number;

export const CONTROL = {
  amr: control(0x00),
  csr: control(0x01),
  ifr: control(0x02),
  ier: control(0x04),
  istp: control(0x05),
  irp: control(0x06),
  nrp: control(0x07),
  tscl: control(0x0a),
  tsch: control(0x0b),
  ilc: control(0x0d),
  rilc: control(0x0e),
  rep: control(0x0f),
  pce1: control(0x10),
  dnum: control(0x11),
  fadcr: control(0x12),
  faucr: control(0x13),
  fmcr: control(0x14),
  ssr: control(0x15),
  gplya: control(0x16),
  gplyb: control(0x17),
  gfpgfr: control(0x18),
  tsr: control(0x1a),
  itsr: control(0x1b),
  ntsr: control(0x1c),
  efr: control(0x1d),
  ierr: control(0x1f),
} as const;

export const CSR_SAT = 1 << 9;

/** In the order of SPMASK's bits. */
export const UNIT_NAMES = ['L1', 'L2', 'S1', 'S2', 'D1', 'D2', 'M1', 'M2'] as const;

/** Each unit's bit in SSR. The .D units do not saturate. */
export const SSR_BITS = [0x01, 0x02, 0x04, 0x08, 0, 0, 0x10, 0x20] as const;

/** One for each unit. A write to it stands for setting SAT and the unit's bit in SSR. */
export const SATURATION = control(32);

/** Each unit keeps what it has read so far of an instruction that reads over several cycles. */
export const LATCHES = SATURATION + UNIT_NAMES.length;
export const LATCHES_PER_UNIT = 3;

export const REGISTER_COUNT = LATCHES + LATCHES_PER_UNIT * UNIT_NAMES.length;

/**
 * Results on their way to a register wait in a ring, which has a slot for each coming cycle. A slot
 * has a word for each register, then a byte that says whether a conditional write took place.
 */
export const RING = { slots: 16, slotBytes: 1024, marks: 4 * REGISTER_COUNT } as const;
export const RING_BYTES = RING.slots * RING.slotBytes;

/** Byte offsets in linear memory, where both engines work on the state. Registers start at 0. */
export const STATE = {
  /** The offset in the ring of the slot that lands at the end of this cycle. */
  now: 512,
  /** A double. */
  stalls: 520,
  /** A double: the cycle from which the time-stamp counter runs, or 0 until it is started. */
  timerStart: 528,
  ring: 1024,
  bytes: 1024 + RING_BYTES,
} as const;

/** Sets the registers that are not zero after reset. */
export function resetControlRegisters(registers: Int32Array): void {
  // The C66x's CPU ID, and little-endian mode.
  registers[CONTROL.csr] = 0x1500_0100;
  registers[CONTROL.ier] = 1;
  // GF(2^8), with the polynomial x^8 + x^4 + x^3 + x^2 + 1.
  registers[CONTROL.gfpgfr] = 0x0700_001d;
}
