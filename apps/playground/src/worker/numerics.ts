// Remembers which lanes of a machine hold the result of a saturation or another numeric event.

import type { Machine, NumericsEvent, NumericsWatch } from '@lanewise/toolkit';
import { valueToBytes } from '@lanewise/toolkit/isa';
import type { Mark, Problem } from '../protocol.ts';
import { Findings } from './findings.ts';

interface HeldMark extends Mark {
  /** The mark lasts while the lane keeps this value. */
  readonly value: Uint8Array;
}

export class MachineNumerics {
  private readonly machine: Machine;
  private readonly hasDelaySlots: boolean;
  private readonly findings = new Findings();
  /** By register, and then by offset. */
  private readonly marks = new Map<string, Map<number, HeldMark>>();
  private watch: NumericsWatch;

  constructor(machine: Machine) {
    this.machine = machine;
    this.hasDelaySlots = machine.statistics.pipeline !== undefined;
    this.watch = this.startWatch();
  }

  /** A watch reports only when it stops, so another takes over. */
  warnings(): Problem[] {
    this.findings.add(this.watch.stop());
    this.watch = this.startWatch();
    return this.findings.warnings();
  }

  marksOf(register: string): Mark[] {
    const marks = this.marks.get(register);
    if (!marks) return [];
    const bytes = this.machine.registers.bytes(register);
    return [...marks.values()]
      .filter(({ offset, value }) => value.every((byte, i) => byte === bytes[offset + i]))
      .map(({ offset, size, kind }) => ({ offset, size, kind }));
  }

  private startWatch(): NumericsWatch {
    return this.machine.watchNumerics({ onEvent: (event) => this.note(event) });
  }

  private note({ register, lane = 0, laneBits, kind, result }: NumericsEvent): void {
    const { registers } = this.machine;
    if (!register || !registers.has(register)) return;
    const bytes = registers.bytes(register);
    const size = laneBits ? Math.min(Math.ceil(laneBits / 8), bytes.length) : bytes.length;
    const offset = lane * size;
    let value: Uint8Array = bytes.slice(offset, offset + size);
    if (this.hasDelaySlots) {
      // The result is still on its way, so the mark waits for it. Only an integer's bits are known.
      if (result === undefined || (kind !== 'saturated' && kind !== 'wrapped')) return;
      value = valueToBytes(BigInt(result), size);
    }
    const marks = this.marks.get(register) ?? new Map();
    this.marks.set(register, marks.set(offset, { offset, size, kind, value }));
  }
}
