// The three memories, as transfers see them.

import { hex, Trap } from '@lanewise/toolkit/isa';
import { MOST_PCORES, PCORE_WORDS, privateCell, SCRATCH_BYTES, sharedCell } from '../hardware.ts';
import type { DataType, TensorData } from './tensor.ts';
import { elementBytes, PCORE_STRIDE, THREAD_STRIDE } from './walk.ts';

export interface Store {
  readonly name: 'MEM' | 'SCRATCH' | 'PCORE';
  readonly cells: Int16Array | Uint8Array;
  /** Finds the cell of an address, of which it takes the low bits. Without it the two are the same. */
  readonly cellOf?: Uint16Array;
  /** The addresses from 0 up to this exist. Undefined where they wrap around. */
  readonly end?: number;
}

let pcoreCells: Record<'shared' | 'private', Uint16Array> | undefined;
let scratchCells: Uint16Array | undefined;

function mapPcores(cellIn: (address: number) => number): Uint16Array {
  const first = new Uint16Array(PCORE_STRIDE).map((_, address) => cellIn(address));
  const all = new Uint16Array(MOST_PCORES * PCORE_STRIDE);
  for (let pcore = 0; pcore < MOST_PCORES; pcore++) {
    all.set(
      first.map((cell) => cell + pcore * PCORE_WORDS),
      pcore * PCORE_STRIDE,
    );
  }
  return all;
}

export function pcoreStore(words: Int16Array, isShared: boolean, pcores: number): Store {
  pcoreCells ??= {
    shared: mapPcores(sharedCell),
    private: mapPcores((address) =>
      privateCell(address % THREAD_STRIDE, Math.floor(address / THREAD_STRIDE)),
    ),
  };
  return {
    name: 'PCORE',
    cells: words,
    cellOf: pcoreCells[isShared ? 'shared' : 'private'],
    end: pcores * PCORE_STRIDE,
  };
}

/**
 * The hart's number replaces bit 14 of an element address. So bytes stay in the hart's own half,
 * while INT16 elements, whose bit 14 is beyond the memory, are common to both harts.
 */
export function scratchStore(buffer: ArrayBuffer, type: DataType, hart: number): Store {
  const half = SCRATCH_BYTES / 2;
  scratchCells ??= new Uint16Array(half).map((_, address) => address);
  const cells = type === 'INT16' ? new Int16Array(buffer) : new Uint8Array(buffer, hart * half, half);
  return { name: 'SCRATCH', cells, cellOf: scratchCells, end: undefined };
}

export function memStore({ buffer, byteOffset, byteLength }: TensorData, type: DataType): Store {
  if (type === 'INT16' && byteOffset % 2 !== 0)
    throw new Trap('memory', 'an INT16 array must start at an even byte');
  const end = Math.floor(byteLength / elementBytes(type));
  const cells =
    type === 'INT16' ? new Int16Array(buffer, byteOffset, end) : new Uint8Array(buffer, byteOffset, end);
  return { name: 'MEM', cells, cellOf: undefined, end };
}

export function checkAddress({ name, cells, end }: Store, address: number): void {
  if (end === undefined || (address >= 0 && address < end)) return;
  if (name === 'PCORE') {
    const pcore = Math.floor(address / PCORE_STRIDE);
    throw new Trap('memory', `the transfer reaches pcore ${pcore}, and there are ${end / PCORE_STRIDE}`);
  }
  const [byte, size] = [address, end].map((elements) => elements * cells.BYTES_PER_ELEMENT);
  throw new Trap(
    'memory',
    `the transfer reaches ${byte < 0 ? byte : hex(byte)}, outside the ${size} bytes of MEM`,
  );
}

export function cellAt({ cellOf }: Store, address: number): number {
  return cellOf ? cellOf[address & (cellOf.length - 1)] : address;
}
