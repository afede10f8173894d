import { alignUp, PAGE_BYTES } from '../memory/layout.ts';
import { descriptor, handleOf } from './descriptors.ts';
import { SystemError } from './errno.ts';
import type { FileKind, FileStatus, FolderEntry } from './host.ts';
import { isStream, isTerminal } from './io.ts';
import { type Kernel, USER_ID } from './kernel.ts';
import { AT_FDCWD, DEVICES, filesAt, openFolder, resolvePath, workingFolder } from './paths.ts';
import type { Device } from './state.ts';
import { cString, type Member } from './user-memory.ts';

const AT_SYMLINK_NOFOLLOW = 0x100;
const AT_EMPTY_PATH = 0x1000;

/** A folder entry's `d_type`, which is also the top four bits of `st_mode`. */
const TYPE_CODES: Record<FileKind, number> = { pipe: 1, device: 2, folder: 4, file: 8, link: 10 };
const TYPE_SHIFT = 12;
const BLOCK_BYTES = 512;
const DEVICE_ID = 1;

function statusOfDevice(kernel: Kernel, device: Device): FileStatus {
  const kind = isStream(device) && !isTerminal(kernel, device) ? 'pipe' : 'device';
  return { kind, size: 0, permissions: 0o666, id: 1 + [...DEVICES.values()].indexOf(device), modified: 0 };
}

function statusOfPath(kernel: Kernel, path: string, followLink: boolean): FileStatus {
  const device = DEVICES.get(path);
  return device ? statusOfDevice(kernel, device) : filesAt(kernel, path).status(path, followLink);
}

function statusOfDescriptor(kernel: Kernel, fd: number): FileStatus {
  const { file } = descriptor(kernel, fd);
  return file.kind === 'file' ? handleOf(kernel, file).status() : statusOfPath(kernel, file.path, true);
}

function statusAt(kernel: Kernel, fd: number, address: number, flags: number): FileStatus {
  if (flags & AT_EMPTY_PATH && (address === 0 || kernel.user.readPath(address) === '')) {
    return fd === AT_FDCWD
      ? statusOfPath(kernel, workingFolder(kernel), true)
      : statusOfDescriptor(kernel, fd);
  }
  return statusOfPath(kernel, resolvePath(kernel, fd, address), !(flags & AT_SYMLINK_NOFOLLOW));
}

function modeOf({ kind, permissions }: FileStatus): number {
  return (TYPE_CODES[kind] << TYPE_SHIFT) | permissions;
}

function timeOf({ modified }: FileStatus): { seconds: number; nanoseconds: number } {
  const seconds = Math.floor(modified / 1e3);
  return { seconds, nanoseconds: Math.floor((modified - seconds * 1e3) * 1e6) };
}

/** `struct stat`, or `struct stat64` on a 32-bit machine. They differ only in the size of times. */
function writeStat({ user }: Kernel, address: number, status: FileStatus): number {
  const { seconds, nanoseconds } = timeOf(status);
  const time: Member[] = [
    ['long', seconds],
    ['long', nanoseconds],
  ];
  user.writeStruct(address, [
    [8, DEVICE_ID], // st_dev
    [8, status.id], // st_ino
    [4, modeOf(status)], // st_mode
    [4, 1], // st_nlink
    [4, USER_ID], // st_uid
    [4, USER_ID], // st_gid
    [8, 0], // st_rdev
    [8, 0], // padding
    [8, status.size], // st_size
    [4, PAGE_BYTES], // st_blksize
    [4, 0], // padding
    [8, Math.ceil(status.size / BLOCK_BYTES)], // st_blocks
    ...time, // st_atime
    ...time, // st_mtime
    ...time, // st_ctime
    [8, 0], // unused
  ]);
  return 0;
}

export function fstat(kernel: Kernel, fd: number, result: number): number {
  return writeStat(kernel, result, statusOfDescriptor(kernel, fd));
}

export function fstatat(kernel: Kernel, fd: number, path: number, result: number, flags: number): number {
  return writeStat(kernel, result, statusAt(kernel, fd, path, flags));
}

const STATX_BASIC_STATS = 0x7ff;
const STATX_BYTES = 256;

export function statx(
  kernel: Kernel,
  fd: number,
  path: number,
  flags: number,
  _mask: number,
  result: number,
): number {
  const status = statusAt(kernel, fd, path, flags);
  const { seconds, nanoseconds } = timeOf(status);
  const time: Member[] = [
    [8, seconds],
    [8, nanoseconds],
  ];
  const members: Member[] = [
    [4, STATX_BASIC_STATS], // stx_mask
    [4, PAGE_BYTES], // stx_blksize
    [8, 0], // stx_attributes
    [4, 1], // stx_nlink
    [4, USER_ID], // stx_uid
    [4, USER_ID], // stx_gid
    [4, modeOf(status)], // stx_mode
    [8, status.id], // stx_ino
    [8, status.size], // stx_size
    [8, Math.ceil(status.size / BLOCK_BYTES)], // stx_blocks
    [8, 0], // stx_attributes_mask
    ...time, // stx_atime
    ...time, // stx_btime
    ...time, // stx_ctime
    ...time, // stx_mtime
    [8, 0], // stx_rdev_major and stx_rdev_minor
    [4, 0], // stx_dev_major
    [4, DEVICE_ID], // stx_dev_minor
  ];
  kernel.user.writeStruct(result, members, STATX_BYTES);
  return 0;
}

const RWX = 0o7;
const OWNER_SHIFT = 6;

/** The guest owns every file that it can see. */
export function faccessat(kernel: Kernel, fd: number, path: number, wanted: number, flags = 0): number {
  if (wanted & ~RWX) throw new SystemError('EINVAL');
  const allowed = statusAt(kernel, fd, path, flags).permissions >> OWNER_SHIFT;
  if (wanted & ~allowed) throw new SystemError('EACCES');
  return 0;
}

const DIRENT_NAME_OFFSET = 19;
const DOT_ENTRIES: readonly FolderEntry[] = [
  { name: '.', kind: 'folder' },
  { name: '..', kind: 'folder' },
];

export function getdents64(kernel: Kernel, fd: number, buffer: number, size: number): number {
  const folder = openFolder(kernel, fd);
  if (folder.position === 0 || !folder.entries) {
    folder.entries = [...DOT_ENTRIES, ...filesAt(kernel, folder.path).list(folder.path)];
  }
  let used = 0;
  for (const { name, kind } of folder.entries.slice(folder.position)) {
    const nameBytes = cString(name);
    const length = alignUp(DIRENT_NAME_OFFSET + nameBytes.length, 8);
    if (used + length > size) {
      if (used === 0) throw new SystemError('EINVAL');
      break;
    }
    const next = folder.position + 1;
    const members: Member[] = [
      [8, next], // d_ino, which only has to be other than 0
      [8, next], // d_off
      [2, length], // d_reclen
      [1, TYPE_CODES[kind]], // d_type
    ];
    kernel.user.writeStruct(buffer + used, members, length);
    kernel.user.write(buffer + used + DIRENT_NAME_OFFSET, nameBytes);
    folder.position = next;
    used += length;
  }
  return used;
}
