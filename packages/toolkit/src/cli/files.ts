import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { InputFile } from '../elf/identify.ts';
import { LanewiseError, printable } from '../errors.ts';
import { byteSize } from '../format.ts';
import { fileError } from '../node/file-error.ts';
import { readSome } from '../node/stdio.ts';
import { writeOut } from './output.ts';

/** In place of a path, standard input or standard output. */
export const STANDARD_STREAM = '-';

export const MOST_BINARY_BYTES = 2 ** 30;

const STDIN = 0;
const CHUNK_BYTES = 2 ** 16;

export interface OutputFile {
  readonly path: string;
  readonly contents: Uint8Array | string;
}

let remembered: Map<string, InputFile> | undefined;

/** During `action`, each input is read only once, so that several runs can share a pipe. */
export async function rememberingInputs<Result>(action: () => Promise<Result>): Promise<Result> {
  remembered = new Map();
  try {
    return await action();
  } finally {
    remembered = undefined;
  }
}

/** Reads a file, a pipe or standard input, refusing one of more than `limit` bytes. */
export function readInput(path: string, limit: number): InputFile {
  const file = remembered?.get(path) ?? readAfresh(path, limit);
  remembered?.set(path, file);
  return file;
}

function readAfresh(path: string, limit: number): InputFile {
  const name = path === STANDARD_STREAM ? '<stdin>' : path;
  let descriptor = STDIN;
  try {
    if (path !== STANDARD_STREAM) descriptor = openSync(path, 'r');
    const bytes = readUpTo(descriptor, limit);
    if (bytes) return { name, bytes };
    throw new LanewiseError(`${printable(name)}: the file is larger than the limit of ${byteSize(limit)}`);
  } catch (error) {
    throw fileError(name, error);
  } finally {
    if (descriptor !== STDIN) closeSync(descriptor);
  }
}

/** A pipe or a device has no size to check first, so it is read only as far as the limit. */
function readUpTo(descriptor: number, limit: number): Uint8Array | undefined {
  const { size } = fstatSync(descriptor);
  if (size > limit) return undefined;
  let bytes = new Uint8Array(size + CHUNK_BYTES);
  let filled = 0;
  for (;;) {
    const count = readSome(descriptor, bytes.subarray(filled));
    if (count === 0) return bytes.subarray(0, filled);
    filled += count;
    if (filled > limit) return undefined;
    if (filled < bytes.length) continue;
    const larger = new Uint8Array(Math.min(2 * filled, limit + 1));
    larger.set(bytes);
    bytes = larger;
  }
}

/** Refuses, before any work is done, an output that cannot be written or that is one of `sources`. */
export function checkOutput(path: string, sources: readonly string[]): void {
  if (path === STANDARD_STREAM) return;
  if (path === '') throw new LanewiseError('the name of an output file is empty');
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new LanewiseError(`${printable(path)}: this is a folder, not a file`);
    const isSource = (source: string): boolean => {
      const other = statSync(source, { throwIfNoEntry: false });
      return !!existing?.isFile() && other?.ino === existing.ino && other.dev === existing.dev;
    };
    if (sources.some(isSource)) throw new LanewiseError(`${printable(path)}: this would overwrite an input`);
    accessSync(existing ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Writes each file under another name first, so that a failure leaves them all as they were. */
export function writeOutputs(files: readonly OutputFile[]): void {
  const staged: { temporary: string; final: string }[] = [];
  let current = '';
  try {
    for (const { path, contents } of files) {
      current = path;
      if (path === STANDARD_STREAM) {
        writeOut(contents);
        continue;
      }
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing && !existing.isFile()) {
        writeFileSync(path, contents);
        continue;
      }
      const final = existing ? realpathSync(path) : path;
      const temporary = join(dirname(final), `.${basename(final)}.${process.pid}.${staged.length}.tmp`);
      staged.push({ temporary, final });
      writeFileSync(temporary, contents, { flag: 'wx' });
      if (existing) chmodSync(temporary, existing.mode);
    }
    for (const { temporary, final } of staged) {
      current = final;
      renameSync(temporary, final);
    }
  } catch (error) {
    for (const { temporary } of staged) rmSync(temporary, { force: true });
    throw fileError(current, error);
  }
}
