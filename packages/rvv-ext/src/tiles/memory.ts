// The rows of a matrix in guest memory. All are checked before any is used, so a fault changes nothing.

import { tabulate } from '@lanewise/toolkit/isa';
import { type I64, i32, i64 } from '@lanewise/toolkit/wasm';
import type { Hart } from '../cpu.ts';
import type { HartTranslator } from '../translator.ts';
import { loadLow, storeLow, zeros } from './lanes.ts';
import { type Count, forEach, Place, VECTOR_BYTES } from './loops.ts';

export type Access = 'read' | 'write';

export interface Rows<Address, Size> {
  readonly base: Address;
  /** In bytes. */
  readonly stride: Address;
  readonly count: Size;
  /** The length of each. */
  readonly bytes: Size;
}

/** Where each row starts in linear memory. Empty rows are not accessed, and are left out. */
export function locateRows(hart: Hart, rows: Rows<bigint, number>, access: Access): number[] {
  const { base, stride, count, bytes } = rows;
  return tabulate(bytes > 0 ? count : 0, (i) => hart.locate(base + BigInt(i) * stride, bytes, access));
}

/** Copies between memory and a register, in the direction of the access. */
export function exchange(
  hart: Hart,
  access: Access,
  inMemory: number,
  inRegister: number,
  size: number,
): void {
  const [from, to] = access === 'read' ? [inMemory, inRegister] : [inRegister, inMemory];
  hart.memory.linear.copyWithin(to, from, from + size);
}

const widen = (count: Count): I64 => (typeof count === 'number' ? i64.const(count) : i64.extendU(count));

/** `locateRows` for translated code. The result gives the start of a row. */
export function checkRows(t: HartTranslator, rows: Rows<I64, Count>, access: Access): (row: Count) => Place {
  const { count, bytes } = rows;
  const [base, stride] = [t.let(rows.base), t.let(rows.stride)];
  const size = typeof bytes === 'number' ? bytes : t.let(widen(bytes));
  if (typeof bytes !== 'number') t.bailIf(i32.eqz(bytes));
  const next = t.let(base);
  forEach(t, count, 1, () => {
    t.access(t.wrap(next), size, access);
    t.set(next, i64.add(next, stride));
  });
  return (row) => Place.guest(t, i32.add(i32.wrap(base), i32.mul(i32.wrap(stride), row)));
}

/** Copies exactly `size` bytes. If that is a number, it is a power of two. */
export function copyBytes(t: HartTranslator, to: Place, from: Place, size: Count): void {
  const copy = (at: Count, piece: number): void =>
    storeLow(to.plus(at), piece, loadLow(from.plus(at), piece));
  if (typeof size === 'number') {
    forEach(t, size, VECTOR_BYTES, (at) => copy(at, Math.min(size, VECTOR_BYTES)), MOST_VECTORS_UNROLLED);
    return;
  }
  forEach(t, t.let(i32.and(size, -VECTOR_BYTES)), VECTOR_BYTES, (at) => copy(at, VECTOR_BYTES));
  for (let piece = VECTOR_BYTES / 2; piece >= 1; piece /= 2) {
    t.when(i32.and(size, piece), () => copy(t.let(i32.and(size, -2 * piece)), piece));
  }
}

const MOST_VECTORS_UNROLLED = 8;

/** `size` is a multiple of a vector, or a smaller power of two. */
export function clearBytes(t: HartTranslator, start: Place, size: number): void {
  const clear = (at: Count): void => storeLow(start.plus(at), Math.min(size, VECTOR_BYTES), zeros());
  forEach(t, size, VECTOR_BYTES, clear, MOST_VECTORS_UNROLLED);
}
