import { LanewiseError } from '../errors.ts';
import { byteSize } from '../format.ts';
import { type Memory, READ_WRITE } from '../memory/memory.ts';

export type TypedArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

export interface AllocOptions {
  /** What a memory fault calls the buffer. By default, that is its type and length. */
  readonly name?: string;
  /** Zeroed bytes after the data, for a kernel that is allowed to read past its input. */
  readonly padding?: number;
}

const NO_ACCESS = { read: false, write: false, execute: false };

type ArrayKind<Elements> = new (buffer: ArrayBufferLike) => Elements;

/** A typed array's copy in guest memory. It starts on a page, and the page on each side is unmapped. */
export class GuestBuffer<Elements extends TypedArray> {
  readonly address: number;
  readonly byteLength: number;

  private readonly memory: Memory;
  private readonly kind: ArrayKind<Elements>;
  private readonly mappedBytes: number;
  private readonly name: string;

  /** @internal */
  constructor(memory: Memory, contents: Elements, { name, padding = 0 }: AllocOptions) {
    if (!ArrayBuffer.isView(contents)) {
      throw new LanewiseError('alloc takes a typed array, such as new Int32Array(64)');
    }
    if (!Number.isInteger(padding) || padding < 0) {
      throw new LanewiseError(`padding must be a whole number of bytes, not ${padding}`);
    }
    // An empty buffer still needs an address of its own.
    const isEmpty = contents.byteLength + padding === 0;
    this.mappedBytes = isEmpty ? 1 : contents.byteLength + padding;
    const address = memory.findFree(this.mappedBytes);
    if (address === undefined) {
      throw new LanewiseError(
        `no room for ${byteSize(this.mappedBytes)} in ${byteSize(memory.size)} of guest memory; ` +
          "free some buffers, or raise the 'memory' option",
      );
    }
    this.address = address;
    this.byteLength = contents.byteLength;
    this.memory = memory;
    this.name = name ?? `a buffer of ${contents[Symbol.toStringTag]}(${contents.length})`;
    // Node's Buffer is a Uint8Array whose own constructor must not be called.
    this.kind = (contents instanceof Uint8Array ? Uint8Array : contents.constructor) as ArrayKind<Elements>;
    memory.map(address, this.mappedBytes, isEmpty ? NO_ACCESS : READ_WRITE, this.name);
    this.write(contents);
  }

  /** A copy of what the buffer holds now. */
  read(): Elements {
    this.requireLive();
    return new this.kind(this.memory.read(this.address, this.byteLength).buffer);
  }

  /** Overwrites the start of the buffer. */
  write(contents: Elements): void {
    this.requireLive();
    if (contents.byteLength > this.byteLength) {
      throw new LanewiseError(`${contents.byteLength} bytes do not fit in a buffer of ${this.byteLength}`);
    }
    this.memory.write(
      this.address,
      new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength),
    );
  }

  free(): void {
    this.requireLive();
    this.memory.unmap(this.address, this.mappedBytes);
  }

  private requireLive(): void {
    if (this.memory.regionAt(this.address)?.name !== this.name) {
      throw new LanewiseError('the buffer is gone: it was freed, or the machine was reset or loaded again');
    }
  }
}
