import { bytesToValue, hex, type MemoryEvent } from '@lanewise/toolkit/isa';
import type { Hart } from '../cpu.ts';
import { STATE } from '../state.ts';
import type { Running } from './writes.ts';

const VECTOR_ACCESS = /^v[ls](?:s|ux|ox)?(?:seg(\d))?(?:ei?\d+(?:ff)?|m|\dr(?:e\d+)?)\.v$/;
const SCALAR_LOAD = /^(c\.)?f?l[bhwd]u?(sp)?$|^(lr\.|amo)/;

/** Spike cuts a longer store into pieces of this size. */
const LONGEST_STORE = 8;

interface Store {
  readonly address: number;
  readonly size: number;
  bytes?: Uint8Array;
}

/** The `mem` entries of one instruction: its loads, then its stores. */
export class Accesses {
  readonly isVector: boolean;
  /** Set once the host has picked up a command in `tohost`. What it does then is not the instruction's work. */
  hasCommanded = false;

  private readonly hart: Hart;
  private readonly mnemonic: string;
  /** A segment is one access here, and one for each field in Spike. */
  private readonly fields: number;
  private readonly loads: number[] = [];
  private readonly stores: Store[] = [];

  constructor(hart: Hart, { mnemonic }: Running) {
    const vector = VECTOR_ACCESS.exec(mnemonic);
    this.hart = hart;
    this.mnemonic = mnemonic;
    this.isVector = !!vector;
    this.fields = Number(vector?.[1] ?? 1);
  }

  add({ bank, address, size, access }: MemoryEvent): void {
    if (bank) return;
    // An access is reported before it happens, so the last store's value is there by now.
    this.settle();
    const readsTohost = access === 'read' && address === this.hart.words[STATE.tohost / 4];
    this.hasCommanded ||= readsTohost && !(SCALAR_LOAD.test(this.mnemonic) && this.loads.length === 0);
    if (this.hasCommanded) return;
    // An atomic operation is checked once, as a write.
    if (access === 'write' && this.mnemonic.startsWith('amo') && this.loads.length === 0)
      this.loads.push(address);
    const piece = access === 'read' ? size / this.fields : Math.min(size / this.fields, LONGEST_STORE);
    for (let at = 0; at < size; at += piece) {
      if (access === 'read') this.loads.push(address + at);
      else this.stores.push({ address: address + at, size: Math.min(piece, size - at) });
    }
  }

  entries(): string[] {
    this.settle();
    const place = (address: number): string => `mem ${hex(address, this.hart.xlen / 4)}`;
    return [
      ...this.loads.map(place),
      ...this.stores.map(
        ({ address, size, bytes = new Uint8Array(0) }) =>
          `${place(address)} ${hex(bytesToValue(bytes), 2 * size)}`,
      ),
    ];
  }

  private settle(): void {
    for (let i = this.stores.length - 1; i >= 0 && !this.stores[i].bytes; i--) {
      const store = this.stores[i];
      store.bytes = this.hart.memory.read(store.address, store.size);
    }
  }
}
