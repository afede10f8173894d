// Finds transfers that the hardware may overlap or reorder. Lanewise runs them in order.

import { PCORE_WORDS } from '../hardware.ts';
import type { Site } from '../machine/events.ts';
import { cellAt, type Store } from './store.ts';
import { addressAt, extentOf, type Walk } from './walk.ts';

/** One side of a transfer. */
export interface Access {
  readonly walk: Walk;
  readonly store: Store;
  /** How many of the walk's elements were moved. */
  readonly count: number;
}

export interface Transfer {
  readonly hart: number;
  readonly site?: Site;
  readonly read?: Access;
  readonly write: Access;
}

/** How many earlier transfers are taken to be possibly unfinished. */
const WINDOW = 4;
/** Comparing every element is slow, so a pair of statements that is found apart this often is trusted. */
const MOST_COMPARISONS = 8;

export class HazardWatch {
  private pending: Transfer[] = [];
  private readonly comparisons = new Map<Site, Map<Site, number>>();

  /** BARRIER, or the end of a job. */
  waitForAll(): void {
    this.pending = [];
  }

  /** LATEST, or for PCORE a launch: the hart's traffic in one memory. */
  waitFor(hart: number, space: Store['name']): void {
    if (this.pending.length === 0) return;
    const usesSpace = ({ read, write }: Transfer): boolean =>
      read?.store.name === space || write.store.name === space;
    this.pending = this.pending.filter((earlier) => earlier.hart !== hart || !usesSpace(earlier));
  }

  /** Adds a transfer, and says what it lacks, if anything. */
  add(transfer: Transfer): string | undefined {
    const { read, hart } = transfer;
    if (read?.walk.tensor.latest) this.waitFor(hart, read.store.name);
    let problem: string | undefined;
    for (const earlier of this.pending) problem = this.race(earlier, transfer) ?? problem;
    if (this.pending.push(transfer) > WINDOW) this.pending.shift();
    return problem;
  }

  private race(earlier: Transfer, later: Transfer): string | undefined {
    const { read, write } = later;
    if (read && this.meet(earlier, earlier.write, later, read)) {
      const remedy = earlier.hart === later.hart ? 'add LATEST to its source, or a BARRIER' : 'add a BARRIER';
      return `this transfer may read ${read.store.name} data before ${placeOf(earlier)} has written it; ${remedy}`;
    }
    // Two transfers run at once only when their sources differ and their destinations differ.
    const mayOverlap =
      earlier.read?.store.name !== read?.store.name && earlier.write.store.name !== write.store.name;
    if (mayOverlap && earlier.read && this.meet(earlier, earlier.read, later, write)) {
      return `this transfer may overwrite ${write.store.name} data before ${placeOf(earlier)} has read it; add a BARRIER`;
    }
    return undefined;
  }

  private meet(earlier: Transfer, first: Access, later: Transfer, second: Access): boolean {
    const { name, cells } = first.store;
    if (name !== second.store.name || cells.buffer !== second.store.cells.buffer) return false;
    if (name === 'PCORE' && (earlier.hart !== later.hart || first.walk.variable !== second.walk.variable))
      return false;
    if (name === 'MEM') {
      const [[low, high], [otherLow, otherHigh]] = [byteExtent(first), byteExtent(second)];
      if (high < otherLow || otherHigh < low) return false;
    }
    if (this.isTrusted(earlier, later)) return false;
    const touched = new Set(bytesOf(first));
    for (const byte of bytesOf(second)) if (touched.has(byte)) return true;
    return false;
  }

  private isTrusted({ site: first }: Transfer, { site: second }: Transfer): boolean {
    if (!first || !second) return false;
    const counts = this.comparisons.get(first) ?? new Map<Site, number>();
    const made = counts.get(second) ?? 0;
    if (made < MOST_COMPARISONS) this.comparisons.set(first, counts.set(second, made + 1));
    return made >= MOST_COMPARISONS;
  }
}

function placeOf({ site }: Transfer): string {
  return site ? `${site.file}:${site.line}` : 'an earlier transfer';
}

function byteExtent({ walk, store: { cells } }: Access): [lowest: number, highest: number] {
  const [lowest, highest] = extentOf(walk);
  const size = cells.BYTES_PER_ELEMENT;
  return [cells.byteOffset + lowest * size, cells.byteOffset + (highest + 1) * size - 1];
}

/** Only the start of a huge transfer is looked at. */
const MOST_ELEMENTS = 2 ** 16;

function* bytesOf({ walk, store, count }: Access): Generator<number> {
  const { byteOffset, BYTES_PER_ELEMENT: size } = store.cells;
  for (let n = 0; n < Math.min(count, MOST_ELEMENTS); n++) {
    const address = addressAt(walk, n);
    if (address === undefined) continue;
    for (const copy of walk.copies) {
      const byte = byteOffset + (cellAt(store, address) + copy * PCORE_WORDS) * size;
      yield byte;
      if (size === 2 && store.name !== 'PCORE') yield byte + 1;
    }
  }
}
