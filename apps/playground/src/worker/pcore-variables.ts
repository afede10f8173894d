// Shows the variables of ztachip's pcores as panels.

import { LanewiseError, type NumericsEvent } from '@lanewise/toolkit';
import type { Machine, VariableView } from '@lanewise/ztachip';
import type { Mark, Panel } from '../protocol.ts';

const HARTS = [0, 1];
const LANES = 8;

export class PcoreVariables {
  private readonly machine: Machine;
  private readonly names: readonly string[];
  /** The latest event in each lane. */
  private readonly events = new Map<string, NumericsEvent>();

  constructor(machine: Machine, names: readonly string[]) {
    this.machine = machine;
    this.names = [...new Set(names)];
  }

  note(event: NumericsEvent): void {
    const { symbol = '', register, unit, lane = 0 } = event;
    // The operator's own parameter hides a member of its class.
    const [owner] = symbol.split('::');
    const name = [`${symbol}.${register}`, `${owner}::${register}`].find((it) => this.names.includes(it));
    if (name && unit) this.events.set(keyOf(this.machine.hart, name, unit, lane), event);
  }

  /** The second hart's copy is left out until it holds something. */
  panels(): Panel[] {
    return this.names.flatMap((name) =>
      HARTS.flatMap((hart) => {
        const view = this.inspect(name, hart);
        return view && (hart === 0 || view.values.some(Boolean)) ? this.panelOf(name, hart, view) : [];
      }),
    );
  }

  /** A variable cannot be seen until its program has been loaded. */
  private inspect(name: string, hart: number): VariableView | undefined {
    try {
      return this.machine.inspect(name, hart);
    } catch (error) {
      if (error instanceof LanewiseError) return undefined;
      throw error;
    }
  }

  private panelOf(name: string, hart: number, { shape, isShared, values }: VariableView): Panel {
    const [pcores, threads] = [shape[0], isShared ? 1 : shape[1]];
    const length = values.length / (pcores * threads);
    const size = values.BYTES_PER_ELEMENT;
    const rows = Array.from({ length: pcores * threads }, (_, row) => {
      const [pcore, thread] = [Math.floor(row / threads), row % threads];
      const own = values.subarray(row * length, (row + 1) * length);
      // An event does not say which element of an array it was in, so the value decides.
      const marks = [...own].flatMap((value, index): Mark | [] => {
        const event = this.events.get(keyOf(hart, name, `pcore ${pcore}, thread ${thread}`, index % LANES));
        return event?.result === value ? { offset: index * size, size, kind: event.kind } : [];
      });
      const bytes = new Uint8Array(own.buffer, own.byteOffset, own.byteLength);
      return { label: isShared ? `${pcore}` : `${pcore}.${thread}`, bytes, marks };
    });
    return {
      name: hart === 0 ? name : `${name}, hart ${hart}`,
      kind: 'matrix',
      type: values instanceof Int32Array ? 'i32' : 'i16',
      rows,
      note: isShared ? 'by pcore' : 'by pcore.thread',
    };
  }
}

function keyOf(hart: number, variable: string, unit: string, lane: number): string {
  return `${hart} ${variable} ${unit} ${lane}`;
}
