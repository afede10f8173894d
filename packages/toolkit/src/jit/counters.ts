import { ENGINE_OFFSETS } from '../machine/budget.ts';
import type { CountRuns } from '../machine/engine.ts';
import type { Step } from '../machine/interpreter.ts';
import type { Memory } from '../memory/memory.ts';
import type { Code } from '../wasm/code.ts';
import { i64 } from '../wasm/scalar.ts';
import { MOST_REGION_INSTRUCTIONS } from './region.ts';

const MOST_COUNTERS = 60_000;

/** What to emit before a translated instruction, and where it bails out. */
export interface Counter {
  readonly onEntry: Code;
  readonly onBail: Code;
}

/**
 * Counts the runs of translated instructions exactly, with one addition for each straight stretch.
 * An instruction's cell holds how many more times it ran than the one before it in its stretch.
 */
export class Counters {
  private readonly cells: BigInt64Array;
  private readonly count: CountRuns;
  private counted: { readonly step: Step; readonly startsStretch: boolean }[] = [];

  constructor({ wasm, layout }: Memory, count: CountRuns) {
    this.cells = new BigInt64Array(wasm.buffer, layout.engine + ENGINE_OFFSETS.counters, MOST_COUNTERS);
    this.count = count;
  }

  /** Whether another region might not fit. */
  get isFull(): boolean {
    return this.counted.length + MOST_REGION_INSTRUCTIONS > MOST_COUNTERS;
  }

  /** The instructions of a stretch must be added in order. */
  add(step: Step, startsStretch: boolean): Counter {
    const offset = this.cells.byteOffset + this.cells.BYTES_PER_ELEMENT * this.counted.length;
    const change = (amount: number): Code => i64.store(0, offset, i64.add(i64.load(0, offset), amount));
    this.counted.push({ step, startsStretch });
    return { onEntry: startsStretch ? change(1) : [], onBail: change(-1) };
  }

  /** Passes on the counts and frees the cells. The code that used them must not run again. */
  drain(): void {
    let runs = 0;
    for (const [index, { step, startsStretch }] of this.counted.entries()) {
      runs = (startsStretch ? 0 : runs) + Number(this.cells[index]);
      if (runs > 0) this.count(step.address, step.instruction.mnemonic, runs);
    }
    this.cells.fill(0n, 0, this.counted.length);
    this.counted = [];
  }
}
