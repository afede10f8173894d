import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { byteSize, LanewiseError, printable } from '@lanewise/toolkit/isa';
import { fileError } from '@lanewise/toolkit/node';
import { breathe } from './breathe.ts';

export const LONGEST_LINE = 16 * 2 ** 20;
const GZIP_MAGIC = [0x1f, 0x8b];
/** CR CR LF is what a second conversion to DOS line ends leaves. */
const LINE_END = /\r{0,2}\n|\r/;

/** The lines of a file, gzipped or not, with only one in memory at a time. */
export async function* readLines(path: string, onRead?: (bytes: number) => void): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let partial = '';
  let heldReturns = '';
  let line = 1;
  const problem = (cause: string): LanewiseError => new LanewiseError(printable(`${path}:${line}: ${cause}`));
  try {
    const file = createReadStream(path);
    for await (const chunk of await unpacked(file)) {
      onRead?.(file.bytesRead);
      decoder ??= new TextDecoder(encodingOf(chunk));
      const text: string = heldReturns + decoder.decode(chunk, { stream: true });
      // The line feed that goes with these may be in the next chunk.
      heldReturns = /\r*$/.exec(text.slice(-2))?.[0] ?? '';
      const lines = text.slice(0, text.length - heldReturns.length).split(LINE_END);
      lines[0] = partial + lines[0];
      if (lines[0].length > LONGEST_LINE) throw problem(`the line is longer than ${byteSize(LONGEST_LINE)}`);
      partial = lines.pop() ?? '';
      line += lines.length;
      for (const each of lines) {
        yield each;
        await breathe();
      }
    }
  } catch (error) {
    if (error instanceof LanewiseError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    if (code?.startsWith('Z_')) throw problem(`the gzip data is damaged or cut off (${message})`);
    throw fileError(path, error);
  }
  // DOS tools end a file with Ctrl-Z.
  const last = partial + (decoder?.decode() ?? '');
  yield last.endsWith('\x1a') ? last.slice(0, -1) : last;
}

/** Goes by the contents, since browsers unpack a download and keep its name. */
async function unpacked(file: Readable): Promise<AsyncIterable<Uint8Array>> {
  const chunks: AsyncIterableIterator<Uint8Array> = file[Symbol.asyncIterator]();
  const first = await chunks.next();
  if (first.done) return chunks;
  const whole = (async function* () {
    try {
      yield first.value;
      yield* chunks;
    } finally {
      file.destroy();
    }
  })();
  if (!GZIP_MAGIC.every((byte, index) => first.value[index] === byte)) return whole;
  // An error at any stage reaches whoever reads the last.
  return pipeline(Readable.from(whole), createGunzip(), () => {});
}

/** A file starts with a byte order mark or with ASCII, so two bytes tell UTF-16. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return 'utf-16le';
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
}
