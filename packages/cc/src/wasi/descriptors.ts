import { errnoName, SystemError } from '@lanewise/toolkit/internal';
import {
  GuestExit,
  type Host,
  type HostFile,
  type HostFiles,
  type StandardStream,
} from '@lanewise/toolkit/isa';

export interface OpenFile {
  readonly kind: 'file';
  readonly handle: HostFile;
  readonly canRead: boolean;
  readonly canWrite: boolean;
  appends: boolean;
  position: number;
}

export type Descriptor =
  | OpenFile
  | { readonly kind: 'folder'; readonly path: string }
  | { readonly kind: 'stream'; readonly stream: StandardStream | 'null' };

/** The C library opens every path relative to this one. The host decides what may be reached. */
export const ROOT_DESCRIPTOR = 3;

const MOST_DESCRIPTORS = 1024;
const KILLED_BY_SIGPIPE = 141;

export class Descriptors {
  readonly host: Host;
  private readonly open = new Map<number, Descriptor>([
    [0, { kind: 'stream', stream: 'stdin' }],
    [1, { kind: 'stream', stream: 'stdout' }],
    [2, { kind: 'stream', stream: 'stderr' }],
    [ROOT_DESCRIPTOR, { kind: 'folder', path: '/' }],
  ]);
  private hasWarned = false;

  constructor(host: Host) {
    this.host = host;
  }

  get files(): HostFiles {
    if (this.host.files) return this.host.files;
    if (!this.hasWarned) this.host.warn?.("the guest asked for a file, but its host has no 'files'");
    this.hasWarned = true;
    throw new SystemError('EACCES');
  }

  get(fd: number): Descriptor {
    const descriptor = this.open.get(fd);
    if (!descriptor) throw new SystemError('EBADF');
    return descriptor;
  }

  file(fd: number): OpenFile {
    const descriptor = this.get(fd);
    if (descriptor.kind === 'file') return descriptor;
    throw new SystemError(descriptor.kind === 'folder' ? 'EISDIR' : 'ESPIPE');
  }

  folder(fd: number): string {
    const descriptor = this.get(fd);
    if (descriptor.kind !== 'folder') throw new SystemError('ENOTDIR');
    return descriptor.path;
  }

  /** Calls `make` only if there is a number free, so that nothing is opened in vain. */
  add(make: () => Descriptor): number {
    let fd = 0;
    while (this.open.has(fd)) fd++;
    if (fd >= MOST_DESCRIPTORS) throw new SystemError('EMFILE');
    this.open.set(fd, make());
    return fd;
  }

  close(fd: number): void {
    const descriptor = this.get(fd);
    this.open.delete(fd);
    if (descriptor.kind === 'file') descriptor.handle.close();
  }

  closeFiles(): void {
    for (const [fd, { kind }] of this.open) if (kind === 'file') this.close(fd);
  }

  renumber(from: number, to: number): void {
    const descriptor = this.get(from);
    if (from === to) return;
    this.close(to);
    this.open.delete(from);
    this.open.set(to, descriptor);
  }

  /** With a `position`, the file's own does not move. */
  read(fd: number, buffer: Uint8Array, position?: number): number {
    const descriptor = this.get(fd);
    if (descriptor.kind === 'stream' && position === undefined) {
      return descriptor.stream === 'stdin' ? (this.host.stdin?.(buffer) ?? 0) : 0;
    }
    const file = this.file(fd);
    if (!file.canRead) throw new SystemError('EBADF');
    const count = file.handle.read(buffer, position ?? file.position);
    if (position === undefined) file.position += count;
    return count;
  }

  write(fd: number, bytes: Uint8Array, position?: number): void {
    const descriptor = this.get(fd);
    if (descriptor.kind === 'stream' && position === undefined) {
      this.writeStream(descriptor.stream, bytes);
      return;
    }
    const file = this.file(fd);
    if (!file.canWrite) throw new SystemError('EBADF');
    const start = position ?? (file.appends ? file.handle.status().size : file.position);
    file.handle.write(bytes, start);
    if (position === undefined) file.position = start + bytes.length;
  }

  private writeStream(stream: StandardStream | 'null', bytes: Uint8Array): void {
    if (stream === 'stdin') throw new SystemError('EBADF');
    try {
      if (stream !== 'null' && bytes.length > 0) this.host[stream]?.(bytes);
    } catch (error) {
      throw errnoName(error) === 'EPIPE' ? new GuestExit(KILLED_BY_SIGPIPE) : error;
    }
  }
}
