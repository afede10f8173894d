import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { InputFile } from '../elf/identify.ts';
import { LanewiseError, printable } from '../errors.ts';
import { byteSize } from '../format.ts';
import { fileError } from '../node/file-error.ts';
import { readSome } from '../node/stdio.ts';
import { ClosedPipe, writeOut } from './output.ts';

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
  if (isStandardOutput(path)) return;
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
    if (existing?.isFile()) accessSync(dirname(realpathSync(path)), constants.W_OK);
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Writes each file under another name first, so that a failure leaves them all as they were. */
export function writeOutputs(files: readonly OutputFile[]): void {
  const staged: StagedFile[] = [];
  for (const { path, contents } of files) {
    if (isStandardOutput(path)) {
      writeOut(contents);
      continue;
    }
    naming(path, () => {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing && !existing.isFile()) return writeFileSync(path, contents);
      const final = existing ? realpathSync(path) : resolve(path);
      const temporary = join(dirname(final), `.lanewise.${process.pid}.${staged.length}.tmp`);
      staged.push({ path, contents, final, temporary, mode: existing?.mode });
    });
  }
  const repeated = staged.find(({ final }, index) => staged.findIndex((it) => it.final === final) < index);
  if (repeated) throw new LanewiseError(`${printable(repeated.path)}: this is the name of two outputs`);
  if (staged.length > 0) writeStaged(staged);
}

interface StagedFile extends OutputFile {
  readonly final: string;
  readonly temporary: string;
  readonly mode?: number;
}

function writeStaged(files: readonly StagedFile[]): void {
  // Ctrl-C would leave the temporary files behind, and the command is about to end anyway.
  const ignore = (): void => {};
  process.on('SIGINT', ignore);
  try {
    for (const { path, contents, temporary, mode } of files) {
      naming(path, () => {
        writeFileSync(temporary, contents, { flag: 'wx' });
        if (mode !== undefined) chmodSync(temporary, mode);
      });
    }
    for (const { path, temporary, final } of files) naming(path, () => renameSync(temporary, final));
  } catch (error) {
    for (const { temporary } of files) if (existsSync(temporary)) rmSync(temporary);
    throw error;
  } finally {
    process.off('SIGINT', ignore);
  }
}

/** Through its other name, a file that the shell is appending to would be replaced. */
function isStandardOutput(path: string): boolean {
  return path === STANDARD_STREAM || path === '/dev/stdout';
}

function naming(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'EPIPE' ? new ClosedPipe() : fileError(path, error);
  }
}
