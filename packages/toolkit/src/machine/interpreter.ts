import { Trap } from '../errors.ts';
import { hex } from '../format.ts';
import type { Memory } from '../memory/memory.ts';
import { probe } from '../probe.ts';
import { missingFeature } from '../table/instruction.ts';
import { describeWord, type InstructionSet } from '../table/instruction-set.ts';
import { type Decoded, needsFeature } from '../table/instruction-table.ts';
import { readWord } from '../table/pattern.ts';
import type { Budget } from './budget.ts';
import type { Cpu } from './cpu.ts';
import type { CountRuns } from './engine.ts';

/** A decoded instruction at an address, with what the engines have learned about it. */
export interface Step<C = never, T = never> extends Decoded<C, T> {
  readonly address: number;
  readonly length: number;
  readonly worksOnVectors: boolean;
  /** The step that follows in memory, once it has been looked up. */
  following?: Step<C, T>;
  /** How often the reference semantics ran it. */
  runs: number;
  /** The first few addresses that it jumped to by reference. */
  targets?: number[];
}

/** The addresses from `start` up to, but not including, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Bounds the host memory that a guest can take by running through a great deal of code. */
const MOST_STEPS_KEPT = 2 ** 20;
const LONGEST_INSTRUCTION = 16;
const MOST_TARGETS_KEPT = 6;

function noteTarget(step: Step, target: number): void {
  step.targets ??= [];
  if (step.targets.length < MOST_TARGETS_KEPT && !step.targets.includes(target)) step.targets.push(target);
}

/** The reference engine: decodes each instruction once, and runs its `run`. */
export class Interpreter<C extends Cpu, T> {
  /** Told when decoded instructions have been dropped. */
  onForget: () => void = () => {};
  count?: CountRuns;
  /** How many vector instructions `runStraight` has run. */
  vectorRuns = 0;

  private readonly cpu: C;
  private readonly memory: Memory;
  private readonly instructionSet: InstructionSet<C, T>;
  private readonly budget: Budget;
  private readonly steps = new Map<number, Step<C, T>>();
  private readonly forgottenRuns = new Map<string, number>();
  private stops: ReadonlySet<number> = new Set();
  private bounds?: Span;

  constructor(cpu: C, memory: Memory, instructionSet: InstructionSet<C, T>, budget: Budget) {
    this.cpu = cpu;
    this.memory = memory;
    this.instructionSet = instructionSet;
    this.budget = budget;
    memory.onCodeChange = (start, end) => {
      if (this.holdsCodeIn(start, end)) this.forget();
    };
  }

  /** The addresses at which both engines return to the machine without running anything: these, and all outside `bounds`. */
  stopAt(addresses: Iterable<number>, bounds?: Span): void {
    this.stops = new Set(addresses);
    this.bounds = bounds;
    // No step is kept at a stop. Code that leaves off where a stop used to be is still right.
    const stopsKnownCode = [...this.stops].some((address) => this.steps.has(address));
    if (stopsKnownCode || (bounds && [...this.steps.keys()].some((it) => this.isOutOfBounds(it))))
      this.forget();
    this.budget.grant(0);
  }

  isStop(address: number): boolean {
    return this.stops.has(address) || this.isOutOfBounds(address);
  }

  isOutOfBounds(address: number): boolean {
    return !!this.bounds && (address < this.bounds.start || address >= this.bounds.end);
  }

  /** The instruction at `address`, or undefined at a stop. Traps if there is none. */
  stepAt(address: number): Step<C, T> | undefined {
    const known = this.steps.get(address);
    if (known || this.isStop(address)) return known;
    if (this.steps.size >= MOST_STEPS_KEPT) this.forget();
    const step = this.decodeAt(address);
    this.steps.set(address, step);
    return step;
  }

  /** The instruction at `address`, if it has been decoded before. */
  knownStepAt(address: number): Step<C, T> | undefined {
    return this.steps.get(address);
  }

  decodeAt(address: number): Step<C, T> {
    const { table, features, alignment } = this.instructionSet;
    if (address % alignment !== 0) {
      throw new Trap('memory', `instruction fetch at ${hex(address)}: not a multiple of ${alignment}`);
    }
    const { linear } = this.memory;
    const length = this.instructionSet.lengthAt(linear, this.memory.fetch(address, alignment));
    const word = readWord(linear, this.memory.fetch(address, length), length);
    const decoded = table.decode(word);
    if (!decoded) throw new Trap('illegal-instruction', describeWord(this.instructionSet, word, length));
    const feature = missingFeature(decoded.instruction, features);
    if (feature) throw new Trap('illegal-instruction', `it ${needsFeature(feature)}`);
    const { instruction, fields } = decoded;
    const worksOnVectors = this.instructionSet.worksOnVectors?.(instruction) ?? false;
    return {
      instruction,
      fields,
      word,
      address,
      length,
      worksOnVectors,
      following: undefined,
      runs: 0,
      targets: undefined,
    };
  }

  /** Runs one instruction, which must be the one at `cpu.pc`. */
  execute(step: Step<C, T>): void {
    const { cpu } = this;
    const { details } = step.instruction;
    const problem = details.illegalIn?.(cpu.mode);
    if (problem) throw new Trap('illegal-instruction', problem);
    cpu.nextPc = step.address + step.length;
    probe.onInstruction?.(step.instruction);
    details.run(cpu, step.fields);
    cpu.pc = cpu.nextPc;
    step.runs++;
    this.count?.(step.address, step.instruction.mnemonic, 1);
    this.budget.spendOne();
  }

  /** Counts the instruction at `cpu.pc`, which has ended the guest and so never left `execute`. */
  countLast(): void {
    const step = this.steps.get(this.cpu.pc) ?? this.decodeAt(this.cpu.pc);
    step.runs++;
    this.count?.(step.address, step.instruction.mnemonic, 1);
  }

  /** Runs from `first` until a branch is taken, a stop or a costly instruction is next, or the budget is spent. */
  runStraight(first: Step<C, T>): void {
    for (let step: Step<C, T> | undefined = first; step; step = step.following) {
      this.execute(step);
      if (step.worksOnVectors) this.vectorRuns++;
      const hasJumped = this.cpu.pc !== step.address + step.length;
      if (hasJumped) noteTarget(step, this.cpu.pc);
      if (hasJumped || this.budget.isSpent) return;
      step.following ??= this.stepAt(this.cpu.pc);
      if (step.following?.instruction.details.isCostly) return;
    }
  }

  /** Runs at most `limit` instructions. It may return sooner, at a stop or when code changes. */
  run(limit: number): void {
    this.budget.grant(limit);
    while (!this.budget.isSpent) {
      const step = this.stepAt(this.cpu.pc);
      if (!step) return;
      this.runStraight(step);
    }
  }

  /** How often the reference semantics ran each mnemonic. */
  runsByMnemonic(): Map<string, number> {
    const runs = new Map(this.forgottenRuns);
    this.addRunsTo(runs);
    return runs;
  }

  /** Decoded instructions stay, unless the next run finds that their bytes have changed. */
  reset(): void {
    this.stopAt([]);
    for (const step of this.steps.values()) step.runs = 0;
    this.forgottenRuns.clear();
  }

  private addRunsTo(totals: Map<string, number>): void {
    for (const { instruction, runs } of this.steps.values()) {
      if (runs > 0) totals.set(instruction.mnemonic, (totals.get(instruction.mnemonic) ?? 0) + runs);
    }
  }

  private holdsCodeIn(start: number, end: number): boolean {
    if (end - start > this.steps.size) {
      for (const step of this.steps.values()) {
        if (step.address < end && step.address + step.length > start) return true;
      }
      return false;
    }
    for (let address = start - LONGEST_INSTRUCTION; address < end; address++) {
      const step = this.steps.get(address);
      if (step && address + step.length > start) return true;
    }
    return false;
  }

  private forget(): void {
    this.addRunsTo(this.forgottenRuns);
    this.steps.clear();
    // Whatever is running now may have come from the old bytes.
    this.budget.grant(0);
    this.onForget();
  }
}
