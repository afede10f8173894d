import {
  areEqual,
  bytesToValue,
  createLibrary,
  hex,
  imageProgram,
  LanewiseError,
  type Machine,
  type MemoryEvent,
} from '@lanewise/toolkit/isa';
import type { Random } from '@lanewise/toolkit/testing';
import { CODE_ADDRESS, type Config, DATA_ADDRESS, DATA_BYTES, type State } from '../cases.ts';
import type { MachineFacts } from '../targets/facts.ts';

const GUEST_BYTES = 2 ** 24;
const MOST_STEPS = 64;

export type Registers = ReadonlyMap<string, bigint>;

/** What one instruction did. */
export interface Effect {
  /** The memory that it read or wrote, as it was before. */
  readonly touched: State['memory'];
  /** The registers and memory that it changed. */
  readonly after: State;
}

/** A machine on which to try one instruction from one state after another. */
export class Bench {
  readonly machine: Machine;
  readonly origin: number;
  readonly addressUnit: number;

  private readonly data: Uint8Array;
  private readonly hasBanks: boolean;
  private readonly visited = new Set<number>();
  private accesses: MemoryEvent[] = [];

  constructor({ target }: MachineFacts, config: Config, random: Random) {
    this.machine = createLibrary(target).createMachine({
      ...config,
      engine: 'reference',
      memory: GUEST_BYTES,
    });
    const { dialect, hasCodeMemory = false } = target.configure(config);
    this.hasBanks = hasCodeMemory;
    this.origin = hasCodeMemory ? dialect.origin : CODE_ADDRESS;
    this.addressUnit = dialect.addressUnit ?? 1;
    this.data = random.bytes(DATA_BYTES);
    this.machine.addHooks({
      before: ({ address }) => void this.visited.add(address),
      memory: (access) => void this.accesses.push(access),
    });
  }

  /** Undefined if the instruction traps, goes elsewhere, or uses memory that a case cannot name. */
  run(code: Uint8Array, registers: Registers): Effect | undefined {
    const { machine } = this;
    this.load(code);
    this.fillMemory();
    try {
      for (const [name, value] of registers) machine.registers.set(name, value);
      // Some registers, such as a local memory, are too large for the machine to list.
      const before = machine.registers.capture();
      const unlisted = [...registers.keys()].filter((name) => !before.has(name));
      const earlier = unlisted.map((name) => machine.registers.bytes(name));
      this.accesses = [];
      this.visited.clear();
      if (machine.run({ maxSteps: MOST_STEPS }).reason !== 'end') return undefined;
      const end = this.origin + code.length / this.addressUnit;
      if ([...this.visited].some((address) => address > this.origin && address < end)) return undefined;
      const changed = [
        ...machine.registers.changedSince(before),
        ...unlisted.filter((name, index) => !areEqual(earlier[index], machine.registers.bytes(name))),
      ];
      const after = new Map(changed.map((name) => [name, machine.registers.get(name)]));
      const memory = this.hasBanks ? this.bankEffect() : this.memoryEffect();
      return memory && { touched: memory.touched, after: { registers: after, memory: memory.changed } };
    } catch (error) {
      if (error instanceof LanewiseError) return undefined;
      throw error;
    }
  }

  /** The registers as they stand once these are set: a bit that cannot be written drops out. */
  settle(code: Uint8Array, registers: Registers): Map<string, bigint> {
    this.load(code);
    for (const [name, value] of registers) this.machine.registers.set(name, value);
    return new Map(
      [...registers.keys()].map((name) => [name, bytesToValue(this.machine.registers.bytes(name))]),
    );
  }

  private load(code: Uint8Array): void {
    this.machine.load(imageProgram([{ address: this.origin, bytes: code }], this.addressUnit), {
      bare: true,
    });
  }

  private fillMemory(): void {
    const { memory, banks } = this.machine;
    for (const bank of banks.names) banks.write(bank, this.data.subarray(0, banks.read(bank).bytes.length));
    if (this.hasBanks) return;
    memory.map(DATA_ADDRESS, DATA_BYTES);
    memory.write(DATA_ADDRESS, this.data);
  }

  private memoryEffect(): MemoryEffect | undefined {
    const effect: MemoryEffect = { touched: new Map(), changed: new Map() };
    for (const { start, end } of joinRuns(this.accesses.filter(({ bank }) => !bank))) {
      if (start < DATA_ADDRESS) return undefined;
      const before = this.data.slice(start - DATA_ADDRESS, end - DATA_ADDRESS);
      note(effect, hex(start), before, this.machine.memory.read(start, end - start));
    }
    return effect;
  }

  private bankEffect(): MemoryEffect {
    const effect: MemoryEffect = { touched: new Map(), changed: new Map() };
    const { banks } = this.machine;
    for (const { bank = '', address, size } of this.accesses) {
      const itemBytes = banks.read(bank, [1]).bytes.length;
      const [, columns] = banks.read(bank).shape;
      const item = address / itemBytes;
      const key = `${bank}:${Math.floor(item / columns)}:${item % columns}`;
      const before = new Uint8Array(size);
      before.set(this.data.subarray(address, address + size));
      note(effect, key, before, banks.read(key, [size / itemBytes]).bytes);
    }
    return effect;
  }
}

interface MemoryEffect {
  readonly touched: Map<string, Uint8Array>;
  readonly changed: Map<string, Uint8Array>;
}

function note({ touched, changed }: MemoryEffect, key: string, before: Uint8Array, after: Uint8Array): void {
  touched.set(key, before);
  if (!areEqual(before, after)) changed.set(key, after);
}

function joinRuns(accesses: readonly MemoryEvent[]): { start: number; end: number }[] {
  const runs: { start: number; end: number }[] = [];
  for (const { address, size } of [...accesses].sort((a, b) => a.address - b.address)) {
    const last = runs.at(-1);
    if (last && address <= last.end) last.end = Math.max(last.end, address + size);
    else if (size > 0) runs.push({ start: address, end: address + size });
  }
  return runs;
}
