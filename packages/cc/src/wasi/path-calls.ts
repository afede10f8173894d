import type { FileKind, StandardStream } from '@lanewise/toolkit';
import { errnoName, SystemError } from '@lanewise/toolkit/internal';
import type { CMemory } from '../run/memory.ts';
import { APPEND, FOLLOW_LINKS, OPEN, RIGHTS, type SystemCalls, writeStatus, writeStruct } from './abi.ts';
import type { Descriptor, Descriptors } from './descriptors.ts';

const DEVICES = new Map<string, StandardStream | 'null'>([
  ['/dev/stdin', 'stdin'],
  ['/dev/stdout', 'stdout'],
  ['/dev/stderr', 'stderr'],
  ['/dev/null', 'null'],
]);

/** WASI has no permissions, so new files get the usual ones. */
const PERMISSIONS = { file: 0o644, folder: 0o755 };

export function pathCalls(descriptors: Descriptors, memory: () => CMemory): SystemCalls {
  function pathOf(fd: number, address: number, length: number): string {
    const name = new TextDecoder().decode(memory().range(address, length));
    if (name.includes('\0')) throw new SystemError('EINVAL');
    return `${descriptors.folder(fd).replace(/\/$/, '')}/${name}`;
  }

  function kindAt(path: string, followLink: boolean): FileKind | undefined {
    try {
      return descriptors.files.status(path, followLink).kind;
    } catch (error) {
      if (errnoName(error) === 'ENOENT') return undefined;
      throw error;
    }
  }

  function open(path: string, followLink: boolean, how: number, rights: bigint, flags: number): Descriptor {
    const stream = DEVICES.get(path);
    if (stream) return { kind: 'stream', stream };
    const [canRead, canWrite] = [RIGHTS.read, RIGHTS.write].map((right) => (rights & right) !== 0n);
    const create =
      how & OPEN.create
        ? { permissions: PERMISSIONS.file, exclusive: (how & OPEN.exclusive) !== 0 }
        : undefined;
    const kind = kindAt(path, followLink);
    if (kind && create?.exclusive) throw new SystemError('EEXIST');
    if (kind === 'link') throw new SystemError('ELOOP');
    if (kind === 'folder' && (canWrite || create)) throw new SystemError('EISDIR');
    if (kind === 'folder') return { kind, path };
    if (how & OPEN.folder) throw new SystemError(kind ? 'ENOTDIR' : 'ENOENT');
    const truncate = (how & OPEN.truncate) !== 0;
    const handle = descriptors.files.open(path, { read: canRead, write: canWrite, create, truncate });
    return { kind: 'file', handle, canRead, canWrite, appends: (flags & APPEND) !== 0, position: 0 };
  }

  return {
    path_open(
      fd: number,
      lookup: number,
      address: number,
      length: number,
      how: number,
      rights: bigint,
      _inherited: bigint,
      flags: number,
      result: number,
    ) {
      const path = pathOf(fd, address, length);
      const opened = descriptors.add(() => open(path, (lookup & FOLLOW_LINKS) !== 0, how, rights, flags));
      writeStruct(memory(), result, [4, opened]);
    },
    path_filestat_get(fd: number, lookup: number, address: number, length: number, result: number) {
      const status = descriptors.files.status(pathOf(fd, address, length), (lookup & FOLLOW_LINKS) !== 0);
      writeStatus(memory(), result, status);
    },
    path_create_directory(fd: number, address: number, length: number) {
      descriptors.files.makeFolder(pathOf(fd, address, length), PERMISSIONS.folder);
    },
    path_remove_directory(fd: number, address: number, length: number) {
      descriptors.files.removeFolder(pathOf(fd, address, length));
    },
    path_unlink_file(fd: number, address: number, length: number) {
      const path = pathOf(fd, address, length);
      // Hosts differ on this error, and `remove` relies on it.
      if (kindAt(path, false) === 'folder') throw new SystemError('EISDIR');
      descriptors.files.removeFile(path);
    },
    path_rename(
      fd: number,
      address: number,
      length: number,
      toFd: number,
      toAddress: number,
      toLength: number,
    ) {
      descriptors.files.rename(pathOf(fd, address, length), pathOf(toFd, toAddress, toLength));
    },
    path_readlink(fd: number, address: number, length: number, buffer: number, size: number, result: number) {
      const target = new TextEncoder().encode(descriptors.files.readLink(pathOf(fd, address, length)));
      memory().range(buffer, size).set(target.subarray(0, size));
      writeStruct(memory(), result, [4, Math.min(size, target.length)]);
    },
  };
}
