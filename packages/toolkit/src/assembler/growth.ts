import type { Place } from './symbols.ts';

/** What one pass learns for the next about statements that need more room. Sizes only ever grow. */
export class Growth {
  /** The first statement that outgrew its room in this pass. */
  firstGrown?: Place;
  private readonly sizes: Map<number, number>;
  private count = 0;

  constructor(lastPass?: Growth) {
    this.sizes = lastPass?.sizes ?? new Map();
  }

  /** Numbers a statement that may grow. Each pass meets them in the same order. */
  next(): number {
    return this.count++;
  }

  sizeOf(index: number | undefined): number {
    return index === undefined ? 0 : (this.sizes.get(index) ?? 0);
  }

  grow(index: number, size: number, place: Place): void {
    this.sizes.set(index, size);
    this.firstGrown ??= place;
  }
}
