import { getSystemErrorMap } from 'node:util';
import { LanewiseError, printable } from '../errors.ts';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'this is a folder, not a file',
  ENOTDIR: 'part of this path is a file, not a folder',
};

/**
 * A failed file operation as a `LanewiseError` that names the path. Other errors are given back.
 * @internal
 */
export function fileError(path: string, error: unknown): unknown {
  const { code = '', errno } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  const cause = CAUSES[code] ?? getSystemErrorMap().get(errno)?.[1] ?? code;
  return new LanewiseError(`${printable(path)}: ${cause}`, { cause: error });
}
