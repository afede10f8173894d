import { areEqual } from '../equal-bytes.ts';
import { valueToBytes } from '../format.ts';
import type { Register, RegisterValues } from '../machine/registers.ts';

/** One shape for every register, which keeps the loop over them fast. */
interface Tracked {
  readonly register: Register;
  readonly isListed: Register['isListed'];
  readonly peek: NonNullable<Register['peek']>;
  /** As last seen, in whichever form `peek` gives. Bytes that were not there count as 0. */
  bytes: Uint8Array;
  value: bigint | number;
}

const NO_BYTES = new Uint8Array(0);

/** Finds the listed registers that have changed, without copying those that have not. */
export class RegisterTracker {
  private readonly tracked: readonly Tracked[];

  constructor(registers: readonly Register[]) {
    this.tracked = registers.map((register) => ({
      register,
      isListed: register.isListed?.bind(register),
      peek: (register.peek ?? register.read).bind(register),
      bytes: NO_BYTES,
      value: 0,
    }));
  }

  /** The former values of those that have changed since it was last called. */
  update(): RegisterValues {
    const changed = new Map<string, Uint8Array>();
    for (const it of this.tracked) {
      if (it.isListed && !it.isListed()) {
        it.bytes = NO_BYTES;
        continue;
      }
      const { register, bytes, value } = it;
      const now = it.peek();
      if (typeof now !== 'object') {
        if (now !== value) changed.set(register.name, valueToBytes(BigInt(value), register.read().length));
        it.value = now;
      } else if (!areEqual(now, bytes)) {
        if (now.some((byte, at) => byte !== (bytes[at] ?? 0))) changed.set(register.name, bytes);
        it.bytes = now.slice();
      }
    }
    return changed;
  }
}
