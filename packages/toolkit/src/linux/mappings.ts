import { byteSize } from '../format.ts';
import type { Permissions, Region } from '../memory/address-map.ts';
import { alignUp, PAGE_BYTES } from '../memory/layout.ts';
import { READ_WRITE } from '../memory/memory.ts';
import { SystemError } from './errno.ts';
import { copyFileIn, fileToMap, releaseShared, writeBack } from './file-mappings.ts';
import type { Kernel } from './kernel.ts';

const [PROT_READ, PROT_WRITE, PROT_EXEC] = [1, 2, 4];
const MAP = { SHARED: 0x1, PRIVATE: 0x2, FIXED: 0x10, ANONYMOUS: 0x20, FIXED_NOREPLACE: 0x100000 };
const MREMAP_MAYMOVE = 1;
const MADV_DONTNEED = 4;

/** Linux's `mmap_min_addr`, which keeps null pointers faulting. */
const LOWEST_ADDRESS = 0x10000;
/** Linux's `max_map_count`. */
const MAX_REGIONS = 65530;

const HEAP = 'heap';
const ANONYMOUS = 'mapped memory';

function permissionsOf(protection: number): Permissions {
  return {
    read: (protection & (PROT_READ | PROT_WRITE | PROT_EXEC)) !== 0,
    write: (protection & PROT_WRITE) !== 0,
    execute: (protection & PROT_EXEC) !== 0,
  };
}

function isFree({ memory }: Kernel, start: number, size: number): boolean {
  return start + size <= memory.size && memory.regionsIn(start, size).length === 0;
}

/** The size of the pages that a range covers. */
function pageSpan(start: number, length: number): number {
  if (start % PAGE_BYTES !== 0) throw new SystemError('EINVAL');
  return alignUp(length, PAGE_BYTES);
}

/** The regions of a range, all of whose pages must be in use. A region may end within a page. */
function mappedRegions({ memory }: Kernel, start: number, size: number): Region[] {
  if (size === 0) return [];
  const regions = memory.regionsIn(start, size);
  let covered = start;
  for (const region of regions) {
    if (region.start < covered + PAGE_BYTES) covered = alignUp(region.end, PAGE_BYTES);
  }
  if (covered - start < size) throw new SystemError('ENOMEM');
  return regions;
}

function findRoom(kernel: Kernel, size: number): number {
  const { memory } = kernel;
  const start = memory.regions.length < MAX_REGIONS ? memory.findFree(size) : undefined;
  if (start !== undefined) return start;
  kernel.warn(`the guest asked for more memory than is left of its ${byteSize(memory.size)}`);
  throw new SystemError('ENOMEM');
}

/** Gives the new break, or the old one if it cannot move. */
export function brk(kernel: Kernel, wanted: number): number {
  const { memory, state } = kernel;
  state.heap ??= emptyHeap(kernel);
  const { heap } = state;
  if (wanted < heap.start) return heap.end;
  const [oldTop, newTop] = [alignUp(heap.end, PAGE_BYTES), alignUp(wanted, PAGE_BYTES)];
  if (newTop > oldTop) {
    // One page stays free above the heap, so that an overrun faults.
    if (!isFree(kernel, oldTop, newTop - oldTop + PAGE_BYTES)) return heap.end;
    memory.map(oldTop, newTop - oldTop, READ_WRITE, HEAP);
  } else if (newTop < oldTop) {
    memory.unmap(newTop, oldTop - newTop);
  }
  heap.end = wanted;
  return wanted;
}

/** With no program to follow, the heap starts above whatever is in the lower half of memory. */
function emptyHeap({ memory }: Kernel): { start: number; end: number } {
  const highest = memory.regions.findLast((region) => region.start < memory.size / 2);
  const start = Math.max(LOWEST_ADDRESS, alignUp(highest?.end ?? 0, PAGE_BYTES) + PAGE_BYTES);
  return { start, end: start };
}

export function mmap(
  kernel: Kernel,
  hint: number,
  length: number,
  protection: number,
  flags: number,
  fd: number,
  offsetArgument: number,
): number {
  // A 32-bit machine has `mmap2`, which counts in pages.
  const offset = kernel.wordBytes === 4 ? offsetArgument * PAGE_BYTES : offsetArgument;
  const size = pageSpan(offset, length);
  if (size === 0 || !(flags & (MAP.SHARED | MAP.PRIVATE))) throw new SystemError('EINVAL');
  const writesBack = (flags & MAP.SHARED) !== 0 && (protection & PROT_WRITE) !== 0;
  const file = flags & MAP.ANONYMOUS ? undefined : fileToMap(kernel, fd, writesBack);
  const start = chooseAddress(kernel, hint, size, flags);
  if (file && !Number.isSafeInteger(offset + size)) throw new SystemError('EOVERFLOW');

  releaseShared(kernel, start, start + size);
  kernel.memory.map(start, size, permissionsOf(protection), file ? 'mapped file' : ANONYMOUS);
  if (file) copyFileIn(kernel, file, offset, start, size);
  if (file && writesBack) kernel.state.sharedMappings.push({ start, end: start + size, file, offset });
  return start;
}

function chooseAddress(kernel: Kernel, hint: number, size: number, flags: number): number {
  if (!(flags & (MAP.FIXED | MAP.FIXED_NOREPLACE))) {
    const start = alignUp(hint, PAGE_BYTES);
    return start >= LOWEST_ADDRESS && isFree(kernel, start, size) ? start : findRoom(kernel, size);
  }
  if (hint + pageSpan(hint, size) > kernel.memory.size) throw new SystemError('ENOMEM');
  if (hint < LOWEST_ADDRESS) throw new SystemError('EPERM');
  if (flags & MAP.FIXED_NOREPLACE && !isFree(kernel, hint, size)) throw new SystemError('EEXIST');
  return hint;
}

export function munmap(kernel: Kernel, start: number, length: number): number {
  const size = pageSpan(start, length);
  if (size === 0) throw new SystemError('EINVAL');
  releaseShared(kernel, start, start + size);
  kernel.memory.unmap(start, size);
  return 0;
}

export function mremap(
  kernel: Kernel,
  start: number,
  oldLength: number,
  newLength: number,
  flags: number,
): number {
  const { memory } = kernel;
  const [oldSize, newSize] = [pageSpan(start, oldLength), pageSpan(start, newLength)];
  if (oldSize === 0 || newSize === 0 || flags & ~MREMAP_MAYMOVE) throw new SystemError('EINVAL');
  const region = memory.regionAt(start);
  if (!region || region.end < start + oldSize) throw new SystemError('EFAULT');
  if (newSize <= oldSize) {
    if (newSize < oldSize) munmap(kernel, start + newSize, oldSize - newSize);
    return start;
  }
  if (region.name !== ANONYMOUS) throw new SystemError('EINVAL');
  if (isFree(kernel, start + oldSize, newSize - oldSize + PAGE_BYTES)) {
    memory.map(start + oldSize, newSize - oldSize, region, ANONYMOUS);
    return start;
  }
  if (flags !== MREMAP_MAYMOVE) throw new SystemError('ENOMEM');
  // Moving means copying here, so leave room to grow: a run of small reallocs then takes linear time.
  const destination = memory.findFree(2 * newSize) ?? findRoom(kernel, newSize);
  memory.map(destination, newSize, region, ANONYMOUS);
  memory.protect(start, oldSize, READ_WRITE);
  memory.write(destination, memory.bytes(start, oldSize, 'read'));
  memory.unmap(start, oldSize);
  return destination;
}

export function mprotect(kernel: Kernel, start: number, length: number, protection: number): number {
  const size = pageSpan(start, length);
  if (mappedRegions(kernel, start, size).length > 0)
    kernel.memory.protect(start, size, permissionsOf(protection));
  return 0;
}

/** Only `MADV_DONTNEED` has an effect that the guest can see: anonymous memory reads as zero again. */
export function madvise(kernel: Kernel, start: number, length: number, advice: number): number {
  for (const region of mappedRegions(kernel, start, pageSpan(start, length))) {
    if (advice !== MADV_DONTNEED || (region.name !== ANONYMOUS && region.name !== HEAP)) continue;
    kernel.memory.map(region.start, region.end - region.start, region, region.name);
  }
  return 0;
}

export function msync(kernel: Kernel, start: number, length: number): number {
  const size = pageSpan(start, length);
  mappedRegions(kernel, start, size);
  writeBack(kernel, start, start + size);
  return 0;
}
