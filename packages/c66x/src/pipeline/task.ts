import type { C66Cpu } from '../cpu.ts';
import type { Predicate } from '../instructions/operands.ts';
import type { Translator } from '../translator.ts';

/** A run of registers that gets its value after `delay` delay slots. */
export interface Write {
  readonly register: number;
  readonly words: number;
  readonly delay: number;
}

export function overlap(first: Write, second: Write): boolean {
  return first.register < second.register + second.words && second.register < first.register + first.words;
}

/** A write in the pipeline. Its `delay` counts down. */
export interface PendingWrite extends Write {
  /** Whether it may not take place. */
  readonly isConditional: boolean;
}

/** What an instruction does to the data path. */
export interface Action {
  /** Every register that it can write. */
  readonly writes: readonly Write[];
  /** The semantics, which are the specification. */
  run(cpu: C66Cpu): void;
  /** The same as WebAssembly. Without it, translated code calls `run`. */
  translate?(translator: Translator): void;
  /** Leaves its whole cycle to the reference engine, as anything must that traps or reads the time. */
  readonly isReferenceOnly?: boolean;
}

export interface Task {
  readonly action: Action;
  readonly predicate?: Predicate;
  /** Missing for the work that the pipeline adds of itself. */
  readonly mnemonic?: string;
}

/** What the data path tells the loop buffer in a cycle. */
export const Decision = { countIsZero: 1, reloadCountIsZero: 2, conditionHolds: 4 } as const;
export const DECISION_BITS = 3;
