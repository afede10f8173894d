import { unsignedLeb } from '@lanewise/toolkit/internal';

const utf8 = new TextDecoder();

/** A cursor over little-endian bytes, with the number and string forms of WebAssembly and DWARF. */
export class Reader {
  readonly bytes: Uint8Array;
  position: number;

  constructor(bytes: Uint8Array, position = 0) {
    this.bytes = bytes;
    this.position = position;
  }

  get isAtEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  byte(): number {
    if (this.isAtEnd) throw new Error("the compiler's output is cut off");
    return this.bytes[this.position++];
  }

  fixed(size: number): number {
    let value = 0;
    for (let i = 0; i < size; i++) value += this.byte() * 256 ** i;
    return value;
  }

  /** LEB128. Exact up to 2^53. */
  unsigned(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  signed(): number {
    const start = this.position;
    const value = this.unsigned();
    const isNegative = this.bytes[this.position - 1] & 0x40;
    return isNegative ? value - 128 ** (this.position - start) : value;
  }

  take(length: number): Uint8Array {
    this.position += length;
    return this.bytes.subarray(this.position - length, this.position);
  }

  /** Bytes that follow their count. */
  sized(): Uint8Array {
    return this.take(this.unsigned());
  }

  name(): string {
    return utf8.decode(this.sized());
  }

  zeroTerminated(): string {
    const text = utf8.decode(this.take(this.bytes.indexOf(0, this.position) - this.position));
    this.position++;
    return text;
  }

  vector<Item>(readItem: () => Item): Item[] {
    return Array.from({ length: this.unsigned() }, readItem);
  }
}

export class Writer {
  length = 0;
  private buffer = new Uint8Array(256);

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): void {
    this.reserve(1);
    this.buffer[this.length++] = value;
  }

  append(bytes: ArrayLike<number>): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  unsigned(value: number): void {
    if (value < 0x80) this.byte(value);
    else this.append(unsignedLeb(value));
  }

  sized(bytes: ArrayLike<number>): void {
    this.unsigned(bytes.length);
    this.append(bytes);
  }

  name(text: string): void {
    this.sized(new TextEncoder().encode(text));
  }

  private reserve(count: number): void {
    if (this.length + count <= this.buffer.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}
