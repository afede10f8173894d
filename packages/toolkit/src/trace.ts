import { printable } from './errors.ts';
import { hex } from './format.ts';
import type { Machine } from './machine/machine.ts';
import type { InstructionEvent } from './machine/runner.ts';
import type { SourceLine } from './program.ts';
import {
  addRange,
  changesSince,
  type MemoryRange,
  type MemoryWrite,
  type RegisterChange,
  writeTo,
} from './trace/changes.ts';
import { describeEffects } from './trace/effects-text.ts';
import { LaneChoice } from './trace/lane-types.ts';
import { RegisterTracker } from './trace/register-tracker.ts';

export type { MemoryRange, MemoryWrite, RegisterChange, ShownLanes } from './trace/changes.ts';

export interface TraceOptions {
  /**
   * The type in which to show vectors and memory, such as `i8` or `q4.12`. A list can give some
   * registers their own: `i8,za=i32,v3=f32,mem=u8`. By default, each has its target's usual one.
   */
  readonly lanes?: string;
  /** How many lanes `line` writes out before it only counts them. The default is 32. */
  readonly maxLanes?: number;
}

export interface TraceEntry {
  readonly address: number;
  readonly symbol?: string;
  readonly source?: SourceLine;
  /** The disassembly. */
  readonly instruction: string;
  /** False if it trapped or ended the program. It then shows no effects. */
  readonly finished: boolean;
  readonly changes: readonly RegisterChange[];
  readonly reads: readonly MemoryRange[];
  readonly writes: readonly MemoryWrite[];
  /** The entry as one line of text, for people. */
  readonly line: string;
}

interface Running {
  readonly event: InstructionEvent;
  readonly accesses: Record<'read' | 'write', MemoryRange[]>;
}

const USUAL_MAX_LANES = 32;
const PLACE_COLUMNS = 28;
const INSTRUCTION_COLUMNS = 40;

/** An instruction that traps or exits never finishes, so it is reported when the trace goes on or ends. */
export function startTrace(
  machine: Machine,
  listener: (entry: TraceEntry) => void,
  { lanes, maxLanes = USUAL_MAX_LANES }: TraceOptions,
): () => void {
  const choice = new LaneChoice(machine.registers, lanes);
  const tracker = new RegisterTracker(machine.registers.all());
  let running: Running | undefined;

  function report(finished: boolean): void {
    if (!running) return;
    const { event, accesses } = running;
    running = undefined;
    const { address, text: instruction } = event;
    const symbol = machine.symbolAt(address);
    const before = finished ? tracker.update() : new Map<string, Uint8Array>();
    const changes = changesSince(machine.registers, before, choice, [...before.keys()]);
    const writes = finished ? accesses.write.map((range) => writeTo(machine, range, choice)) : [];
    listener({
      address,
      symbol,
      source: machine.program?.sourceAt?.(address),
      instruction,
      finished,
      changes,
      reads: finished ? accesses.read : [],
      writes,
      get line() {
        const place = symbol ? `${hex(address)} <${printable(symbol)}>` : hex(address);
        const effects = describeEffects(changes, writes, maxLanes);
        return `${place.padEnd(PLACE_COLUMNS)} ${instruction.padEnd(INSTRUCTION_COLUMNS)} ${effects}`.trimEnd();
      },
    });
  }

  const removeHooks = machine.addHooks({
    before(event) {
      report(false);
      // What the host has set since the last step is not this instruction's doing.
      tracker.update();
      running = { event, accesses: { read: [], write: [] } };
    },
    memory: (access) => running && addRange(running.accesses[access.access], access),
    after: () => report(true),
  });
  return () => {
    removeHooks();
    report(false);
  };
}
