import { LanewiseError } from '../errors.ts';
import { writeAll } from '../node/stdio.ts';

const STDOUT = 1;
const STDERR = 2;

/** Whoever was reading our output has gone, as `head` does. */
export class ClosedPipe extends Error {}

// Writes are synchronous, like the guest's own, so that the two stay in order.
function write(descriptor: number, contents: string | Uint8Array): void {
  try {
    writeAll(descriptor, typeof contents === 'string' ? Buffer.from(contents) : contents);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'EPIPE' || code === 'ECONNRESET') throw new ClosedPipe();
    throw new LanewiseError(`cannot write the output: ${message}`);
  }
}

export function writeOut(contents: string | Uint8Array): void {
  write(STDOUT, contents);
}

export function writeError(contents: string): void {
  write(STDERR, contents);
}

/** Writes a line to standard output. */
export function print(line: string): void {
  writeOut(`${line}\n`);
}

/** Writes a line to standard error. */
export function printError(line: string): void {
  writeError(`${line}\n`);
}

const BATCH_CHARACTERS = 2 ** 16;

/** Gathers lines into large writes. */
export class LineBuffer {
  private readonly sink: (text: string) => void;
  private pending = '';

  constructor(sink: (text: string) => void) {
    this.sink = sink;
  }

  add(line: string): void {
    this.pending += `${line}\n`;
    if (this.pending.length >= BATCH_CHARACTERS) this.flush();
  }

  flush(): void {
    const text = this.pending;
    this.pending = '';
    if (text) this.sink(text);
  }
}

export function printLines(lines: Iterable<string>): void {
  const buffer = new LineBuffer(writeOut);
  for (const line of lines) buffer.add(line);
  buffer.flush();
}
