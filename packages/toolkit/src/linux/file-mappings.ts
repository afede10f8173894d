import { canRead, canWrite, closeUnusedHandles, descriptor, handleOf } from './descriptors.ts';
import { SystemError } from './errno.ts';
import type { Kernel } from './kernel.ts';
import type { OpenFile } from './state.ts';

// A mapped file is a copy. A shared one is written back by msync, munmap and exit.

const COPY_BYTES = 2 ** 20;

/** The file behind a mapping, or undefined for `/dev/zero`. */
export function fileToMap(kernel: Kernel, fd: number, writesBack: boolean): OpenFile | undefined {
  const { file } = descriptor(kernel, fd);
  if (file.kind === 'zero') return undefined;
  if (file.kind !== 'file') throw new SystemError('ENODEV');
  if (!canRead(file) || (writesBack && !canWrite(file))) throw new SystemError('EACCES');
  return file;
}

export function copyFileIn(
  kernel: Kernel,
  file: OpenFile,
  offset: number,
  start: number,
  size: number,
): void {
  const buffer = new Uint8Array(Math.min(size, COPY_BYTES));
  for (let done = 0; done < size; done += buffer.length) {
    const count = handleOf(kernel, file).read(buffer.subarray(0, size - done), offset + done);
    if (count === 0) break;
    kernel.memory.write(start + done, buffer.subarray(0, count));
  }
}

function isShared({ state }: Kernel, start: number, end: number): boolean {
  return state.sharedMappings.some((mapping) => mapping.start < end && start < mapping.end);
}

/** Writes the shared mappings in a range to their files, which never grow from it. */
export function writeBack(kernel: Kernel, start: number, end: number): void {
  for (const mapping of kernel.state.sharedMappings) {
    const handle = handleOf(kernel, mapping.file);
    const fileStart = mapping.start - mapping.offset;
    const from = Math.max(start, mapping.start);
    const to = Math.min(end, mapping.end, fileStart + handle.status().size);
    if (from >= to) continue;
    for (const region of kernel.memory.regionsIn(from, to - from)) {
      handle.write(kernel.memory.read(region.start, region.end - region.start), region.start - fileStart);
    }
  }
}

/** Writes a range back, and stops tracking it. */
export function releaseShared(kernel: Kernel, start: number, end: number): void {
  if (!isShared(kernel, start, end)) return;
  writeBack(kernel, start, end);
  kernel.state.sharedMappings = kernel.state.sharedMappings.flatMap((mapping) => {
    const before = { ...mapping, end: Math.min(mapping.end, start) };
    const resume = Math.max(mapping.start, end);
    const after = { ...mapping, start: resume, offset: mapping.offset + resume - mapping.start };
    return [before, after].filter((part) => part.start < part.end);
  });
  closeUnusedHandles(kernel);
}
