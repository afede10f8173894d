import type { FileStatus } from '@lanewise/toolkit';
import { SystemError } from '@lanewise/toolkit/internal';
import type { CMemory } from '../run/memory.ts';
import { Writer } from '../wasm/bytes.ts';
import { APPEND, FILE_TYPES, RIGHTS, type SystemCalls, struct, writeStatus, writeStruct } from './abi.ts';
import { type Descriptor, type Descriptors, ROOT_DESCRIPTOR } from './descriptors.ts';

const IOVEC_BYTES = 8;
const DIRENT_PADDING = new Uint8Array(3);

export function descriptorCalls(descriptors: Descriptors, memory: () => CMemory): SystemCalls {
  const { host } = descriptors;

  function buffers(list: number, count: number): Uint8Array[] {
    const { view } = memory();
    memory().check(list, count * IOVEC_BYTES);
    return Array.from({ length: count }, (_, i) => {
      const entry = list + i * IOVEC_BYTES;
      return memory().range(view.getUint32(entry, true), view.getUint32(entry + 4, true));
    });
  }

  // Both move the buffers as one, so that a read waits for input once and a line is written whole.
  function read(fd: number, list: number, count: number, result: number, position?: number): void {
    const parts = buffers(list, count);
    const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
    const total = descriptors.read(fd, joined, position);
    let rest = joined.subarray(0, total);
    for (const part of parts) {
      part.set(rest.subarray(0, part.length));
      rest = rest.subarray(part.length);
    }
    writeStruct(memory(), result, [4, total]);
  }

  function write(fd: number, list: number, count: number, result: number, position?: number): void {
    const joined = new Writer();
    for (const part of buffers(list, count)) joined.append(part);
    descriptors.write(fd, joined.bytes, position);
    writeStruct(memory(), result, [4, joined.length]);
  }

  function statusOf(descriptor: Descriptor): FileStatus {
    if (descriptor.kind === 'file') return descriptor.handle.status();
    if (descriptor.kind === 'folder') return descriptors.files.status(descriptor.path, true);
    const isTerminal = descriptor.stream !== 'null' && host.isTerminal?.(descriptor.stream);
    return { kind: isTerminal ? 'device' : 'pipe', size: 0, permissions: 0, id: 0, modified: 0 };
  }

  return {
    fd_read: (fd: number, list: number, count: number, result: number) => read(fd, list, count, result),
    fd_write: (fd: number, list: number, count: number, result: number) => write(fd, list, count, result),
    fd_pread(fd: number, list: number, count: number, position: bigint, result: number) {
      read(fd, list, count, result, fileOffset(position));
    },
    fd_pwrite(fd: number, list: number, count: number, position: bigint, result: number) {
      write(fd, list, count, result, fileOffset(position));
    },
    fd_seek(fd: number, offset: bigint, whence: number, result: number) {
      const file = descriptors.file(fd);
      const origin = [0, file.position, file.handle.status().size][whence];
      if (origin === undefined) throw new SystemError('EINVAL');
      file.position = fileOffset(BigInt(origin) + offset);
      writeStruct(memory(), result, [8, file.position]);
    },
    fd_tell: (fd: number, result: number) =>
      writeStruct(memory(), result, [8, descriptors.file(fd).position]),
    fd_close: (fd: number) => descriptors.close(fd),
    fd_renumber: (from: number, to: number) => descriptors.renumber(from, to),
    fd_sync: (fd: number) => descriptors.get(fd),
    fd_datasync: (fd: number) => descriptors.get(fd),
    fd_fdstat_get(fd: number, result: number) {
      const descriptor = descriptors.get(fd);
      const kind = descriptor.kind === 'stream' ? statusOf(descriptor).kind : descriptor.kind;
      const flags = descriptor.kind === 'file' && descriptor.appends ? APPEND : 0;
      writeStruct(
        memory(),
        result,
        [1, FILE_TYPES[kind]],
        [2, flags],
        [8, rightsOf(descriptor)],
        [8, RIGHTS.all],
      );
    },
    fd_fdstat_set_flags(fd: number, flags: number) {
      const descriptor = descriptors.get(fd);
      if (descriptor.kind === 'file') descriptor.appends = (flags & APPEND) !== 0;
    },
    fd_filestat_get: (fd: number, result: number) =>
      writeStatus(memory(), result, statusOf(descriptors.get(fd))),
    fd_filestat_set_size: (fd: number, size: bigint) =>
      descriptors.file(fd).handle.truncate(fileOffset(size)),
    fd_prestat_get(fd: number, result: number) {
      if (fd !== ROOT_DESCRIPTOR) throw new SystemError('EBADF');
      writeStruct(memory(), result, [1, 0], [4, '/'.length]);
    },
    fd_prestat_dir_name: (_fd: number, result: number) =>
      writeStruct(memory(), result, [1, '/'.charCodeAt(0)]),
    fd_readdir(fd: number, buffer: number, size: number, first: bigint, result: number) {
      const dots = ['.', '..'].map((name) => ({ name, kind: 'folder' as const }));
      const entries = [...dots, ...descriptors.files.list(descriptors.folder(fd))];
      const writer = new Writer();
      for (let i = Number(first); i >= 0 && i < entries.length && writer.length < size; i++) {
        const name = new TextEncoder().encode(entries[i].name);
        // The next entry's number also serves as the inode, which must not be 0.
        writer.append(struct([8, i + 1], [8, i + 1], [4, name.length], [1, FILE_TYPES[entries[i].kind]]));
        writer.append(DIRENT_PADDING);
        writer.append(name);
      }
      const bytes = writer.bytes.subarray(0, size);
      memory().range(buffer, size).set(bytes);
      writeStruct(memory(), result, [4, bytes.length]);
    },
  };
}

function fileOffset(offset: bigint): number {
  if (offset < 0n || offset > Number.MAX_SAFE_INTEGER) throw new SystemError('EINVAL');
  return Number(offset);
}

/** The C library takes a device that cannot seek to be a terminal. */
function rightsOf(descriptor: Descriptor): bigint {
  if (descriptor.kind === 'folder') return RIGHTS.all;
  if (descriptor.kind === 'stream') return RIGHTS.all & ~(RIGHTS.seek | RIGHTS.tell);
  return (
    RIGHTS.seek |
    RIGHTS.tell |
    (descriptor.canRead ? RIGHTS.read : 0n) |
    (descriptor.canWrite ? RIGHTS.write : 0n)
  );
}
