import { SystemError } from './errno.ts';
import type { HostFile, HostFiles } from './host.ts';
import type { Kernel } from './kernel.ts';
import { type Descriptor, type LinuxState, O_RDONLY, O_WRONLY, type OpenFile } from './state.ts';

export const O_ACCMODE = 0o3;
export const O_APPEND = 0o2000;
export const O_NONBLOCK = 0o4000;
export const O_CLOEXEC = 0o2000000;

export const MAX_DESCRIPTORS = 1024;

export function descriptor({ state }: Kernel, fd: number): Descriptor {
  const found = state.descriptors.get(fd);
  if (!found) throw new SystemError('EBADF');
  return found;
}

export function canRead({ flags }: Pick<OpenFile, 'flags'>): boolean {
  return (flags & O_ACCMODE) !== O_WRONLY;
}

export function canWrite({ flags }: Pick<OpenFile, 'flags'>): boolean {
  return (flags & O_ACCMODE) !== O_RDONLY;
}

export function lowestFreeDescriptor({ state }: Kernel, from = 0): number {
  let fd = from;
  while (state.descriptors.has(fd)) fd++;
  if (fd >= MAX_DESCRIPTORS) throw new SystemError('EMFILE');
  return fd;
}

export function hostFiles(kernel: Kernel): HostFiles {
  if (kernel.host.files) return kernel.host.files;
  kernel.warn("the guest asked for a file, but its host has no 'files'");
  throw new SystemError('EACCES');
}

/** A regular file's handle. After a restore, the file may have to be opened again. */
export function handleOf(kernel: Kernel, file: OpenFile): HostFile {
  const handle =
    kernel.handles.get(file) ??
    hostFiles(kernel).open(file.path, { read: canRead(file), write: canWrite(file) });
  kernel.handles.set(file, handle);
  return handle;
}

function filesInUse({ descriptors, sharedMappings }: LinuxState): OpenFile[] {
  return [...descriptors.values(), ...sharedMappings].map(({ file }) => file);
}

/** Closes the host's side of each file that no descriptor or mapping refers to. */
export function closeUnusedHandles({ state, handles }: Kernel): void {
  const inUse = new Set(filesInUse(state));
  for (const [file, handle] of handles) {
    if (inUse.has(file)) continue;
    handles.delete(file);
    handle.close();
  }
}

/** Switches to another state. Files that are open in both stay open, even if they have been unlinked. */
export function replaceState(kernel: Kernel, state: LinuxState): void {
  const previous = [...kernel.handles];
  for (const file of filesInUse(state)) {
    kernel.nextFileId = Math.max(kernel.nextFileId, file.id + 1);
    const match = previous.find(([open]) => isSameOpening(open, file));
    if (!match) continue;
    kernel.handles.delete(match[0]);
    kernel.handles.set(file, match[1]);
  }
  kernel.state = state;
  closeUnusedHandles(kernel);
}

function isSameOpening(a: OpenFile, b: OpenFile): boolean {
  return a.id === b.id && a.path === b.path && (a.flags & O_ACCMODE) === (b.flags & O_ACCMODE);
}

export function close(kernel: Kernel, fd: number): number {
  if (!kernel.state.descriptors.delete(fd)) throw new SystemError('EBADF');
  closeUnusedHandles(kernel);
  return 0;
}

export function dup(kernel: Kernel, fd: number): number {
  return duplicate(kernel, descriptor(kernel, fd).file, lowestFreeDescriptor(kernel), false);
}

export function dup3(kernel: Kernel, fd: number, newFd: number, flags: number): number {
  if (fd === newFd || flags & ~O_CLOEXEC) throw new SystemError('EINVAL');
  if (newFd < 0 || newFd >= MAX_DESCRIPTORS) throw new SystemError('EBADF');
  return duplicate(kernel, descriptor(kernel, fd).file, newFd, flags === O_CLOEXEC);
}

function duplicate(kernel: Kernel, file: OpenFile, fd: number, closeOnExec: boolean): number {
  kernel.state.descriptors.set(fd, { file, closeOnExec });
  closeUnusedHandles(kernel);
  return fd;
}

const F = { DUPFD: 0, GETFD: 1, SETFD: 2, GETFL: 3, SETFL: 4, SETLK: 6, SETLKW: 7, DUPFD_CLOEXEC: 1030 };
const FD_CLOEXEC = 1;
const CHANGEABLE_FLAGS = O_APPEND | O_NONBLOCK;

export function fcntl(kernel: Kernel, fd: number, command: number, argument: number): number {
  const entry = descriptor(kernel, fd);
  const { file } = entry;
  switch (command) {
    case F.DUPFD:
    case F.DUPFD_CLOEXEC:
      if (argument < 0 || argument >= MAX_DESCRIPTORS) throw new SystemError('EINVAL');
      return duplicate(kernel, file, lowestFreeDescriptor(kernel, argument), command === F.DUPFD_CLOEXEC);
    case F.GETFD:
      return entry.closeOnExec ? FD_CLOEXEC : 0;
    case F.SETFD:
      entry.closeOnExec = (argument & FD_CLOEXEC) !== 0;
      return 0;
    case F.GETFL:
      return file.flags;
    case F.SETFL:
      file.flags = (file.flags & ~CHANGEABLE_FLAGS) | (argument & CHANGEABLE_FLAGS);
      return 0;
    case F.SETLK:
    case F.SETLKW:
      // The guest has no other process to contend with.
      return 0;
    default:
      throw new SystemError('EINVAL');
  }
}

/** For calls such as `fsync` and `flock`, which have nothing to do here. */
export function checkDescriptor(kernel: Kernel, fd: number): number {
  descriptor(kernel, fd);
  return 0;
}
