import { bytesToValue, hex, Trap, tabulate, valueToBytes } from '@lanewise/toolkit/isa';
import { VECTOR_BYTES } from '../../state.ts';
import type { Range } from '../../syntax/operands.ts';

/** Memory as a vector load or store sees it. */
export interface Bus {
  /** A view of the bytes, not a copy. Throws if they cannot be used. */
  bytes(address: number, size: number, access: 'read' | 'write'): Uint8Array;
}

/** A vector load or store, which is an instruction and usually an intrinsic. */
export interface Transfer {
  readonly mnemonic: string;
  readonly intrinsic?: string;
  readonly summary: string;
  readonly word: number;
  readonly access: 'read' | 'write';
  readonly laneBytes: number;
  /**
   * - `offset`: at X + N.
   * - `plain`: at X.
   * - `advance`: at X, which then passes the bytes.
   * - `stride`: register k is at X + k·R, and X then advances by R for each register.
   * - `counted`: R lanes at X.
   */
  readonly addressing: 'offset' | 'plain' | 'advance' | 'stride' | 'counted';
  readonly registers: number;
  /** For each register, and at most. */
  readonly bytes: number;
  readonly hasList: boolean;
}

const STORE_BIT = 0x800;
const OFFSET_STEPS = 127;

export function offsetRange({ laneBytes }: Transfer): Range {
  return { min: 0, max: OFFSET_STEPS * laneBytes, step: laneBytes };
}

// biome-ignore format: a table
const KINDS = [
  { letters: '',    opcode: 0x3000, addressing: 'offset',  hasList: false, summary: 'lanes at X + N' },
  { letters: 'u',   opcode: 0x2000, addressing: 'advance', hasList: false, summary: 'lanes at X, and advance X past them' },
  { letters: 'ru',  opcode: 0x2400, addressing: 'stride',  hasList: false, summary: 'lanes at X, and add R to X' },
  { letters: 'm',   opcode: 0x2300, addressing: 'plain',   hasList: true,  summary: 'registers at X' },
  { letters: 'mu',  opcode: 0x2200, addressing: 'advance', hasList: true,  summary: 'registers at X, and advance X past them' },
  { letters: 'mru', opcode: 0x2600, addressing: 'stride',  hasList: true,  summary: 'registers from X on, adding R to X after each' },
  { letters: 'x',   opcode: 0x2500, addressing: 'counted', hasList: false, summary: 'R lanes at X' },
] as const;

function transfersOf(kind: (typeof KINDS)[number], access: 'read' | 'write', size: number): Transfer[] {
  const { letters, opcode, addressing, hasList } = kind;
  const isCounted = addressing === 'counted';
  const laneBytes = 1 << size;
  const stem = `${access === 'read' ? 'vld' : 'vst'}${letters}.${8 * laneBytes}`;
  return tabulate(isCounted ? 1 : 4, (extra) => {
    const mnemonic = hasList || isCounted ? stem : `${stem}.${extra + 1}`;
    const hasIntrinsic = hasList ? extra < 2 : !(isCounted && access === 'write');
    return {
      mnemonic,
      intrinsic: hasIntrinsic ? mnemonic.replaceAll('.', '_') + (hasList && extra ? '_256' : '') : undefined,
      summary: `${access === 'read' ? 'Load' : 'Store'} ${kind.summary}`,
      word: 0xf800_0000 + (opcode | (access === 'write' ? STORE_BIT : 0) | (extra << 6) | (size << 4)),
      access,
      laneBytes,
      addressing,
      registers: hasList ? extra + 1 : 1,
      bytes: hasList || isCounted ? VECTOR_BYTES : (extra + 1) * laneBytes,
      hasList,
    };
  });
}

export function transfers(): Transfer[] {
  return KINDS.flatMap((kind) =>
    (['read', 'write'] as const).flatMap((access) =>
      [0, 1, 2].flatMap((size) => transfersOf(kind, access, size)),
    ),
  );
}

export function requireAligned(what: string, value: number, laneBytes: number): void {
  if (value % laneBytes === 0) return;
  throw new Trap(
    'memory',
    `the ${what} ${hex(value >>> 0)} is not a multiple of the lane size, ${laneBytes}`,
  );
}

/** Stores `value`, or gives what it loads. `amount` is the operand N or R. A fault changes nothing. */
export function perform(transfer: Transfer, bus: Bus, base: number, amount: number, value: bigint): bigint {
  const { access, addressing, laneBytes, registers } = transfer;
  const start = addressing === 'offset' ? base + amount : base;
  const stride = addressing === 'stride' && transfer.hasList ? amount : VECTOR_BYTES;
  // A count of 0, which the manual leaves open, moves every lane.
  const size =
    addressing === 'counted' ? (amount * laneBytes) & (VECTOR_BYTES - 1) || VECTOR_BYTES : transfer.bytes;
  requireAligned('address', start, laneBytes);
  requireAligned('stride', stride, laneBytes);
  const places = tabulate(registers, (k) => bus.bytes((start + k * stride) >>> 0, size, access));
  let loaded = 0n;
  for (const [k, place] of places.entries()) {
    const shift = BigInt(8 * VECTOR_BYTES * k);
    if (access === 'read') loaded |= bytesToValue(place) << shift;
    else place.set(valueToBytes(BigInt.asUintN(8 * size, value >> shift), size));
  }
  return loaded;
}
