import { readSync, writeSync } from 'node:fs';
import { SystemError } from '../linux/errno.ts';

// These use the descriptors directly. Node's streams are asynchronous, and the guest cannot yield.

const RETRY_MILLISECONDS = 2;
/** Time for `interruptibly` to act on the signal, before the next call blocks again. */
const SIGNAL_MILLISECONDS = 500;

/** Waits until there is input, and gives the number of bytes read, or 0 at the end. */
export function readSome(fd: number, buffer: Uint8Array): number {
  try {
    return whenReady(() => readSync(fd, buffer, 0, buffer.length, null));
  } catch (error) {
    // This is how Windows ends a pipe.
    if (codeOf(error) === 'EOF') return 0;
    throw error;
  }
}

/** Waits until every byte is written. Throws EPIPE if the reader has gone. */
export function writeAll(fd: number, bytes: Uint8Array): void {
  let written = 0;
  try {
    while (written < bytes.length) written += whenReady(() => writeSync(fd, bytes, written));
  } catch (error) {
    // A parent that is a Node process gives its child sockets in place of pipes.
    const hasNoReader = codeOf(error) === 'ECONNRESET' || codeOf(error) === 'EOF';
    throw hasNoReader ? new SystemError('EPIPE') : error;
  }
}

/** A descriptor that is shared with another program may have been made non-blocking. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN' && codeOf(error) !== 'EINTR') throw error;
      const delay = codeOf(error) === 'EINTR' ? SIGNAL_MILLISECONDS : RETRY_MILLISECONDS;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delay);
    }
  }
}

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}
