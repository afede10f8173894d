import { fstatSync } from 'node:fs';
import { printable } from '../errors.ts';
import type { Host } from '../linux/host.ts';
import { GrantedFiles } from './granted-files.ts';
import { Grants, guestPath } from './grants.ts';
import { readSome, writeAll } from './stdio.ts';

export interface NodeHostOptions {
  /** The folders in which the guest may read, write and remove files. By default there are none. */
  readonly folders?: readonly string[];
  /** @internal Ends the warning about a refused file. A command line names its own option here. */
  readonly grantHint?: string;
  /** By default, warnings go to standard error. */
  readonly warn?: (message: string) => void;
}

const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 };
const NANOSECONDS_PER_MILLISECOND = 1_000_000n;

/**
 * Connects a guest to this process's standard streams and clock, and to the folders granted to it.
 *
 * @example
 * const host = nodeHost({ folders: ['data'] });
 */
export function nodeHost({
  folders = [],
  grantHint = 'grant its folder with nodeHost({ folders })',
  warn = warnOnStandardError,
}: NodeHostOptions = {}): Host {
  let hasWarned = false;
  const grants = new Grants(folders, (path) => {
    if (!hasWarned) warn(`the guest may not use '${printable(path)}'; ${grantHint}`);
    hasWarned = true;
  });
  const epoch = BigInt(Date.now()) * NANOSECONDS_PER_MILLISECOND - process.hrtime.bigint();
  return {
    stdin: (buffer) => readSome(DESCRIPTORS.stdin, buffer),
    stdout: (bytes) => writeAll(DESCRIPTORS.stdout, bytes),
    stderr: (bytes) => writeAll(DESCRIPTORS.stderr, bytes),
    isTerminal: (stream) => isTerminal(DESCRIPTORS[stream]),
    files: new GrantedFiles(grants, guestPath(process.cwd())),
    now: () => epoch + process.hrtime.bigint(),
    warn,
  };
}

function warnOnStandardError(message: string): void {
  try {
    writeAll(DESCRIPTORS.stderr, new TextEncoder().encode(`warning: ${message}\n`));
  } catch {
    // A warning that cannot be shown must not change what the guest sees.
  }
}

/** node:tty brings in Node's whole network stack, which a pipe or a file does not need. */
function isTerminal(descriptor: number): boolean {
  return fstatSync(descriptor).isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(descriptor);
}
