import type { Cpu, Memory, Program, System } from '@lanewise/toolkit/isa';
import { startProgram } from './abi.ts';
import { startingAt } from './pipeline/position.ts';
import type { PendingWrite, Task } from './pipeline/task.ts';
import {
  CONTROL,
  CSR_SAT,
  REGISTER_COUNT,
  RING,
  RING_BYTES,
  resetControlRegisters,
  SATURATION,
  SSR_BITS,
  STATE,
  UNIT_NAMES,
} from './state.ts';

/** Stands for a branch target when no branch is taken. Targets are even. */
export const NO_BRANCH = 1;

export function isSaturationFlag(register: number): boolean {
  return register >= SATURATION && register < SATURATION + UNIT_NAMES.length;
}

/** The data path. Within a cycle it reads the old state, and `endCycle` makes the changes. */
export class C66Cpu implements Cpu {
  /** The engine steps by cycle and specialises on no mode, so it uses neither of these. */
  nextPc = 0;
  readonly mode = 0;
  readonly registers: Int32Array;
  readonly memory: Memory;
  readonly system: System;
  /** What the host does when the program reaches an address, in place of a debugger's breakpoint. */
  readonly services = new Map<number, () => void>();

  /** The state of the pipeline's control, between two cycles. */
  position = startingAt(0);
  /** Where a branch of this cycle goes. */
  target = NO_BRANCH;
  /** The `Decision` bits that this cycle has raised. */
  decisions = 0;

  private readonly words: Int32Array;
  private readonly stores: { offset: number; byte: number }[] = [];
  private isConditional = false;

  constructor(memory: Memory, system: System) {
    this.memory = memory;
    this.system = system;
    this.registers = new Int32Array(memory.wasm.buffer, 0, REGISTER_COUNT);
    this.words = new Int32Array(memory.wasm.buffer, 0, STATE.bytes / 4);
  }

  /** The next execute packet to fetch. Setting it empties the pipeline. */
  get pc(): number {
    return this.position.pc;
  }

  set pc(address: number) {
    for (const { register, words, delay } of this.position.writes) {
      const mark = this.slot(delay) + RING.marks + register;
      this.memory.linear.fill(0, mark, mark + words);
    }
    this.position = startingAt(address);
  }

  get stalls(): number {
    return this.memory.view.getFloat64(STATE.stalls, true);
  }

  set stalls(count: number) {
    this.memory.view.setFloat64(STATE.stalls, count, true);
  }

  get cycles(): number {
    return this.system.instructionCount() + this.stalls;
  }

  reset(): void {
    resetControlRegisters(this.registers);
    this.services.clear();
  }

  start(program: Program): void {
    startProgram(this, program);
  }

  beginCycle(): void {
    this.target = NO_BRANCH;
    this.decisions = 0;
    this.stores.length = 0;
  }

  issue({ predicate, action }: Task): void {
    if (predicate && (this.registers[predicate.register] === 0) !== predicate.isNegated) return;
    this.isConditional = predicate !== undefined;
    action.run(this);
  }

  /** The register keeps its old value for `delay` more cycles. */
  write(register: number, value: number, delay: number): void {
    const slot = this.slot(delay);
    this.words[slot / 4 + register] = value;
    if (this.isConditional || isSaturationFlag(register))
      this.memory.linear[slot + RING.marks + register] = 1;
  }

  /** `offset` is in linear memory. A load in the same cycle still sees the old byte. */
  storeByte(offset: number, byte: number): void {
    this.stores.push({ offset, byte });
  }

  branch(target: number): void {
    this.target = (target & ~1) >>> 0;
  }

  endCycle(landing: readonly PendingWrite[]): void {
    const { linear } = this.memory;
    const slot = this.slot(0);
    for (const { register: first, words, isConditional } of landing) {
      for (let register = first; register < first + words; register++) {
        if (isConditional) {
          if (!linear[slot + RING.marks + register]) continue;
          linear[slot + RING.marks + register] = 0;
        }
        if (isSaturationFlag(register)) this.noteSaturation(register - SATURATION);
        else this.registers[register] = this.words[slot / 4 + register];
      }
    }
    for (const { offset, byte } of this.stores) linear[offset] = byte;
    this.words[STATE.now / 4] = this.slot(1) - STATE.ring;
  }

  private noteSaturation(unit: number): void {
    this.registers[CONTROL.csr] |= CSR_SAT;
    this.registers[CONTROL.ssr] |= SSR_BITS[unit];
  }

  private slot(delay: number): number {
    return STATE.ring + ((this.words[STATE.now / 4] + delay * RING.slotBytes) % RING_BYTES);
  }
}
