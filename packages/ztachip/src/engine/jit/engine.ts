import { instantiate } from '@lanewise/toolkit/internal';
import type { Instruction } from '../../pcore/instructions.ts';
import { runReference } from '../reference.ts';
import { hartAddress, type Launch, type PcoreState } from '../state.ts';
import { threadsAreIndependent } from './plan.ts';
import { OUTCOME, type TranslatedOperator, translateOperator } from './translate.ts';

type OperatorCode = readonly Instruction[];

/** V8 moves to optimised code only between calls, so a long loop returns this often. */
const STEPS_PER_CALL = 2000;

const modules = new WeakMap<OperatorCode, WebAssembly.Module>();

/** Runs operators as WebAssembly, with the results of the reference engine. */
export class JitEngine {
  private readonly state: PcoreState;
  private readonly functions = new WeakMap<OperatorCode, TranslatedOperator>();
  private readonly independence = new WeakMap<OperatorCode, boolean>();

  constructor(state: PcoreState) {
    this.state = state;
  }

  /** Gives false if the step limit stopped it. */
  run(code: OperatorCode, launch: Launch): boolean {
    const outcome = this.runTogether(code, launch, 0, launch.threads, 0);
    if (outcome !== OUTCOME.diverged) return outcome === OUTCOME.finished;
    // Threads that have parted and can see each other's stores must take turns by the instruction.
    if (!this.independence.has(code)) this.independence.set(code, threadsAreIndependent(code));
    if (!this.independence.get(code)) return runReference(this.state, code, launch);
    const starts = this.state.counters.slice(0, launch.threads);
    return starts.every(
      (start, tid) => this.runTogether(code, launch, tid, tid + 1, start) === OUTCOME.finished,
    );
  }

  private runTogether(code: OperatorCode, launch: Launch, first: number, end: number, start: number): number {
    const { hart, firstPcore, endPcore, globals, maxSteps } = launch;
    const operator = this.functions.get(code) ?? this.instantiate(code);
    let counter = start;
    for (let left = maxSteps; left > 0; left -= STEPS_PER_CALL) {
      const steps = Math.min(left, STEPS_PER_CALL);
      const outcome = operator(
        hartAddress(hart),
        firstPcore,
        endPcore,
        first,
        end,
        counter,
        steps,
        globals[0],
        globals[1],
      );
      if (outcome !== OUTCOME.paused) return outcome;
      counter = this.state.counters[0];
    }
    this.state.counters.fill(counter);
    return OUTCOME.paused;
  }

  private instantiate(code: OperatorCode): TranslatedOperator {
    const module = modules.get(code) ?? translateOperator(code);
    modules.set(code, module);
    const operator = instantiate<TranslatedOperator>(module, { memory: this.state.memory });
    this.functions.set(code, operator);
    return operator;
  }
}
