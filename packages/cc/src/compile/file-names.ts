import { LanewiseError, printable } from '@lanewise/toolkit/isa';
import type { CSource } from '../target.ts';

/** The compiler's own headers, and its names for text that is in no file. */
const COMPILER_FILE = /^\/?usr\/include\/|^<(built-in|inline asm|scratch space)>$/;
const TARGET_FOLDER = '<target>/';

export const PRELUDE_NAME = '<command line>';

/** What messages call a file that the target supplies. */
export function targetFileName(name: string): string {
  return TARGET_FOLDER + name;
}

export function isTargetFile(name: string): boolean {
  return name.startsWith(TARGET_FOLDER) || name === PRELUDE_NAME;
}

export function isUserFile(name: string): boolean {
  return !isTargetFile(name) && !COMPILER_FILE.test(name);
}

export function languageOf({ name, language }: CSource): NonNullable<CSource['language']> {
  if (language) return language;
  if (/\.(cpp|cc|cxx|c\+\+)$/i.test(name)) return 'c++';
  if (/\.(h|hpp|hh|hxx|inc|inl)$/i.test(name)) return 'header';
  if (/\.c$/i.test(name)) return 'c';
  throw new LanewiseError(
    `${printable(name)}: this is not a C or C++ source; its name must end in .c or .cpp`,
  );
}

/** Uses `/` between names, and drops `.` and `name/..`. */
export function normalizePath(path: string): string {
  const names: string[] = [];
  for (const name of path.split(/[\\/]/)) {
    if (name === '..' && names.length > 0 && names.at(-1) !== '..') names.pop();
    else if (name !== '.' && name !== '') names.push(name);
  }
  // Two leading slashes start a Windows network path.
  return '/'.repeat(/^[\\/]{0,2}/.exec(path)?.[0].length ?? 0) + names.join('/');
}

export function pathIn(folder: string, name: string): string {
  const isAbsolute = /^([a-z]:)?[\\/]/i.test(name);
  return normalizePath(isAbsolute || folder === '' ? name : `${folder.replace(/[\\/]$/, '')}/${name}`);
}

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}
