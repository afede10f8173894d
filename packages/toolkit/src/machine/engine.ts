import type { Memory } from '../memory/memory.ts';
import type { Budget } from './budget.ts';
import type { Span } from './interpreter.ts';
import type { InstructionEvent } from './runner.ts';
import type { MachineSettings } from './settings.ts';

/** Where a run stops without running anything, in bytes. */
export interface Stops {
  readonly breakpoints: readonly number[];
  /** The program's end, and where a called function returns to. */
  readonly ends: readonly number[];
  /** Any address outside these is an end too. */
  readonly bounds?: Span;
}

/** A step that has not run yet. */
export interface NextStep {
  readonly event: InstructionEvent;
  /** Runs it by the reference semantics. */
  execute(): void;
}

export interface Statistics {
  readonly instructions: number;
  readonly regionsTranslated: number;
  /** The instructions that the reference semantics ran, by mnemonic. */
  readonly byReference: ReadonlyMap<string, number>;
  /** From a target whose pipeline is visible to its programs. */
  readonly pipeline?: PipelineStatistics;
}

export interface PipelineStatistics {
  /** Stalls are included. Memory and cache timing is not modelled. */
  readonly cycles: number;
  readonly stalls: number;
  /** How many instructions each functional unit was given. */
  readonly units: Readonly<Record<string, number>>;
  /** The innermost loops that ran, the longest-running first. */
  readonly loops: readonly LoopStatistics[];
}

export interface LoopStatistics {
  readonly address: number;
  readonly iterations: number;
  /** The cycles from the start of one iteration to the start of the next. */
  readonly interval: number;
  /** The shortest interval that its use of `resources` allows. */
  readonly resourceBound: number;
  /** The cycles that one iteration needs of each resource, for each side of the processor. */
  readonly resources: Readonly<Record<string, Readonly<Record<string, number>>>>;
}

/** Told that the instruction at an address, in bytes, has run so many more times. */
export type CountRuns = (address: number, mnemonic: string, runs: number) => void;

/** What runs a processor. A step is one instruction, or one cycle where the pipeline is visible. */
export interface Engine {
  stopAt(stops: Stops): void;
  isAtStop(): boolean;
  /** Runs at most `limit` steps, spending the budget. It may return sooner, but not before making progress. */
  run(limit: number): void;
  /** The step at the processor's address, even if a stop is on it. Traps if there is none. */
  nextStep(): NextStep;
  statistics(): Statistics;
  /** Starts or stops counting. An engine may hold counts back until the next call of this. */
  countWith(count: CountRuns | undefined): void;
  reset(): void;
  /** Plain data for any state that is not in linear memory. */
  snapshot?(): unknown;
  /** Says what is wrong with stored data, called `path`, before `restore` is given it. */
  readonly checkSnapshot?: (snapshot: unknown, path: string) => string | undefined;
  restore?(snapshot: unknown): void;
}

export interface EngineParts<C> {
  readonly cpu: C;
  readonly memory: Memory;
  readonly budget: Budget;
  readonly settings: MachineSettings;
}
