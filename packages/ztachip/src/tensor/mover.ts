import { wrapSigned, wrapUnsigned } from '@lanewise/numerics';
import { DATA_BITS, narrowInt16, PCORE_WORDS } from '../hardware.ts';
import { cellAt, checkAddress, type Store } from './store.ts';
import type { DataType } from './tensor.ts';
import { addressAt, PCORE_STRIDE, type Walk } from './walk.ts';

/** The three steps of a transfer. `bus` holds its elements on the way, 16 bits each. */
export interface Mover {
  /** Reads the first `bus.length` elements of a walk, and gives the number that were padded. */
  gather(walk: Walk, store: Store, pad: number, bus: Int16Array): number;
  /** Makes 12-bit values of the elements, as a load of `type` does, and passes them through a table. */
  convert(bus: Int16Array, type: DataType, remap: Int16Array | undefined): void;
  /** Writes the elements, and gives the number that were dropped. */
  scatter(walk: Walk, store: Store, bus: Int16Array): number;
}

const LOADS: Readonly<Record<DataType, (bits: number) => number>> = {
  INT16: narrowInt16,
  INT8: (bits) => wrapSigned(bits, 8),
  UINT8: (bits) => wrapUnsigned(bits, 8),
};

/** One element at a time. This is the specification of a transfer. */
export const referenceMover: Mover = {
  gather(walk, store, pad, bus) {
    let padded = 0;
    for (let n = 0; n < bus.length; n++) {
      const address = addressAt(walk, n);
      if (address === undefined) padded++;
      else checkAddress(store, address);
      bus[n] = address === undefined ? pad : store.cells[cellAt(store, address)];
    }
    return padded;
  },

  convert(bus, type, remap) {
    for (let n = 0; n < bus.length; n++) {
      const value = LOADS[type](bus[n]);
      bus[n] = remap ? remap[wrapUnsigned(value, DATA_BITS)] : value;
    }
  },

  scatter(walk, store, bus) {
    let dropped = 0;
    for (const copy of walk.copies) {
      dropped = 0;
      for (let n = 0; n < bus.length; n++) {
        const address = addressAt(walk, n);
        if (address === undefined) {
          dropped++;
          continue;
        }
        checkAddress(store, address + copy * PCORE_STRIDE);
        store.cells[cellAt(store, address) + copy * PCORE_WORDS] = bus[n];
      }
    }
    return dropped;
  },
};
