import { GuestExit } from '../errors.ts';
import { Jit } from '../jit/jit.ts';
import type { Site, Translation } from '../jit/translation.ts';
import type { InstructionSet } from '../table/instruction-set.ts';
import type { Cpu } from './cpu.ts';
import type { CountRuns, Engine, EngineParts, NextStep, Statistics, Stops } from './engine.ts';
import { Interpreter } from './interpreter.ts';

/** The engine for a processor that finishes each instruction before it starts the next. */
export class ScalarEngine<C extends Cpu, T extends Translation> implements Engine {
  private readonly parts: EngineParts<C>;
  private readonly instructionSet: InstructionSet<C, T>;
  private readonly interpreter: Interpreter<C, T>;
  private readonly jit?: Jit<C, T>;

  constructor(
    parts: EngineParts<C>,
    instructionSet: InstructionSet<C, T>,
    createTranslation: (site: Site) => T,
  ) {
    const { cpu, memory, budget, settings } = parts;
    const interpreter = new Interpreter(cpu, memory, instructionSet, budget);
    this.parts = parts;
    this.instructionSet = instructionSet;
    this.interpreter = interpreter;
    if (settings.engine === 'jit') {
      const { alignment } = instructionSet;
      const threshold = settings.jitThreshold;
      const jit = new Jit({ cpu, memory, budget, interpreter, alignment, threshold, createTranslation });
      const dropTranslations = interpreter.onForget;
      interpreter.onForget = () => {
        dropTranslations();
        // Nothing has run since the reset, so these regions were those of an earlier program.
        if (budget.count === 0) jit.regionsTranslated = 0;
      };
      this.jit = jit;
    }
  }

  stopAt({ breakpoints, ends, bounds }: Stops): void {
    this.interpreter.stopAt([...breakpoints, ...ends], bounds);
  }

  isAtStop(): boolean {
    return this.interpreter.isStop(this.parts.cpu.pc);
  }

  run(limit: number): void {
    this.untilExit(() => (this.jit ?? this.interpreter).run(limit));
  }

  nextStep(): NextStep {
    const { interpreter } = this;
    const { pc } = this.parts.cpu;
    const { table, addressUnit = 1 } = this.instructionSet;
    const step = interpreter.stepAt(pc) ?? interpreter.decodeAt(pc);
    const address = pc / addressUnit;
    return {
      event: {
        address,
        mnemonic: step.instruction.mnemonic,
        get text() {
          return table.print(step, address).text;
        },
      },
      execute: () => this.untilExit(() => interpreter.execute(step)),
    };
  }

  statistics(): Statistics {
    return {
      instructions: this.parts.budget.count,
      regionsTranslated: this.parts.budget.count > 0 ? (this.jit?.regionsTranslated ?? 0) : 0,
      byReference: this.interpreter.runsByMnemonic(),
    };
  }

  countWith(count: CountRuns | undefined): void {
    this.interpreter.count = count;
    this.jit?.countWith(count);
  }

  reset(): void {
    this.interpreter.reset();
  }

  private untilExit(run: () => void): void {
    try {
      run();
    } catch (thrown) {
      if (thrown instanceof GuestExit) this.interpreter.countLast();
      throw thrown;
    }
  }
}
