import { lstatSync, readlinkSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import { LanewiseError } from '../errors.ts';
import { errnoName, SystemError } from '../linux/errno.ts';

/** Linux's limit for one path. */
const MAX_LINKS = 40;

/**
 * The folders that a guest may use.
 *
 * A path is followed one name at a time, and refused as soon as it leaves them. So neither `..` nor a
 * link leads out, and the guest cannot even learn whether a file outside exists.
 */
export class Grants {
  private readonly folders: string[];
  /** Folders and links that lead to a granted folder. A path may pass through them, but not end there. */
  private readonly waypoints = new Set<string>();
  private readonly onRefusal: (path: string) => void;

  constructor(folders: readonly string[], onRefusal: (path: string) => void) {
    this.onRefusal = onRefusal;
    this.folders = folders.map((folder) => this.admit(folder));
    // Relative paths start from the working folder, so they pass through it.
    if (folders.length > 0) this.admit('.');
  }

  /** The host's path, free of links, for a guest path inside a granted folder. */
  locate(path: string, followLink: boolean): string {
    const real = this.traverse(path, followLink);
    if (!this.contains(real)) this.refuse(path);
    return real;
  }

  /** Like `locate`, for a name to remove or replace. A granted folder's own name is outside it. */
  locateEntry(path: string): string {
    const real = this.locate(withoutFinalSlash(path), false);
    if (/\/\.\.?\/*$/.test(path)) throw new SystemError('EINVAL');
    if (!this.contains(dirname(real))) throw new SystemError('EBUSY');
    return real;
  }

  /** Like `locate`, but the path may also end on the way to a granted folder. */
  traverse(path: string, followLink: boolean): string {
    if (this.folders.length === 0) this.refuse(path);
    return walk(path, followLink, (step) => {
      if (!this.waypoints.has(step) && !this.contains(step)) this.refuse(path);
    });
  }

  private admit(folder: string): string {
    try {
      if (!statSync(folder).isDirectory()) throw new SystemError('ENOTDIR');
      // `resolve` would cancel `link/..` without following the link.
      const path = isAbsolute(folder) ? folder : `${process.cwd()}${sep}${folder}`;
      this.waypoints.add(rootOf(path));
      return walk(path, true, (step) => this.waypoints.add(step));
    } catch (cause) {
      const reasons: Record<string, string> = { ENOENT: 'it does not exist', ENOTDIR: 'it is not a folder' };
      const reason = reasons[errnoName(cause) ?? ''] ?? 'it cannot be reached';
      throw new LanewiseError(`cannot grant the folder '${folder}': ${reason}`, { cause });
    }
  }

  private contains(path: string): boolean {
    return this.folders.some((folder) => path === folder || path.startsWith(join(folder, sep)));
  }

  private refuse(path: string): never {
    this.onRefusal(path);
    throw new SystemError('EACCES');
  }
}

/** Resolves an absolute path as the kernel does, calling `visit` before it looks at each step. */
function walk(path: string, followLink: boolean, visit: (step: string) => void): string {
  let current = rootOf(path);
  const names = namesIn(path);
  let links = 0;
  for (let name = names.shift(); name !== undefined; name = names.shift()) {
    // `current` holds no link, so `join` gives `..` its true meaning.
    const step = join(current, name);
    visit(step);
    const isLast = names.length === 0;
    const status = lstatSync(step, { throwIfNoEntry: false });
    if (status?.isSymbolicLink() && (followLink || !isLast)) {
      if (++links > MAX_LINKS) throw new SystemError('ELOOP');
      const target = readlinkSync(step);
      if (isAbsolute(target)) current = rootOf(target);
      names.unshift(...namesIn(target));
      continue;
    }
    if (!isLast && !status?.isDirectory()) throw new SystemError(status ? 'ENOTDIR' : 'ENOENT');
    current = step;
  }
  return current;
}

export function withoutFinalSlash(path: string): string {
  return path.replace(/(?<=[^/])\/+$/, '');
}

function rootOf(path: string): string {
  return resolve(parse(path).root);
}

/** A final separator gives an empty name, which makes the one before it a folder. */
function namesIn(path: string): string[] {
  return path.slice(parse(path).root.length).split(sep === '/' ? '/' : /[\\/]/);
}

/** A host path as the guest sees it. On Windows, that leaves out the drive. */
export function guestPath(path: string): string {
  return `/${namesIn(path).join('/')}`;
}
