// Moves a row at a time, with the results of the reference mover.

import { narrowInt16, PCORE_WORDS } from '../hardware.ts';
import type { Mover } from './mover.ts';
import { DATA_VALUES } from './remap.ts';
import { checkAddress, type Store } from './store.ts';
import { type Loop, PCORE_STRIDE, type Walk } from './walk.ts';

/** From this length up, a block copy beats a loop. */
const LONG_ROW = 48;

const ONCE: Loop = { count: 1, stride: 0, firstValid: 0, endValid: 1, overlayStride: 0 };

function isAllValid({ count, firstValid, endValid }: Loop): boolean {
  return firstValid === 0 && endValid === count;
}

/** Drops loops that do nothing, and joins those that continue one another. At least two are left. */
function simplify(loops: readonly Loop[]): Loop[] {
  const kept: Loop[] = [];
  for (const loop of loops) {
    const { count, stride, overlayStride } = loop;
    if (count === 1 && isAllValid(loop)) continue;
    const outer = kept.at(-1);
    if (
      outer &&
      isAllValid(loop) &&
      outer.stride === count * stride &&
      outer.overlayStride === count * overlayStride
    ) {
      const [firstValid, endValid] = [outer.firstValid * count, outer.endValid * count];
      kept[kept.length - 1] = { count: outer.count * count, stride, firstValid, endValid, overlayStride };
    } else {
      kept.push(loop);
    }
  }
  while (kept.length < 2) kept.unshift(ONCE);
  return kept;
}

/** Visits the parts of a walk that are in bounds, and counts their elements. */
class Pass {
  moved = 0;
  private readonly loops: readonly Loop[];
  /** How many elements one turn of each loop covers. */
  private readonly spans: number[] = [];
  private readonly store: Store;
  private readonly bus: Int16Array;
  private readonly isWrite: boolean;
  /** Cells that addresses reach in order, in stretches of this aligned size. */
  private readonly stretch: number;

  constructor(walk: Walk, store: Store, bus: Int16Array, isWrite: boolean) {
    this.loops = simplify(walk.loops);
    for (let i = this.loops.length - 1, span = 1; i >= 0; span *= this.loops[i--].count) this.spans[i] = span;
    this.store = store;
    this.bus = bus;
    this.isWrite = isWrite;
    this.stretch = walk.variable?.space === 'shared' ? PCORE_WORDS : 1;
  }

  visit(level: number, address: number, room: number, position: number): void {
    const { stride, firstValid, endValid, overlayStride } = this.loops[level];
    const span = this.spans[level];
    const end = Math.min(endValid, Math.ceil((this.bus.length - position) / span));
    const isLast = level === this.loops.length - 2;
    for (let turn = firstValid; turn < end; turn++) {
      if (isLast) this.row(address + turn * stride, room - turn * overlayStride, position + turn * span);
      else
        this.visit(level + 1, address + turn * stride, room - turn * overlayStride, position + turn * span);
    }
  }

  private row(start: number, room: number, position: number): void {
    const { store, bus } = this;
    const { stride, firstValid, endValid, overlayStride } = this.loops[this.loops.length - 1];
    if (room <= 0) return;
    let end = Math.min(endValid, bus.length - position);
    if (overlayStride > 0) end = Math.min(end, Math.ceil(room / overlayStride));
    const count = end - firstValid;
    if (count <= 0) return;
    const first = start + firstValid * stride;
    const limit = store.end ?? Infinity;
    if (first >= 0 && first + (count - 1) * stride < limit) {
      this.move(first, stride, position + firstValid, count);
      return;
    }
    for (let i = 0; i < count; i++) {
      checkAddress(store, first + i * stride);
      this.move(first + i * stride, stride, position + firstValid + i, 1);
    }
  }

  private move(first: number, stride: number, at: number, count: number): void {
    const { store, bus } = this;
    const last = first + (count - 1) * stride;
    this.moved += count;
    const { cells, cellOf } = store;
    if (!cellOf) this.copy(first, stride, at, count);
    else if (Math.floor(first / this.stretch) === Math.floor(last / this.stretch)) {
      this.copy(cellOf[first & (cellOf.length - 1)], stride, at, count);
    } else if (this.isWrite) {
      for (let i = 0; i < count; i++) cells[cellOf[(first + i * stride) & (cellOf.length - 1)]] = bus[at + i];
    } else {
      for (let i = 0; i < count; i++) bus[at + i] = cells[cellOf[(first + i * stride) & (cellOf.length - 1)]];
    }
  }

  private copy(cell: number, stride: number, at: number, count: number): void {
    const { bus } = this;
    const { cells } = this.store;
    if (stride === 1 && count >= LONG_ROW) {
      if (this.isWrite) cells.set(bus.subarray(at, at + count), cell);
      else bus.set(cells.subarray(cell, cell + count), at);
    } else if (this.isWrite) {
      for (let i = 0; i < count; i++) cells[cell + i * stride] = bus[at + i];
    } else {
      for (let i = 0; i < count; i++) bus[at + i] = cells[cell + i * stride];
    }
  }
}

export const quickMover: Mover = {
  gather(walk, store, pad, bus) {
    if (walk.room < Infinity || !walk.loops.every(isAllValid)) bus.fill(pad);
    const pass = new Pass(walk, store, bus, false);
    pass.visit(0, walk.start, walk.room, 0);
    return bus.length - pass.moved;
  },

  convert(bus, type, remap) {
    const { length } = bus;
    if (type === 'INT16') for (let n = 0; n < length; n++) bus[n] = narrowInt16(bus[n]);
    else if (type === 'INT8') for (let n = 0; n < length; n++) bus[n] = (bus[n] << 24) >> 24;
    else for (let n = 0; n < length; n++) bus[n] &= 0xff;
    if (remap) for (let n = 0; n < length; n++) bus[n] = remap[bus[n] & (DATA_VALUES - 1)];
  },

  scatter(walk, store, bus) {
    const pass = new Pass(walk, store, bus, true);
    for (const copy of walk.copies) pass.visit(0, walk.start + copy * PCORE_STRIDE, walk.room, 0);
    return bus.length - pass.moved / walk.copies.length;
  },
};
