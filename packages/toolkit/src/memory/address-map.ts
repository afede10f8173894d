import { alignDown, PAGE_BYTES } from './layout.ts';

export type Access = 'read' | 'write' | 'execute';

export interface Permissions {
  readonly read: boolean;
  readonly write: boolean;
  readonly execute: boolean;
}

/** A mapped range of guest addresses, exact to the byte. `end` is one past its last byte. */
export interface Region extends Permissions {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

/** The mapped regions, in address order and never overlapping. */
export class AddressMap {
  regions: Region[] = [];
  /** The last search found no room above `end`, so a run of allocations need not look there again. */
  private searched?: { readonly pages: number; readonly ceiling: number; readonly end: number };

  replaceAll(regions: readonly Region[]): void {
    this.regions = [...regions];
    this.searched = undefined;
  }

  find(address: number): Region | undefined {
    const region = this.regions[this.firstEndingAfter(address)];
    return region && region.start <= address ? region : undefined;
  }

  /** The last region that ends at or before `address`. */
  below(address: number): Region | undefined {
    return this.regions[this.firstEndingAfter(address) - 1];
  }

  /** The first region that ends after `address`. */
  above(address: number): Region | undefined {
    return this.regions[this.firstEndingAfter(address)];
  }

  /** Replaces whatever was mapped in the region's range. A region that extends its twin joins it. */
  insert(region: Region): void {
    this.remove(region.start, region.end);
    const index = this.firstEndingAfter(region.start);
    const previous = this.regions[index - 1];
    if (previous?.end === region.start && areTwins(previous, region)) {
      this.regions[index - 1] = { ...previous, end: region.end };
    } else {
      this.regions.splice(index, 0, region);
    }
  }

  /** Unmaps a range, and returns the parts that were in it. */
  remove(start: number, end: number): Region[] {
    const inside = this.within(start, end);
    if (inside.length === 0) return inside;
    this.searched = undefined;
    const index = this.firstEndingAfter(start);
    const first = this.regions[index];
    const last = this.regions[index + inside.length - 1];
    const remnants: Region[] = [];
    if (first.start < start) remnants.push({ ...first, end: start });
    if (last.end > end) remnants.push({ ...last, start: end });
    this.regions.splice(index, inside.length, ...remnants);
    return inside;
  }

  /** The mapped parts of a range, cut to it. */
  within(start: number, end: number): Region[] {
    const parts: Region[] = [];
    for (let i = this.firstEndingAfter(start); this.regions[i]?.start < end; i++) {
      const region = this.regions[i];
      parts.push({ ...region, start: Math.max(start, region.start), end: Math.min(end, region.end) });
    }
    return parts;
  }

  /** The highest page-aligned place for `size` bytes in `floor..ceiling`, with a free page each side. */
  findFree(size: number, floor: number, ceiling: number): number | undefined {
    const { searched } = this;
    const pages = Math.ceil(size / PAGE_BYTES);
    let gapEnd = searched?.ceiling === ceiling && searched.pages <= pages ? searched.end : ceiling;
    for (let i = Math.min(this.firstEndingAfter(gapEnd), this.regions.length - 1); i >= -1; i--) {
      const region: Region | undefined = this.regions[i];
      const start = alignDown(gapEnd - PAGE_BYTES - size, PAGE_BYTES);
      if (start >= Math.max(floor, (region?.end ?? 0) + PAGE_BYTES)) {
        this.searched = { pages, ceiling, end: gapEnd };
        return start;
      }
      if (region) gapEnd = Math.min(gapEnd, region.start);
    }
    return undefined;
  }

  private firstEndingAfter(address: number): number {
    let low = 0;
    let high = this.regions.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.regions[middle].end > address) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

function areTwins(a: Region, b: Region): boolean {
  return a.name === b.name && a.read === b.read && a.write === b.write && a.execute === b.execute;
}
