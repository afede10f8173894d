import { GuestExit } from '../errors.ts';
import { Jit } from '../jit/jit.ts';
import type { Translation } from '../jit/translation.ts';
import type { Memory } from '../memory/memory.ts';
import type { Architecture } from '../target.ts';
import type { Budget } from './budget.ts';
import type { Cpu } from './cpu.ts';
import { Interpreter, type Step } from './interpreter.ts';
import type { MachineSettings } from './settings.ts';

/** An instruction that is about to run, or just has. */
export interface InstructionEvent {
  readonly address: number;
  readonly mnemonic: string;
  /** The disassembly. */
  readonly text: string;
}

export interface MemoryEvent {
  /** Set for an access to a bank. `address` then counts bytes from the bank's start, row by row. */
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
export class Runner<C extends Cpu, T extends Translation> {
  readonly interpreter: Interpreter<C, T>;
  readonly jit?: Jit<C, T>;
  readonly hooks = new Set<Hooks>();

  private readonly architecture: Architecture<C, T>;
  private readonly cpu: C;
  private readonly memory: Memory;
  private readonly budget: Budget;

  constructor(
    architecture: Architecture<C, T>,
    cpu: C,
    memory: Memory,
    budget: Budget,
    settings: MachineSettings,
  ) {
    const { instructionSet, createTranslation } = architecture;
    this.architecture = architecture;
    this.cpu = cpu;
    this.memory = memory;
    this.budget = budget;
    this.interpreter = new Interpreter(cpu, memory, instructionSet, budget);
    if (settings.engine === 'jit') {
      const { interpreter } = this;
      const { alignment } = instructionSet;
      const threshold = settings.jitThreshold;
      this.jit = new Jit({ cpu, memory, budget, interpreter, alignment, threshold, createTranslation });
    }
  }

  reset(): void {
    this.interpreter.reset();
    this.budget.count = 0;
    if (this.jit) this.jit.regionsTranslated = 0;
  }

  /** With `passFirstStop`, an instruction under a stop at the current address runs all the same. */
  run(limit: number, passFirstStop: boolean, shouldPause?: () => boolean): Outcome {
    const { budget, cpu, interpreter } = this;
    const first = budget.count;
    const last = first + limit;
    try {
      if (passFirstStop && limit > 0) this.runObserved(interpreter.decodeAt(cpu.pc));
      while (!interpreter.isStop(cpu.pc)) {
        if (budget.count >= last) return 'step-limit';
        if (budget.count > first && shouldPause?.()) return 'paused';
        const slice = Math.min(last - budget.count, INSTRUCTIONS_PER_SLICE);
        const observed = this.hooks.size > 0 ? interpreter.stepAt(cpu.pc) : undefined;
        if (observed) this.runObserved(observed);
        else (this.jit ?? interpreter).run(slice);
      }
      return 'stop';
    } catch (thrown) {
      if (!(thrown instanceof GuestExit)) throw thrown;
      // The instruction that ended the guest has run.
      budget.spendOne();
      return thrown;
    }
  }

  private runObserved(step: Step<C, T>): void {
    const { table, addressUnit = 1 } = this.architecture.instructionSet;
    const address = step.address / addressUnit;
    const event: InstructionEvent = {
      address,
      mnemonic: step.instruction.mnemonic,
      get text() {
        return table.print(step, address).text;
      },
    };
    for (const hooks of this.hooks) hooks.before?.(event);
    // A hook may send the processor somewhere else.
    if (this.cpu.pc !== step.address) return;
    this.memory.onAccess = (address, size, access, bank) => {
      for (const hooks of this.hooks) hooks.memory?.({ address, size, access, ...(bank && { bank }) });
    };
    try {
      this.interpreter.execute(step);
    } finally {
      this.memory.onAccess = undefined;
    }
    for (const hooks of this.hooks) hooks.after?.(event);
  }
}
