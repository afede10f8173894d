import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LanewiseError, printable } from '@lanewise/toolkit/isa';
import { fileError } from '@lanewise/toolkit/node';

export interface Found {
  /** A `program` is a folder that holds one ztachip case. */
  readonly kind: 'vectors' | 'program';
  readonly path: string;
}

/** The files named, and the vector files within the folders named, in order and each once. */
export function findVectors(paths: readonly string[]): Found[] {
  const found = new Map<string, Found>();
  for (const path of paths) {
    const within = search(path, new Set());
    if (within.length === 0) {
      throw new LanewiseError(`${printable(path)}: the folder has no .jsonl or .jsonl.gz files`);
    }
    for (const item of within) found.set(identityOf(item.path), item);
  }
  return [...found.values()];
}

function search(path: string, visited: Set<string>): Found[] {
  try {
    if (!statSync(path).isDirectory()) return [{ kind: 'vectors', path }];
    if (visited.has(identityOf(path))) return [];
    visited.add(identityOf(path));
    const names = readdirSync(path).sort();
    const isProgram = names.some(isExpectedOutput) && names.some((name) => /\.m$/i.test(name));
    if (isProgram) return [{ kind: 'program', path }];
    return names.flatMap((name) => {
      const entry = join(path, name);
      const isWanted =
        /\.jsonl(\.gz)?$/i.test(name) || statSync(entry, { throwIfNoEntry: false })?.isDirectory();
      return isWanted && !name.startsWith('.') ? search(entry, visited) : [];
    });
  } catch (error) {
    throw fileError(path, error);
  }
}

export function isExpectedOutput(name: string): boolean {
  return name.toLowerCase() === 'expected.txt';
}

function identityOf(path: string): string {
  const stats = statSync(path);
  // A pipe has no real path.
  return stats.isFile() || stats.isDirectory() ? realpathSync(path) : path;
}
