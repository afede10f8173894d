import * as fs from 'node:fs';
import { SystemError } from '../linux/errno.ts';
import type { FileKind, FileStatus, FolderEntry, HostFile, HostFiles, OpenMode } from '../linux/host.ts';
import { PERMISSION_BITS } from '../linux/paths.ts';
import { type Grants, guestPath, withoutFinalSlash } from './grants.ts';

/** The host's regular files and folders, as far as `grants` allows. */
export class GrantedFiles implements HostFiles {
  readonly workingFolder: string;
  private readonly grants: Grants;

  constructor(grants: Grants, workingFolder: string) {
    this.grants = grants;
    this.workingFolder = workingFolder;
  }

  open(path: string, mode: OpenMode): HostFile {
    const real = this.grants.locate(path, !mode.create?.exclusive);
    // Merely opening a device or a pipe can block or have an effect, so look first.
    const existing = fs.lstatSync(real, { throwIfNoEntry: false });
    if (existing && mode.create?.exclusive) throw new SystemError('EEXIST');
    if (existing) requireRegular(existing);
    const fd = fs.openSync(real, openFlags(mode), (mode.create?.permissions ?? 0) & PERMISSION_BITS);
    try {
      requireRegular(fs.fstatSync(fd));
    } catch (error) {
      fs.closeSync(fd);
      throw error;
    }
    return openedFile(fd);
  }

  status(path: string, followLink: boolean): FileStatus {
    return describe(fs.lstatSync(this.grants.locate(path, followLink)));
  }

  /** In order of name, so that a run does not depend on the host's file system. */
  list(path: string): FolderEntry[] {
    return fs
      .readdirSync(this.grants.locate(path, true), { withFileTypes: true })
      .map((entry) => ({ name: entry.name, kind: kindOf(entry) }))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** A C library's `realpath` asks this of every folder from the root down. */
  readLink(path: string): string {
    return fs.readlinkSync(this.grants.traverse(path, false));
  }

  realPath(path: string): string {
    return guestPath(this.grants.locate(path, true));
  }

  makeFolder(path: string, permissions: number): void {
    const name = withoutFinalSlash(path);
    // Code that makes each folder of a path in turn needs this answer on the way to a granted one.
    if (fs.existsSync(this.grants.traverse(name, false))) throw new SystemError('EEXIST');
    fs.mkdirSync(this.grants.locate(name, false), permissions & PERMISSION_BITS);
  }

  removeFolder(path: string): void {
    fs.rmdirSync(this.grants.locateEntry(path));
  }

  removeFile(path: string): void {
    fs.unlinkSync(this.grants.locateEntry(path));
  }

  rename(from: string, to: string): void {
    fs.renameSync(this.grants.locateEntry(from), this.grants.locateEntry(to));
  }
}

function openFlags({ read, write, create, truncate }: OpenMode): number {
  const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
  // In case the file was swapped for a link or a pipe since it was checked.
  let flags = O_NOFOLLOW | O_NONBLOCK;
  if (write) flags |= read ? O_RDWR : O_WRONLY;
  else flags |= O_RDONLY;
  if (create) flags |= create.exclusive ? O_CREAT | O_EXCL : O_CREAT;
  if (truncate) flags |= O_TRUNC;
  return flags;
}

function requireRegular(status: fs.Stats): void {
  if (!status.isFile()) throw new SystemError(status.isDirectory() ? 'EISDIR' : 'EACCES');
}

function openedFile(fd: number): HostFile {
  return {
    read: (buffer, position) => fs.readSync(fd, buffer, 0, buffer.length, position),
    write(bytes: Uint8Array, position: number): void {
      let done = 0;
      while (done < bytes.length) done += fs.writeSync(fd, bytes, done, bytes.length - done, position + done);
    },
    status: () => describe(fs.fstatSync(fd)),
    truncate: (size) => fs.ftruncateSync(fd, size),
    setPermissions: (permissions) => fs.fchmodSync(fd, permissions & PERMISSION_BITS),
    close: () => fs.closeSync(fd),
  };
}

function describe(status: fs.Stats): FileStatus {
  const { size, mode, ino, mtimeMs } = status;
  return { kind: kindOf(status), size, permissions: mode & PERMISSION_BITS, id: ino, modified: mtimeMs };
}

function kindOf(entry: fs.Stats | fs.Dirent): FileKind {
  if (entry.isFile()) return 'file';
  if (entry.isDirectory()) return 'folder';
  if (entry.isSymbolicLink()) return 'link';
  return entry.isFIFO() ? 'pipe' : 'device';
}
