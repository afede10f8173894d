import { createHash, type Hash } from 'node:crypto';
import type { Host, HostFile, HostFiles } from '../../linux/host.ts';
import type { Output } from '../../sweep/difference.ts';
import { MOST_BINARY_BYTES } from '../files.ts';

/** Beyond this, a stream is compared by its hash. */
const MOST_BYTES_KEPT = 64 * 2 ** 20;

const LINE_FEED = 0x0a;

/** Standard input, read only as far as some run wants it, and the same for every run. */
export class ReplayedInput {
  private readonly chunks: Uint8Array[] = [];

  /** A reader from the start. It calls `read` when it gets further than any has before. */
  reader(read: Host['stdin']): NonNullable<Host['stdin']> {
    let [index, offset] = [0, 0];
    return (buffer) => {
      if (buffer.length === 0) return 0;
      this.chunks[index] ??= Uint8Array.from(buffer.subarray(0, read?.(buffer) ?? 0));
      const chunk = this.chunks[index];
      const part = chunk.subarray(offset, offset + buffer.length);
      buffer.set(part);
      offset += part.length;
      // An empty chunk is the end, and stays so.
      if (offset === chunk.length && chunk.length > 0) [index, offset] = [index + 1, 0];
      return part.length;
    };
  }
}

class KeptStream {
  private readonly chunks: Uint8Array[] = [];
  private room = MOST_BYTES_KEPT;
  private rest?: Hash;

  append(bytes: Uint8Array): void {
    const kept = bytes.subarray(0, this.room);
    if (kept.length > 0) this.chunks.push(kept);
    this.room -= kept.length;
    if (kept.length === bytes.length) return;
    this.rest ??= createHash('sha256');
    this.rest.update(bytes.subarray(kept.length));
  }

  outputs(name: string): Output[] {
    if (this.chunks.length === 0) return [];
    const start: Output = { name, form: 'text', bytes: Buffer.concat(this.chunks) };
    if (!this.rest) return [start];
    return [
      start,
      { name: `the hash of the rest of ${name}`, form: 'number', bytes: Uint8Array.from(this.rest.digest()) },
    ];
  }
}

/** Notes what one run sends outside itself. */
export class Recorder {
  /** Whether the guest has left a line open on the real standard error. */
  isMidLine = false;

  private readonly input: ReplayedInput;
  private readonly isShown: boolean;
  private readonly streams = { stdout: new KeptStream(), stderr: new KeptStream() };
  private readonly writtenFiles = new Set<string>();
  private files?: HostFiles;

  /** With `isShown`, the guest's output also goes where it usually does. */
  constructor(input: ReplayedInput, isShown: boolean) {
    this.input = input;
    this.isShown = isShown;
  }

  /** The same host without its clock, so that every run sees the same times. */
  wrap(host: Host): Host {
    this.files = host.files;
    const recorded = (stream: 'stdout' | 'stderr') => (bytes: Uint8Array) => {
      this.streams[stream].append(bytes);
      if (!this.isShown) return;
      host[stream]?.(bytes);
      if (stream === 'stderr') this.isMidLine = bytes.at(-1) !== LINE_FEED;
    };
    return {
      stdin: this.input.reader(host.stdin),
      stdout: recorded('stdout'),
      stderr: recorded('stderr'),
      files: host.files && this.watched(host.files),
      warn: this.isShown ? host.warn : undefined,
    };
  }

  /** What was printed, and the files that were written and are still there. */
  outputs(): Output[] {
    return [
      ...this.streams.stdout.outputs('standard output'),
      ...this.streams.stderr.outputs('standard error'),
      ...[...this.writtenFiles].flatMap((path) => (this.files && readBack(this.files, path)) ?? []),
    ];
  }

  private watched(files: HostFiles): HostFiles {
    const overrides: Partial<HostFiles> = {
      open: (path, mode) => {
        const file = files.open(path, mode);
        if (mode.write) this.writtenFiles.add(path);
        return file;
      },
      rename: (from, to) => {
        files.rename(from, to);
        this.writtenFiles.add(to);
      },
    };
    return Object.assign(Object.create(files), overrides);
  }
}

/** Goes through the guest's own grants. Undefined if the file has gone. */
function readBack(files: HostFiles, path: string): Output | undefined {
  let file: HostFile | undefined;
  try {
    file = files.open(path, { read: true, write: false });
    const bytes = new Uint8Array(Math.min(file.status().size, MOST_BINARY_BYTES));
    file.read(bytes, 0);
    return { name: path, form: 'text', bytes };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === undefined) throw error;
    return undefined;
  } finally {
    file?.close();
  }
}
