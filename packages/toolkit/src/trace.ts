import { type ElementType, elementBytes } from './data/elements.ts';
import { printable } from './errors.ts';
import { hex } from './format.ts';
import type { Machine } from './machine/machine.ts';
import type { Registers, RegisterValues } from './machine/registers.ts';
import type { InstructionEvent } from './machine/runner.ts';
import type { SourceLine } from './program.ts';

export interface TraceOptions {
  /** The type in which to show vector registers. By default, each has its target's usual one. */
  readonly lanes?: ElementType;
}

export interface RegisterChange {
  readonly name: string;
  /** The new value, little-endian. */
  readonly bytes: Uint8Array;
  /** The new value for people to read, such as `i32 [1, 2, 3, 4]`. */
  readonly text: string;
}

export interface TraceEntry {
  readonly address: number;
  readonly symbol?: string;
  readonly source?: SourceLine;
  /** The disassembly. */
  readonly instruction: string;
  readonly changes: readonly RegisterChange[];
  /** All of the entry as one line of text. */
  readonly line: string;
}

const PLACE_COLUMNS = 28;
const INSTRUCTION_COLUMNS = 40;

/** An instruction that traps or exits never finishes, so it is reported when the trace goes on or ends. */
export function startTrace(
  machine: Machine,
  listener: (entry: TraceEntry) => void,
  { lanes }: TraceOptions,
): () => void {
  let running: { event: InstructionEvent; before: RegisterValues } | undefined;
  const report = (hasFinished: boolean): void => {
    if (!running) return;
    const { event, before } = running;
    running = undefined;
    listener(entryFor(machine, event, hasFinished ? changesSince(machine.registers, before, lanes) : []));
  };
  const removeHooks = machine.addHooks({
    before(event) {
      report(false);
      running = { event, before: machine.registers.capture() };
    },
    after: () => report(true),
  });
  return () => {
    removeHooks();
    report(false);
  };
}

/** `lanes` applies to the registers that are shown as lanes anyway, and are wide enough. */
export function changesSince(
  registers: Registers,
  before: RegisterValues,
  lanes?: ElementType,
): RegisterChange[] {
  return registers.changedSince(before).map((name) => {
    const bytes = registers.bytes(name);
    const takesLanes = lanes && registers.laneType(name) && bytes.length % elementBytes(lanes) === 0;
    return { name, bytes, text: registers.format(name, takesLanes ? lanes : undefined) };
  });
}

function entryFor(machine: Machine, event: InstructionEvent, changes: RegisterChange[]): TraceEntry {
  const { address, text: instruction } = event;
  const symbol = machine.symbolAt(address);
  const place = symbol ? `${hex(address)} <${printable(symbol)}>` : hex(address);
  const effects = changes.map(({ name, text }) => `${name} = ${text}`).join('; ');
  const line =
    `${place.padEnd(PLACE_COLUMNS)} ${instruction.padEnd(INSTRUCTION_COLUMNS)} ${effects}`.trimEnd();
  return { address, symbol, source: machine.program?.sourceAt?.(address), instruction, changes, line };
}
