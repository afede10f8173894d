import { Trap } from '../errors.ts';
import { hex } from '../format.ts';
import { MOST_REGION_INSTRUCTIONS } from '../jit/region.ts';
import type { Machine, RunOptions } from '../machine/machine.ts';
import type { MachineOptions } from '../machine/settings.ts';
import { machineDifferences } from './compare.ts';

export interface MemoryRange {
  readonly start: number;
  readonly size: number;
}

export interface Leg {
  /** A run's reason, or a trap's message. */
  readonly ending: string;
  readonly hasTrapped: boolean;
  readonly differences: string[];
}

/** How often the instruction at an address finished. */
export interface Tally {
  readonly differences: string[];
  runs(address: number): number;
  /** Too low if an instruction elsewhere with the same mnemonic ran by reference, but never too high. */
  translatedRuns(address: number, mnemonic: string): number;
}

/** One machine on each engine, to be run in step. */
export class EnginePair {
  readonly reference: Machine;
  readonly jit: Machine;
  /** The guest memory that is compared after each run. */
  data?: MemoryRange;
  /** Compares what is neither a register nor `data`. */
  otherDifferences?: (reference: Machine, jit: Machine) => string[];

  constructor(createMachine: (options: MachineOptions) => Machine, jitThreshold = 0) {
    this.reference = createMachine({ engine: 'reference' });
    this.jit = createMachine({ engine: 'jit', jitThreshold });
  }

  both<Result>(act: (machine: Machine) => Result): Result[] {
    return [act(this.reference), act(this.jit)];
  }

  /** The reference machine's registers, as they lie in linear memory. */
  saveState(): Uint8Array {
    const { linear, layout } = this.reference.memory;
    return linear.slice(0, layout.stateBytes);
  }

  setState(state: Uint8Array): void {
    this.both(({ memory }) => memory.linear.set(state));
  }

  /** Runs to an exact step limit. The fast engine takes the last thousand steps by reference. */
  run(maxSteps: number): Leg {
    return this.compare(attempt(this.jit, { maxSteps }), { maxSteps }, this.data);
  }

  /** Runs the fast engine until it first looks at its budget after `steps`, and the reference as far. */
  runAbout(steps: number, { comparesData = true } = {}): Leg {
    const maxSteps = steps + MOST_REGION_INSTRUCTIONS;
    const actual = attempt(this.jit, { maxSteps, shouldPause: () => true });
    return this.compare(actual, { maxSteps: actual.steps ?? maxSteps }, comparesData ? this.data : undefined);
  }

  /** Counts instructions on both engines. Returns a function that ends that. */
  count(): () => Tally {
    const before = this.jit.statistics.byReference;
    const stops = this.both((machine) => machine.profile());
    return () => {
      const [expected, actual] = stops.map(
        (stop) => new Map(stop().lines.map(({ address, count }) => [address, count])),
      );
      const { byReference } = this.jit.statistics;
      const runs = (address: number): number => actual.get(address) ?? 0;
      const miscounted = [...new Set([...expected.keys(), ...actual.keys()])].filter(
        (address) => expected.get(address) !== actual.get(address),
      );
      return {
        differences: miscounted.map(
          (address) => `${hex(address)} ran ${expected.get(address) ?? 0} times, not ${runs(address)}`,
        ),
        runs,
        translatedRuns: (address, mnemonic) =>
          runs(address) - (byReference.get(mnemonic) ?? 0) + (before.get(mnemonic) ?? 0),
      };
    };
  }

  private compare(actual: Attempt, options: RunOptions, data?: MemoryRange): Leg {
    const expected = attempt(this.reference, options);
    const differences = machineDifferences(this.reference, this.jit, data?.start, data?.size);
    differences.push(...(this.otherDifferences?.(this.reference, this.jit) ?? []));
    const [want, got] = [expected, actual].map(({ ending, steps }) =>
      steps === undefined ? ending : `${ending} after ${steps} steps`,
    );
    if (want !== got) differences.unshift(`expected ${want}, got ${got}`);
    return { ending: expected.ending, hasTrapped: expected.steps === undefined, differences };
  }
}

/** A trap leaves `steps` out. */
interface Attempt {
  readonly ending: string;
  readonly steps?: number;
}

function attempt(machine: Machine, options: RunOptions): Attempt {
  try {
    const { reason, steps } = machine.run(options);
    return { ending: reason === 'paused' ? 'step-limit' : reason, steps };
  } catch (error) {
    if (error instanceof Trap) return { ending: error.message };
    throw error;
  }
}
