import { createHash, randomUUID } from 'node:crypto';
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '@lanewise/toolkit/launch';
import type { CompileCache } from '../compile/cache.ts';

export interface DiskCacheOptions {
  /** By default `$LANEWISE_CACHE`, or `lanewise` in the user's cache folder. */
  readonly folder?: string;
  /** The entries that were used least recently go when the total passes this. 256 MiB by default. */
  readonly maxBytes?: number;
}

const CHECKSUM_BYTES = 32;
/** Entries, and the temporary files of runs that were killed. Nothing else is ever removed. */
const OWN_FILE = /^[\da-f]{64}\.cc1(\.[\da-f-]+\.tmp)?$/;

/**
 * A cache that any number of processes may share. An entry is a checksum and then its bytes, and appears
 * by a rename. One that is damaged, or a folder that cannot be used, only costs a compile.
 */
export function diskCache({ folder, maxBytes = 256 * 2 ** 20 }: DiskCacheOptions = {}): CompileCache {
  const root = (): string => folder ?? cacheFolder();
  const nameOf = (key: string): string => `${createHash('sha256').update(key).digest('hex')}.cc1`;
  const checksum = (name: string, bytes: Uint8Array): Buffer =>
    createHash('sha256').update(name).update(bytes).digest();
  return {
    get(key) {
      const name = nameOf(key);
      const entry = attempt(() => readFileSync(join(root(), name)));
      if (!entry) return undefined;
      const bytes = entry.subarray(CHECKSUM_BYTES);
      if (!checksum(name, bytes).equals(entry.subarray(0, CHECKSUM_BYTES))) return undefined;
      attempt(() => utimesSync(join(root(), name), new Date(), new Date()));
      return bytes;
    },
    set(key, bytes) {
      const name = nameOf(key);
      attempt(() => {
        mkdirSync(root(), { recursive: true, mode: 0o700 });
        writeWhole(join(root(), name), Buffer.concat([checksum(name, bytes), bytes]));
        trim(root(), maxBytes);
      });
    },
  };
}

/** Gives undefined if the operating system refuses. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === undefined) throw error;
    return undefined;
  }
}

function writeWhole(path: string, bytes: Uint8Array): void {
  const temporary = `${path}.${randomUUID()}.tmp`;
  try {
    writeFileSync(temporary, bytes, { flag: 'wx' });
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

function trim(folder: string, maxBytes: number): void {
  const files = readdirSync(folder).flatMap((name) => {
    const status = OWN_FILE.test(name) && statSync(join(folder, name), { throwIfNoEntry: false });
    return status ? { name, size: status.size, used: status.mtimeMs } : [];
  });
  let kept = 0;
  for (const { name, size } of files.sort((a, b) => b.used - a.used)) {
    kept += size;
    if (kept > maxBytes) rmSync(join(folder, name), { force: true });
  }
}
