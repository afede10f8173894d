import { readFileSync, statSync } from 'node:fs';
import { checkFileSize } from '@lanewise/toolkit/internal';
import { LanewiseError, printable } from '@lanewise/toolkit/isa';
import { fileError } from '@lanewise/toolkit/node';
import { type CompileOptions, compile } from '../compile/compile.ts';
import type { CProgram } from '../run/program.ts';
import type { CSource, CTarget } from '../target.ts';
import { diskCache } from './disk-cache.ts';

/** @internal A `readFile` for the real file system. A folder, a pipe or a device counts as no file. */
export function readSourceFile(path: string): Uint8Array | undefined {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    if (!status?.isFile()) return undefined;
    checkFileSize(status.size, path);
    return readFileSync(path);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (['ENOTDIR', 'ENAMETOOLONG'].includes(code)) return undefined;
    throw fileError(path, error);
  }
}

/**
 * `compile`, with sources and headers read from disk and results kept there. A string is a path.
 *
 * @example
 * const program = await compileFiles({}, ['fir.c', 'test.c'], { includeFolders: ['include'] });
 */
export async function compileFiles(
  target: CTarget,
  files: readonly (string | CSource)[],
  options: CompileOptions = {},
): Promise<CProgram> {
  const sources = files.map((file) =>
    typeof file === 'string' ? { name: file, text: readGiven(file) } : file,
  );
  const { readFile = readSourceFile, cache = diskCache() } = options;
  return compile(target, sources, { ...options, readFile, cache });
}

function readGiven(path: string): Uint8Array {
  const bytes = readSourceFile(path);
  if (bytes) return bytes;
  try {
    statSync(path);
  } catch (error) {
    throw fileError(path, error);
  }
  throw new LanewiseError(`${printable(path)}: this is not a regular file`);
}
