import { closeSync, openSync } from 'node:fs';
import { bytesToHex, bytesToValue, hex } from '../../format.ts';
import type { Machine } from '../../machine/machine.ts';
import { fileError } from '../../node/file-error.ts';
import { writeAll } from '../../node/stdio.ts';
import { integerOption } from '../../options.ts';
import type { ShownLanes, TraceEntry, TraceOptions } from '../../trace.ts';
import { checkOutput, STANDARD_STREAM } from '../files.ts';
import { splitAssignment } from '../flags.ts';
import { LineBuffer, writeOut } from '../output.ts';
import type { CommandContext } from '../target-command.ts';
import type { RunFlags, Session } from './session.ts';
import type { Supervisor } from './supervisor.ts';

/** Starts a trace, whose lines go to `write`. Returns a function that ends it. */
export type TraceFormat = (
  machine: Machine,
  write: (line: string) => void,
  options: TraceOptions,
) => () => void;

interface Destination {
  write(text: string): void;
  close?(): void;
}

const MAX_LANES = integerOption(0, Number.POSITIVE_INFINITY, { description: '', default: 0 });

const asText: TraceFormat = (machine, write, options) => machine.trace(({ line }) => write(line), options);

const asJsonLines: TraceFormat = (machine, write, options) => {
  let step = 0;
  return machine.trace((entry) => write(JSON.stringify(jsonOf(entry, step++))), options);
};

/** Starts the trace that the flags ask for. Returns a function that ends it. */
export async function writeTrace(
  context: CommandContext,
  { machine, files }: Session,
  flags: RunFlags,
  supervisor: Supervisor,
): Promise<() => void> {
  const { traceFile: path, traceFormat = 'text', lanes } = flags;
  const maxLanes = flags.maxLanes === undefined ? undefined : MAX_LANES.parse(flags.maxLanes, '--max-lanes');
  const format =
    (await context.traceFormats?.[traceFormat]?.()) ?? (traceFormat === 'jsonl' ? asJsonLines : asText);
  const loaded = flags.presets.flatMap(({ flag, text }) =>
    flag === '--load' ? (splitAssignment(text)[1] ?? []) : [],
  );
  const destination: Destination =
    path === undefined
      ? { write: (text) => supervisor.say(text) }
      : openDestination(path, [...files, ...loaded]);
  const lines = new LineBuffer(destination.write);
  supervisor.flushTrace = () => lines.flush();
  const endTrace = format(machine, (line) => lines.add(line), { lanes, maxLanes });
  return () => {
    try {
      endTrace();
      lines.flush();
    } finally {
      destination.close?.();
    }
  };
}

/** A trace is written as it goes, since it can be huge and is most wanted when a run goes wrong. */
function openDestination(path: string, inputs: readonly string[]): Destination {
  if (path === STANDARD_STREAM) return { write: writeOut };
  checkOutput(path, inputs);
  const onFile = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      throw fileError(path, error);
    }
  };
  const descriptor = onFile(() => openSync(path, 'w'));
  return {
    write: (text) => onFile(() => writeAll(descriptor, Buffer.from(text))),
    close: () => onFile(() => closeSync(descriptor)),
  };
}

/** Every line has the version, so that any part of a trace can be read by itself. */
function jsonOf(entry: TraceEntry, step: number): object {
  const { address, symbol, source, instruction, finished, changes, reads, writes } = entry;
  return {
    format: 1,
    step,
    address,
    symbol,
    source: source && { file: source.file, line: source.line },
    instruction,
    finished,
    registers: changes.map(({ name, bytes, lanes }) => ({
      name,
      value: hex(bytesToValue(bytes)),
      ...jsonOfLanes(lanes),
    })),
    reads,
    writes: writes.map(({ bank, address, size, bytes, lanes }) => ({
      bank,
      address,
      size,
      bytes: bytesToHex(bytes),
      ...jsonOfLanes(lanes),
    })),
  };
}

function jsonOfLanes(lanes: ShownLanes | undefined): object {
  if (!lanes) return {};
  const { type = 'complex', indices, values } = lanes;
  return { type, lanes: Object.fromEntries(indices.map((index, i) => [index, values[i]])) };
}
