import { LanewiseError, Trap } from '../errors.ts';
import { byteSize, hex } from '../format.ts';
import { type Access, AddressMap, type Permissions, type Region } from './address-map.ts';
import { type CodePage, FormerCode } from './former-code.ts';
import { alignDown, type Layout, PAGE_BITS, PAGE_BYTES, PAGE_TABLE_BYTES, planLayout } from './layout.ts';

export const READ_WRITE: Permissions = { read: true, write: true, execute: false };

/** Linear memory is at most 4 GiB, and registers and page tables take some of it. */
export const MAX_GUEST_BYTES = 3.75 * 2 ** 30;

/** Null pointers, and small offsets from them, must fault. */
const LOWEST_FREE_ADDRESS = 0x10000;

const PAGES_PER_FILL = 16;

export interface MemorySnapshot {
  readonly regions: readonly Region[];
  /** The contents of each page that may have been written, by page number. */
  readonly pages: ReadonlyMap<number, Uint8Array>;
}

/**
 * A guest's address space, `0..size`, inside the linear memory that both engines share.
 *
 * Two tables hold, for each page, the address up to which an access that starts in that page needs
 * no further check. They are only a cache: 0 sends the access to `check`, which traps or fills the
 * entry. The first write to a page, and every write to a page of code, therefore comes here.
 */
export class Memory {
  readonly size: number;
  /** @internal */
  readonly layout: Layout;
  /** @internal */
  readonly wasm: WebAssembly.Memory;
  /** All of linear memory. `locate` gives offsets into it. */
  readonly linear: Uint8Array;
  readonly view: DataView;
  /** @internal Told of any change to the bytes or permissions of a page that `fetch` has read. */
  onCodeChange: (start: number, end: number) => void = () => {};
  /**
   * Told of each access that `locate` lets through, and by a processor of each access to a bank.
   * @internal
   */
  onAccess?: (address: number, size: number, access: 'read' | 'write', bank?: string) => void;

  private readonly addressMap = new AddressMap();
  private readonly readLimits: Uint32Array;
  private readonly writeLimits: Uint32Array;
  private readonly cachedPages = new Set<number>();
  private readonly writtenPages = new Set<number>();
  private readonly codePages = new Set<number>();
  private readonly formerCode = new FormerCode();

  /** @internal */
  constructor(size: number, stateBytes = 0) {
    this.size = size;
    this.layout = planLayout(stateBytes, size);
    // The size is fixed so that views never detach. The host commits only the pages that are touched.
    const pages = this.layout.wasmPages;
    try {
      this.wasm = new WebAssembly.Memory({ initial: pages, maximum: pages });
    } catch (cause) {
      throw new LanewiseError(`the host cannot reserve ${byteSize(size)} of guest memory`, { cause });
    }
    const { buffer } = this.wasm;
    this.linear = new Uint8Array(buffer);
    this.view = new DataView(buffer);
    this.readLimits = new Uint32Array(buffer, this.layout.readLimits, PAGE_TABLE_BYTES / 4);
    this.writeLimits = new Uint32Array(buffer, this.layout.writeLimits, PAGE_TABLE_BYTES / 4);
  }

  get regions(): readonly Region[] {
    return this.addressMap.regions;
  }

  regionAt(address: number): Region | undefined {
    return this.addressMap.find(address);
  }

  /** @internal The mapped parts of a range. */
  regionsIn(start: number, size: number): Region[] {
    return this.addressMap.within(start, start + size);
  }

  /** Maps zeroed memory, replacing whatever was there. */
  map(start: number, size: number, permissions = READ_WRITE, name = 'data'): void {
    const end = start + size;
    if (!(Number.isInteger(start) && Number.isInteger(size) && start >= 0 && size >= 0)) {
      throw new LanewiseError(`cannot map ${size} bytes at ${start}: both must be whole numbers`);
    }
    if (end > this.size) {
      throw new LanewiseError(
        `${name} at ${hex(start)}..${hex(end)} lies outside the ${byteSize(this.size)} of guest memory`,
      );
    }
    if (size === 0) return;
    this.unmap(start, size);
    const { read, write, execute } = permissions;
    this.addressMap.insert({ name, start, end, read, write, execute });
  }

  /** A free page-aligned address for `size` bytes, with an unmapped page on each side. */
  findFree(size: number): number | undefined {
    return this.addressMap.findFree(size, LOWEST_FREE_ADDRESS, this.size);
  }

  unmap(start: number, size: number): void {
    for (const region of this.addressMap.remove(start, start + size)) {
      this.forget(region.start, region.end);
      this.zero(region.start, region.end);
    }
  }

  /** Changes the permissions of the mapped parts of a range. */
  protect(start: number, size: number, { read, write, execute }: Permissions): void {
    for (const region of this.addressMap.remove(start, start + size)) {
      this.addressMap.insert({ ...region, read, write, execute });
      this.forget(region.start, region.end);
    }
  }

  /** The offset in `linear` and `view` of a guest access. Traps unless every byte allows it. */
  locate(address: number | bigint, size: number, access: 'read' | 'write'): number {
    const start = Number(address);
    const limits = access === 'read' ? this.readLimits : this.writeLimits;
    if (start < 0 || start + size > limits[start >>> PAGE_BITS]) this.check(address, size, access);
    this.onAccess?.(start, size, access);
    return this.layout.guest + start;
  }

  /** @internal Fills the tables for a range, so that even the first access to it stays in translated code. */
  warm(start: number, size: number): void {
    for (let page = pageOf(start); page <= pageOf(start + size - 1); page++) {
      if (this.readLimits[page] === 0) this.cacheLimits(page, 'read');
      if (this.writeLimits[page] === 0) this.cacheLimits(page, 'write');
    }
  }

  /** A live view of guest bytes, checked as a guest access. */
  bytes(address: number | bigint, size: number, access: 'read' | 'write'): Uint8Array {
    if (size === 0) return new Uint8Array(0);
    const offset = this.locate(address, size, access);
    return this.linear.subarray(offset, offset + size);
  }

  /** @internal The offset in `linear` of instruction bytes. From here on, changes to them are reported. */
  fetch(address: number, size: number): number {
    this.require(address, size, 'execute');
    for (let page = pageOf(address); page <= pageOf(address + size - 1); page++) this.watchCode(page);
    return this.layout.guest + address;
  }

  /** A copy of mapped bytes, for the host: permissions do not apply. */
  read(address: number, size: number): Uint8Array {
    this.require(address, size, 'read', false);
    const offset = this.layout.guest + address;
    return this.linear.slice(offset, offset + size);
  }

  /** Writes mapped bytes, for the host: permissions do not apply. */
  write(address: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.require(address, bytes.length, 'write', false);
    this.noteWrite(address, address + bytes.length);
    this.linear.set(bytes, this.layout.guest + address);
  }

  /**
   * Unmaps everything, in time proportional to what was used. Changes to code wait for `checkCode`.
   * @internal
   */
  clear(): void {
    for (const page of this.codePages) this.formerCode.add(page, this.codePage(page));
    for (const page of this.writtenPages) {
      const offset = this.layout.guest + page * PAGE_BYTES;
      this.linear.fill(0, offset, offset + PAGE_BYTES);
    }
    for (const page of this.cachedPages) {
      this.readLimits[page] = 0;
      this.writeLimits[page] = 0;
    }
    this.addressMap.replaceAll([]);
    this.writtenPages.clear();
    this.cachedPages.clear();
    this.codePages.clear();
  }

  /**
   * Reports how code differs from what it was before `clear` or `restore`. Each run starts with this.
   * @internal
   */
  checkCode(): void {
    if (this.formerCode.isEmpty) return;
    const pages = this.formerCode.compare((page) => this.codePage(page), this.onCodeChange);
    for (const page of pages) this.watchCode(page);
  }

  /** @internal */
  snapshot(): MemorySnapshot {
    const pages = new Map<number, Uint8Array>();
    for (const page of this.writtenPages) pages.set(page, this.pageBytes(page).slice());
    return { regions: [...this.regions], pages };
  }

  /** @internal */
  restore({ regions, pages }: MemorySnapshot): void {
    this.clear();
    this.addressMap.replaceAll(regions);
    for (const [page, bytes] of pages) {
      this.writtenPages.add(page);
      this.linear.set(bytes, this.layout.guest + page * PAGE_BYTES);
    }
  }

  private check(address: number | bigint, size: number, access: 'read' | 'write'): void {
    this.require(address, size, access);
    const start = Number(address);
    if (access === 'write') this.noteWrite(start, start + size);
    this.cacheLimits(pageOf(start), access);
  }

  /** Fills the entries around `missed` too, since a miss is slow and its neighbours usually follow. */
  private cacheLimits(missed: number, access: 'read' | 'write'): void {
    const region = this.addressMap.find(missed * PAGE_BYTES);
    if (!region?.[access] || (access === 'write' && this.codePages.has(missed))) return;
    const group = alignDown(missed, PAGES_PER_FILL);
    const first = Math.max(group, Math.ceil(region.start / PAGE_BYTES));
    const last = Math.min(group + PAGES_PER_FILL - 1, pageOf(region.end - 1));
    const limits = access === 'read' ? this.readLimits : this.writeLimits;
    const needsNoCheck = (page: number): boolean => access === 'read' || this.needsNoWriteNotice(page);
    for (let page = last; page >= first; page--) {
      if (access === 'write') this.writtenPages.add(page);
      if (!needsNoCheck(page)) continue;
      // An entry reaches into the next page where it can, so that a straddling access stays fast.
      limits[page] = Math.min(region.end, (page + (needsNoCheck(page + 1) ? 2 : 1)) * PAGE_BYTES);
      this.cachedPages.add(page);
    }
  }

  private needsNoWriteNotice(page: number): boolean {
    return this.writtenPages.has(page) && !this.codePages.has(page);
  }

  private require(address: number | bigint, size: number, access: Access, permissionsApply = true): void {
    const end = Number(address) + size;
    let next = Number(address);
    do {
      const region = this.addressMap.find(next);
      if (!region || (permissionsApply && !region[access])) throw this.fault(address, size, access, next);
      next = region.end;
    } while (next < end);
  }

  private fault(address: number | bigint, size: number, access: Access, firstBadByte: number): Trap {
    const action = access === 'execute' ? 'instruction fetch' : `${size}-byte ${access}`;
    const what = `${action} at ${hex(address)}`;
    const region = this.addressMap.find(firstBadByte);
    if (region) {
      const ability = { read: 'readable', write: 'writable', execute: 'executable' }[access];
      return new Trap('memory', `${what}: ${describe(region)} is not ${ability}`);
    }
    // Two buffers can share a guard page, so the nearer one is named.
    const [below, above] = [this.addressMap.below(firstBadByte), this.addressMap.above(firstBadByte)];
    const afterEnd = below ? firstBadByte - below.end : Number.POSITIVE_INFINITY;
    const beforeStart = above ? above.start - firstBadByte : Number.POSITIVE_INFINITY;
    if (below && afterEnd < Math.min(beforeStart, PAGE_BYTES)) {
      const excess = Number(address) + size - below.end;
      return new Trap('memory', `${what} runs past the end of ${describe(below)} by ${inBytes(excess)}`);
    }
    if (above && beforeStart <= PAGE_BYTES) {
      return new Trap('memory', `${what} starts ${inBytes(beforeStart)} before ${describe(above)}`);
    }
    return new Trap('memory', `${what}: the address is not mapped`);
  }

  private noteWrite(start: number, end: number): void {
    let touchesCode = false;
    for (let page = pageOf(start); page <= pageOf(end - 1); page++) {
      this.writtenPages.add(page);
      touchesCode ||= this.codePages.has(page);
    }
    if (touchesCode) this.onCodeChange(start, end);
  }

  /** Drops what the tables and the engines remember of a range. */
  private forget(start: number, end: number): void {
    let touchesCode = false;
    for (let page = Math.max(0, pageOf(start) - 1); page <= pageOf(end - 1); page++) {
      touchesCode ||= this.codePages.has(page);
      if (!this.cachedPages.delete(page)) continue;
      this.readLimits[page] = 0;
      this.writeLimits[page] = 0;
    }
    if (touchesCode) this.onCodeChange(start, end);
  }

  private zero(start: number, end: number): void {
    const { guest } = this.layout;
    for (let page = pageOf(start); page <= pageOf(end - 1); page++) {
      if (!this.writtenPages.has(page)) continue;
      const from = Math.max(start, page * PAGE_BYTES);
      const to = Math.min(end, (page + 1) * PAGE_BYTES);
      this.linear.fill(0, guest + from, guest + to);
    }
  }

  private watchCode(page: number): void {
    if (this.codePages.has(page)) return;
    this.codePages.add(page);
    this.writeLimits.fill(0, Math.max(0, page - 1), page + 1);
  }

  private codePage(page: number): CodePage {
    const region = this.addressMap.find(page * PAGE_BYTES);
    const isExecutable = !!region?.execute && region.end >= (page + 1) * PAGE_BYTES;
    return { bytes: this.pageBytes(page), isExecutable };
  }

  private pageBytes(page: number): Uint8Array {
    const offset = this.layout.guest + page * PAGE_BYTES;
    return this.linear.subarray(offset, offset + PAGE_BYTES);
  }
}

function pageOf(address: number): number {
  return address >>> PAGE_BITS;
}

function inBytes(count: number): string {
  return count === 1 ? '1 byte' : `${count} bytes`;
}

function describe({ name, start, end }: Region): string {
  return `${name} (${hex(start)}..${hex(end)})`;
}
