import type { Host } from '@lanewise/toolkit';
import { post } from './post.ts';

const MOST_CHARACTERS = 100_000;

/** Sends what a program prints at once, so that none is lost if the worker has to be ended. */
export function printingHost(): Host {
  let room = MOST_CHARACTERS;
  const stream = (): ((bytes: Uint8Array) => void) => {
    const decoder = new TextDecoder();
    return (bytes) => {
      if (room < 0) return;
      const text = decoder.decode(bytes, { stream: true });
      post({ kind: 'output', text: text.slice(0, room) });
      room -= text.length;
      if (room >= 0) return;
      post({
        kind: 'output',
        text: `\n[cut off after ${MOST_CHARACTERS.toLocaleString('en')} characters]\n`,
      });
    };
  };
  // A C library holds back whole lines unless it sees a terminal.
  return { stdout: stream(), stderr: stream(), isTerminal: () => true };
}
