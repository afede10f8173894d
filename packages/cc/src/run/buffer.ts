import { type AllocOptions, LanewiseError, printable, type TypedArray } from '@lanewise/toolkit/isa';
import { CFault } from './fault.ts';
import type { Guest } from './guest.ts';

/** On each side of a buffer. The size keeps the data aligned. */
const FENCE_BYTES = 64;
const FENCE_FILL = 0xa5;

type ArrayKind<Elements> = new (buffer: ArrayBufferLike) => Elements;

/** A typed array's copy on the program's heap. A write just outside it is found when the call returns. */
export class CBuffer<Elements extends TypedArray> {
  readonly address: number;
  readonly byteLength: number;

  private readonly guest: Guest;
  private readonly live: Map<object, () => void>;
  private readonly kind: ArrayKind<Elements>;

  /** @internal Use `machine.alloc`. The buffer keeps its fence check in `live` until it is freed. */
  constructor(guest: Guest, live: Map<object, () => void>, contents: Elements, options: AllocOptions) {
    const { name = 'a buffer', padding = 0 } = options;
    if (!ArrayBuffer.isView(contents) || contents instanceof DataView) {
      throw new LanewiseError('alloc takes a typed array, such as new Int32Array(64)');
    }
    if (!Number.isInteger(padding) || padding < 0) {
      throw new LanewiseError(`padding must be a whole number of bytes, not ${padding}`);
    }
    // Node's Buffer is a Uint8Array whose own constructor must not be called.
    this.kind = (contents instanceof Uint8Array ? Uint8Array : contents.constructor) as ArrayKind<Elements>;
    this.guest = guest;
    this.live = live;
    this.byteLength = contents.byteLength;
    this.address = guest.allocate(this.byteLength + padding + 2 * FENCE_BYTES) + FENCE_BYTES;
    const end = this.address + this.byteLength + padding;
    guest.memory.bytes
      .fill(FENCE_FILL, this.address - FENCE_BYTES, end + FENCE_BYTES)
      .fill(0, this.address, end);
    live.set(this, () => {
      this.checkFence(this.address - FENCE_BYTES, `before the start of ${name}`);
      this.checkFence(end, `past the end of ${name}`);
    });
    this.write(contents);
  }

  /** A copy of what the buffer holds now. */
  read(): Elements {
    return new this.kind(this.contents().slice().buffer);
  }

  /** Overwrites the start of the buffer. */
  write(contents: Elements): void {
    if (contents.byteLength > this.byteLength) {
      throw new LanewiseError(`${contents.byteLength} bytes do not fit in a buffer of ${this.byteLength}`);
    }
    this.contents().set(new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength));
  }

  free(): void {
    this.contents();
    this.live.delete(this);
    this.guest.callLibrary('free', this.address - FENCE_BYTES);
  }

  private contents(): Uint8Array {
    if (!this.live.has(this)) throw new LanewiseError('the buffer is gone: it was freed');
    return this.guest.memory.range(this.address, this.byteLength);
  }

  private checkFence(start: number, side: string): void {
    const { bytes } = this.guest.memory;
    for (let address = start; address < start + FENCE_BYTES; address++) {
      if (bytes[address] === FENCE_FILL) continue;
      bytes.fill(FENCE_FILL, start, start + FENCE_BYTES);
      const where = `at byte ${address - this.address} of ${this.byteLength}`;
      throw new CFault('memory', printable(`the call wrote ${side}, ${where}`));
    }
  }
}
