import {
  canRead,
  canWrite,
  descriptor,
  handleOf,
  hostFiles,
  lowestFreeDescriptor,
  O_ACCMODE,
  O_APPEND,
  O_CLOEXEC,
  O_NONBLOCK,
} from './descriptors.ts';
import { errnoName, SystemError } from './errno.ts';
import type { FileKind, HostFiles } from './host.ts';
import type { Kernel } from './kernel.ts';
import type { Device, OpenFile } from './state.ts';
import { cString } from './user-memory.ts';

export const AT_FDCWD = -100;
const AT_REMOVEDIR = 0x200;
const RENAME_NOREPLACE = 1;

const O_CREAT = 0o100;
const O_EXCL = 0o200;
const O_TRUNC = 0o1000;
const O_TMPFILE = 0o20000000;

/** Leaves out set-user-ID and its kin. */
export const PERMISSION_BITS = 0o777;

/** Simulated here, so they need no host file. */
export const DEVICES: ReadonlyMap<string, Device> = new Map([
  ['/dev/stdin', 'stdin'],
  ['/dev/stdout', 'stdout'],
  ['/dev/stderr', 'stderr'],
  ['/dev/null', 'null'],
  ['/dev/zero', 'zero'],
  ['/dev/random', 'random'],
  ['/dev/urandom', 'random'],
]);

/** A C library looks here on its own, and does without. The host's copies describe another machine. */
const SYSTEM_PATH =
  /^\/(proc|sys|dev\/tty|etc\/localtime|usr\/(lib|share)\/(.+\/)?(locale|zoneinfo|gconv))(\/|$)/;

export function workingFolder({ state, host }: Kernel): string {
  return state.workingFolder ?? host.files?.workingFolder ?? '/';
}

/** The absolute path that a `dirfd` and a pointer name. `..` is left in, since links change its meaning. */
export function resolvePath(kernel: Kernel, folderFd: number, address: number): string {
  const path = kernel.user.readPath(address);
  if (path === '') throw new SystemError('ENOENT');
  if (path.startsWith('/')) return path;
  const folder = folderFd === AT_FDCWD ? workingFolder(kernel) : openFolder(kernel, folderFd).path;
  return folder.endsWith('/') ? folder + path : `${folder}/${path}`;
}

export function openFolder(kernel: Kernel, fd: number): OpenFile {
  const { file } = descriptor(kernel, fd);
  if (file.kind !== 'folder') throw new SystemError('ENOTDIR');
  return file;
}

/** The file system that holds a path. */
export function filesAt(kernel: Kernel, path: string): HostFiles {
  if (SYSTEM_PATH.test(path)) throw new SystemError('ENOENT');
  return hostFiles(kernel);
}

function kindAt(kernel: Kernel, path: string, followLink: boolean): FileKind | undefined {
  try {
    return filesAt(kernel, path).status(path, followLink).kind;
  } catch (error) {
    if (errnoName(error) === 'ENOENT') return undefined;
    throw error;
  }
}

export function openat(
  kernel: Kernel,
  folderFd: number,
  address: number,
  flags: number,
  mode: number,
): number {
  // A C library answers this by making a named file instead.
  if (flags & O_TMPFILE) throw new SystemError('EOPNOTSUPP');
  const path = resolvePath(kernel, folderFd, address);
  const fd = lowestFreeDescriptor(kernel);
  const file: OpenFile = {
    id: kernel.nextFileId++,
    kind: DEVICES.get(path) ?? kindToOpen(kernel, path, flags),
    path,
    flags: flags & (O_ACCMODE | O_APPEND | O_NONBLOCK),
    position: 0,
  };
  if (file.kind === 'file') {
    const creation = { permissions: permissionsFor(kernel, mode), exclusive: (flags & O_EXCL) !== 0 };
    const handle = filesAt(kernel, path).open(path, {
      read: canRead(file),
      write: canWrite(file),
      create: flags & O_CREAT ? creation : undefined,
      truncate: (flags & O_TRUNC) !== 0,
    });
    kernel.handles.set(file, handle);
  }
  kernel.state.descriptors.set(fd, { file, closeOnExec: (flags & O_CLOEXEC) !== 0 });
  return fd;
}

function kindToOpen(kernel: Kernel, path: string, flags: number): 'file' | 'folder' {
  const mustBeNew = (flags & O_CREAT) !== 0 && (flags & O_EXCL) !== 0;
  const kind = kindAt(kernel, path, !mustBeNew && !(flags & kernel.abi.openNoFollow));
  if (kind && mustBeNew) throw new SystemError('EEXIST');
  if (kind === 'folder') {
    if (canWrite({ flags }) || flags & O_CREAT) throw new SystemError('EISDIR');
    return 'folder';
  }
  if (flags & kernel.abi.openDirectory) throw new SystemError(kind ? 'ENOTDIR' : 'ENOENT');
  if (kind === 'link') throw new SystemError('ELOOP');
  return 'file';
}

function permissionsFor({ state }: Kernel, mode: number): number {
  return mode & PERMISSION_BITS & ~state.umask;
}

export function umask({ state }: Kernel, mask: number): number {
  const previous = state.umask;
  state.umask = mask & PERMISSION_BITS;
  return previous;
}

export function fchmod(kernel: Kernel, fd: number, mode: number): number {
  const { file } = descriptor(kernel, fd);
  if (file.kind !== 'file') throw new SystemError('EPERM');
  handleOf(kernel, file).setPermissions(mode & PERMISSION_BITS);
  return 0;
}

export function mkdirat(kernel: Kernel, folderFd: number, address: number, mode: number): number {
  const path = resolvePath(kernel, folderFd, address);
  filesAt(kernel, path).makeFolder(path, permissionsFor(kernel, mode));
  return 0;
}

export function unlinkat(kernel: Kernel, folderFd: number, address: number, flags: number): number {
  if (flags & ~AT_REMOVEDIR) throw new SystemError('EINVAL');
  const path = resolvePath(kernel, folderFd, address);
  if (flags === AT_REMOVEDIR) filesAt(kernel, path).removeFolder(path);
  // Hosts differ on this error, and `remove` relies on Linux's.
  else if (kindAt(kernel, path, false) === 'folder') throw new SystemError('EISDIR');
  else filesAt(kernel, path).removeFile(path);
  return 0;
}

export function renameat(
  kernel: Kernel,
  fromFolderFd: number,
  fromAddress: number,
  toFolderFd: number,
  toAddress: number,
  flags = 0,
): number {
  if (flags & ~RENAME_NOREPLACE) throw new SystemError('EINVAL');
  const from = resolvePath(kernel, fromFolderFd, fromAddress);
  const to = resolvePath(kernel, toFolderFd, toAddress);
  if (flags === RENAME_NOREPLACE && kindAt(kernel, to, false)) throw new SystemError('EEXIST');
  filesAt(kernel, from).rename(from, to);
  return 0;
}

export function readlinkat(
  kernel: Kernel,
  folderFd: number,
  address: number,
  buffer: number,
  size: number,
): number {
  if (size <= 0) throw new SystemError('EINVAL');
  const path = resolvePath(kernel, folderFd, address);
  const target = new TextEncoder().encode(filesAt(kernel, path).readLink(path)).subarray(0, size);
  kernel.user.write(buffer, target);
  return target.length;
}

export function getcwd(kernel: Kernel, buffer: number, size: number): number {
  const path = cString(workingFolder(kernel));
  if (path.length > size) throw new SystemError('ERANGE');
  kernel.user.write(buffer, path);
  return path.length;
}

export function chdir(kernel: Kernel, address: number): number {
  return enterFolder(kernel, resolvePath(kernel, AT_FDCWD, address));
}

export function fchdir(kernel: Kernel, fd: number): number {
  return enterFolder(kernel, openFolder(kernel, fd).path);
}

function enterFolder(kernel: Kernel, path: string): number {
  const files = filesAt(kernel, path);
  if (files.status(path, true).kind !== 'folder') throw new SystemError('ENOTDIR');
  kernel.state.workingFolder = files.realPath(path);
  return 0;
}
