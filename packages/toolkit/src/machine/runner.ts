import { GuestExit } from '../errors.ts';
import type { Memory } from '../memory/memory.ts';
import type { Budget } from './budget.ts';
import type { Cpu } from './cpu.ts';
import type { Engine, EngineParts, NextStep } from './engine.ts';

/** An instruction that is about to run, or just has. */
export interface InstructionEvent {
  readonly address: number;
  readonly mnemonic: string;
  /** The disassembly. */
  readonly text: string;
}

export interface MemoryEvent {
  /** Set for a bank, or for a write to local memory such as `lane3`. `address` then counts bytes from its start. */
  readonly bank?: string;
  readonly address: number;
  readonly size: number;
  readonly access: 'read' | 'write';
}

/** While any hook is set, the machine runs on the reference engine. */
export interface Hooks {
  before?(instruction: InstructionEvent): void;
  after?(instruction: InstructionEvent): void;
  /** Called before a guest access, once it has passed its check. */
  memory?(access: MemoryEvent): void;
}

/** Why `Runner.run` returned. At a stop, the processor's address says which. */
export type Outcome = 'stop' | 'step-limit' | 'paused' | GuestExit;

/**
 * The host's compiler switches a function to optimised code only between calls, so translated code
 * has to return now and then.
 */
const INSTRUCTIONS_PER_SLICE = 2 ** 20;

/** Runs a processor on the chosen engine, up to a stop or a limit. */
export class Runner {
  readonly engine: Engine;
  readonly hooks = new Set<Hooks>();
  /** While set, each step is run through this, by the reference semantics. */
  wrapStep?: (step: NextStep) => void;

  private readonly cpu: Cpu;
  private readonly memory: Memory;
  private readonly budget: Budget;

  constructor(engine: Engine, { cpu, memory, budget }: EngineParts<Cpu>) {
    this.engine = engine;
    this.cpu = cpu;
    this.memory = memory;
    this.budget = budget;
  }

  reset(): void {
    this.engine.reset();
    this.budget.grant(0);
    this.budget.count = 0;
  }

  /** With `passFirstStop`, an instruction under a stop at the current address runs all the same. */
  run(limit: number, passFirstStop: boolean, shouldPause?: () => boolean): Outcome {
    const { budget, engine } = this;
    const first = budget.count;
    const last = first + limit;
    try {
      this.memory.checkCode();
      if (passFirstStop && limit > 0) this.runObserved();
      while (!engine.isAtStop()) {
        if (budget.count >= last) return 'step-limit';
        if (budget.count > first && shouldPause?.()) return 'paused';
        const slice = Math.min(last - budget.count, INSTRUCTIONS_PER_SLICE);
        if (this.hooks.size > 0 || this.wrapStep) this.runObserved();
        else engine.run(slice);
        // A hook may have restored a snapshot.
        this.memory.checkCode();
      }
      return 'stop';
    } catch (thrown) {
      if (!(thrown instanceof GuestExit)) throw thrown;
      // The instruction that ended the guest has run.
      budget.spendOne();
      return thrown;
    }
  }

  private runObserved(): void {
    const { pc } = this.cpu;
    const step = this.engine.nextStep();
    const { event } = step;
    for (const hooks of this.hooks) hooks.before?.(event);
    // A hook may send the processor somewhere else.
    if (this.cpu.pc !== pc) return;
    this.memory.onAccess = (address, size, access, bank) => {
      for (const hooks of this.hooks) hooks.memory?.({ address, size, access, ...(bank && { bank }) });
    };
    try {
      if (this.wrapStep) this.wrapStep(step);
      else step.execute();
    } finally {
      this.memory.onAccess = undefined;
    }
    for (const hooks of this.hooks) hooks.after?.(event);
  }
}
