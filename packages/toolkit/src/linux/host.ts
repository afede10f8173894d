/**
 * What a guest process can reach outside its own memory. Everything is optional: with no host, input
 * is empty, output is dropped, and no file can be opened.
 *
 * A method reports a failure to the guest by throwing an error whose `code` is an errno name, such as
 * `'ENOENT'`, as Node's own functions do. Any other error ends the run.
 */
export interface Host {
  /** Fills the start of `buffer` and gives the number of bytes, or 0 at the end of the input. */
  stdin?(buffer: Uint8Array): number;
  /** The bytes are the host's to keep. */
  stdout?(bytes: Uint8Array): void;
  stderr?(bytes: Uint8Array): void;
  /** A C library flushes each line to a terminal, and only full buffers to anything else. */
  isTerminal?(stream: StandardStream): boolean;
  readonly files?: HostFiles;
  /** Nanoseconds since 1970, never going back. Without it, every run sees the same times. */
  now?(): bigint;
  /** Told, once each, of things that the guest asked for and could not have. */
  warn?(message: string): void;
}

export type StandardStream = 'stdin' | 'stdout' | 'stderr';

/** Paths are absolute, with `/` between names. They may still hold `..` and symbolic links. */
export interface HostFiles {
  /** Where the guest's relative paths start. */
  readonly workingFolder: string;
  /** Opens a regular file. */
  open(path: string, mode: OpenMode): HostFile;
  status(path: string, followLink: boolean): FileStatus;
  /** Leaves out `.` and `..`. */
  list(path: string): FolderEntry[];
  readLink(path: string): string;
  /** The same place, named with no `..` or link. */
  realPath(path: string): string;
  makeFolder(path: string, permissions: number): void;
  removeFolder(path: string): void;
  removeFile(path: string): void;
  rename(from: string, to: string): void;
}

export interface OpenMode {
  readonly read: boolean;
  readonly write: boolean;
  /** Creates the file if it is missing. With `exclusive`, it must be missing. */
  readonly create?: { readonly permissions: number; readonly exclusive: boolean };
  readonly truncate?: boolean;
}

export interface HostFile {
  /** Gives the number of bytes, which is less than asked only at the end of the file. */
  read(buffer: Uint8Array, position: number): number;
  write(bytes: Uint8Array, position: number): void;
  status(): FileStatus;
  truncate(size: number): void;
  setPermissions(permissions: number): void;
  close(): void;
}

export type FileKind = 'file' | 'folder' | 'link' | 'device' | 'pipe';

export interface FileStatus {
  readonly kind: FileKind;
  readonly size: number;
  /** Such as 0o644. */
  readonly permissions: number;
  /** Tells files apart, as an inode number does. */
  readonly id: number;
  /** Milliseconds since 1970. */
  readonly modified: number;
}

export interface FolderEntry {
  readonly name: string;
  readonly kind: FileKind;
}
