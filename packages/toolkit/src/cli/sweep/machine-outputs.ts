// What is fair to compare when a program shows nothing. Vectors and loop counters differ by nature.

import { areEqual } from '../../equal-bytes.ts';
import { LanewiseError } from '../../errors.ts';
import type { ReturnTypes } from '../../machine/arguments.ts';
import type { Machine } from '../../machine/machine.ts';
import type { Program } from '../../program.ts';
import type { Output } from '../../sweep/difference.ts';
import type { Session } from '../run/session.ts';

/** Outputs as a run left them, and the names of those that it changed. */
export interface Watched {
  readonly outputs: readonly Output[];
  readonly changed: readonly string[];
}

/** Reads some outputs now. The function that it returns reads them again. */
export function watch(read: () => Output[]): () => Watched {
  const before = new Map(read().map(({ name, bytes }) => [name, bytes]));
  return () => {
    const outputs = read();
    const changed = outputs.filter(({ name, bytes }) => {
      const old = before.get(name);
      return old ? !areEqual(old, bytes) : bytes.some(Boolean);
    });
    return { outputs, changed: changed.map(({ name }) => name) };
  };
}

/** For each run, the outputs that any run changed. */
export function changedInAny(runs: readonly Watched[]): Output[][] {
  const names = new Set(runs.flatMap(({ changed }) => changed));
  return runs.map(({ outputs }) => outputs.filter(({ name }) => names.has(name)));
}

/** The buffers from `--set` and `--load`, the program's own data, and the banks. */
export function dataOf({ machine, presets, program }: Session): Output[] {
  const { memory, banks } = machine;
  const places = [
    ...[...presets.pointees].flatMap(([register, { size, ...pointee }]) =>
      size ? { ...pointee, size, name: `the buffer of ${register}` } : [],
    ),
    ...variablesOf(program),
  ];
  return [
    ...places
      .filter(({ address, size }) => memory.regionAt(address) && memory.regionAt(address + size - 1))
      .map(({ address, size, ...output }) => ({ ...output, bytes: memory.read(address, size) })),
    ...banks.names.map((name) => ({ ...banks.read(name, banks.usedShape(name)), name })),
  ];
}

/** An executable's data is mostly its C library's, which notes what the processor has. */
function variablesOf({ segments, symbols, elf }: Program): { name: string; address: number; size: number }[] {
  if (elf?.type === 'executable') return [];
  return segments
    .filter(({ writable, executable }) => writable && !executable)
    .flatMap((segment) => {
      const end = segment.address + segment.size;
      const inside = symbols.filter(({ address }) => address >= segment.address && address < end);
      const names = new Map([segment, ...inside].map(({ address, name }) => [address, name]));
      const starts = [...names].sort(([a], [b]) => a - b);
      return starts.map(([address, name], i) => ({
        name,
        address,
        size: (starts[i + 1]?.[0] ?? end) - address,
      }));
    });
}

export function registersOf({ registers }: Machine): Output[] {
  return registers.names.map((name) => {
    const type = registers.laneType(name);
    return {
      name,
      bytes: registers.bytes(name),
      type,
      complex: registers.isComplex(name),
      form: type ? undefined : 'number',
    };
  });
}

/** Leaves out the registers that some run lacks, or has in another size. */
export function ofFixedSize(runs: readonly (readonly Output[])[]): Output[][] {
  const isFixed = ({ name, bytes }: Output): boolean =>
    runs.every((run) => run.some((it) => it.name === name && it.bytes.length === bytes.length));
  return runs.map((run) => run.filter(isFixed));
}

/** Undefined if the target cannot return that type. */
export function returnedBy(session: Session, type: keyof ReturnTypes): Output | undefined {
  try {
    return { ...session.returned(type), name: `the returned ${type}` };
  } catch (error) {
    if (error instanceof LanewiseError) return undefined;
    throw error;
  }
}
