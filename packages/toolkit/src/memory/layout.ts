export const PAGE_BITS = 12;
export const PAGE_BYTES = 1 << PAGE_BITS;

const WASM_PAGE_BYTES = 65536;

/** One 32-bit entry for each page that a 32-bit address can name. */
export const PAGE_TABLE_BYTES = 4 * 2 ** (32 - PAGE_BITS);

/** Room for the counters and the look-up table that translated code shares with the run loop. */
const ENGINE_BYTES = 2 ** 20;

/** Where each part lies in a machine's one linear memory. The target's registers start at 0. */
export interface Layout {
  readonly stateBytes: number;
  readonly engine: number;
  readonly readLimits: number;
  readonly writeLimits: number;
  /** Guest address 0. */
  readonly guest: number;
  readonly guestBytes: number;
  readonly wasmPages: number;
}

export function planLayout(stateBytes: number, guestBytes: number): Layout {
  const engine = alignUp(stateBytes, WASM_PAGE_BYTES);
  const readLimits = engine + ENGINE_BYTES;
  const writeLimits = readLimits + PAGE_TABLE_BYTES;
  const guest = writeLimits + PAGE_TABLE_BYTES;
  const wasmPages = Math.ceil((guest + guestBytes) / WASM_PAGE_BYTES);
  return { stateBytes, engine, readLimits, writeLimits, guest, guestBytes, wasmPages };
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

export function alignDown(value: number, alignment: number): number {
  return Math.floor(value / alignment) * alignment;
}
