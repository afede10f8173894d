import { hex } from '@lanewise/toolkit/isa';
import { NULL_ZONE_BYTES } from '../rewrite/globals.ts';
import { UnplacedFault } from './fault.ts';

/** A program's memory. A C pointer is an index into it. */
export class CMemory {
  /** @internal For a target that runs WebAssembly of its own on the same bytes. */
  readonly wasm: WebAssembly.Memory;
  private currentBytes: Uint8Array;
  private currentView: DataView;

  /** @internal */
  constructor(wasm: WebAssembly.Memory) {
    this.wasm = wasm;
    this.currentBytes = new Uint8Array(wasm.buffer);
    this.currentView = new DataView(wasm.buffer);
  }

  /** All of it, unchecked. Memory moves when it grows, so keep no view while C code runs. */
  get bytes(): Uint8Array {
    if (this.currentBytes.length === 0) this.refresh();
    return this.currentBytes;
  }

  /** The same as a `DataView`. Values are little-endian. */
  get view(): DataView {
    if (this.currentBytes.length === 0) this.refresh();
    return this.currentView;
  }

  /** Gives `address` back, or ends the run with a fault if the range is not the program's to use. */
  check(address: number, length: number): number {
    if (length === 0 || (address >= NULL_ZONE_BYTES && length > 0 && address + length <= this.bytes.length)) {
      return address;
    }
    if (address >>> 0 < NULL_ZONE_BYTES) throw nullPointerFault(address);
    throw new UnplacedFault('memory', `${length >>> 0} bytes at ${hex(address >>> 0)} are outside memory`);
  }

  /** A checked view, not a copy. */
  range(address: number, length: number): Uint8Array {
    return this.bytes.subarray(this.check(address, length), address + length);
  }

  /** Zero-terminated UTF-8. */
  readString(address: number): string {
    const end = this.bytes.indexOf(0, this.check(address, 1));
    return new TextDecoder().decode(this.bytes.subarray(address, end < 0 ? undefined : end));
  }

  private refresh(): void {
    this.currentBytes = new Uint8Array(this.wasm.buffer);
    this.currentView = new DataView(this.wasm.buffer);
  }
}

export function nullPointerFault(address: number): UnplacedFault {
  return new UnplacedFault('null-pointer', `null pointer dereference (address ${hex(address)})`);
}
