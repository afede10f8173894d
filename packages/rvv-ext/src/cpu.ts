import {
  type Cpu,
  LanewiseError,
  type Machine,
  type Memory,
  type Program,
  readInteger,
  type System,
  Trap,
  writeInteger,
} from '@lanewise/toolkit/isa';
import type { Extension, Xlen } from './define.ts';
import { missingExtension, type Plan } from './plan.ts';
import { startProgram } from './platform/bare-metal.ts';
import { COMMAND_BYTES, obeyTohost } from './platform/htif.ts';
import { MODE, STATE } from './state.ts';

export type AccessSize = 1 | 2 | 4 | 8;

const HARTS = new WeakMap<Memory, Hart>();

/** One RISC-V hardware thread: the x registers, and the state of each extension. */
export class Hart implements Cpu {
  pc = 0;
  nextPc = 0;
  readonly memory: Memory;
  readonly system: System;
  readonly plan: Plan;
  readonly xlen: Xlen;
  /** @internal */
  readonly csrs: Plan['csrs'];
  /** All state in linear memory, as 32-bit words. A word's index is its offset over 4. */
  readonly words: Uint32Array;
  /** The same as 64-bit words. */
  readonly doublewords: BigUint64Array;

  /**
   * Told where in linear memory the reference semantics write a register, even with the value it had.
   * @internal
   */
  onWrite?: (offset: number) => void;

  private readonly registers: BigInt64Array;
  private readonly states = new Map<string, unknown>();
  private readonly modeParts: (() => number)[] = [];

  /** @internal */
  constructor(memory: Memory, system: System, plan: Plan) {
    const { buffer } = memory.wasm;
    HARTS.set(memory, this);
    this.memory = memory;
    this.system = system;
    this.plan = plan;
    this.xlen = plan.xlen;
    this.csrs = plan.csrs;
    this.words = new Uint32Array(buffer, 0, plan.stateBytes / 4);
    this.doublewords = new BigUint64Array(buffer, 0, plan.stateBytes / 8);
    this.registers = new BigInt64Array(buffer, STATE.x, 32);
    for (const extension of plan.isa.extensions) {
      const state = extension.state?.(this, plan.layoutOf(extension));
      this.states.set(extension.name, state);
      if (extension.mode) this.modeParts.push(extension.mode.bind(extension, state));
    }
  }

  /** The state of an extension that is switched on. */
  stateOf<State>({ name }: Extension<object, unknown, State>): State {
    const state = this.states.get(name);
    if (state === undefined && !this.states.has(name)) throw missingExtension(name);
    return state as State;
  }

  get mode(): number {
    let mode = this.words[STATE.mode / 4];
    for (const part of this.modeParts) mode |= part();
    return mode;
  }

  reset(): void {
    for (const extension of this.plan.isa.extensions) extension.reset?.(this.states.get(extension.name));
  }

  start(program: Program): void {
    startProgram(this, program);
  }

  /** An x register, signed. */
  x(n: number): bigint {
    return this.registers[n];
  }

  unsignedX(n: number): bigint {
    return this.wrap(this.registers[n]);
  }

  /** Wraps `value` to XLEN bits. A write to x0 is discarded. */
  setX(rd: number, value: bigint | number): void {
    if (rd === 0) return;
    this.onWrite?.(STATE.x + 8 * rd);
    this.registers[rd] = this.xlen === 64 ? BigInt(value) : BigInt.asIntN(32, BigInt(value));
  }

  /** The low XLEN bits, unsigned. */
  wrap(value: bigint): bigint {
    return this.xlen === 64 ? BigInt.asUintN(64, value) : BigInt.asUintN(32, value);
  }

  /** A register plus an offset. */
  address(rs1: number, offset = 0): bigint {
    return this.wrap(this.registers[rs1] + BigInt(offset));
  }

  /** Checks a data access, and gives its offset in `memory.linear` and `memory.view`. */
  locate(address: bigint, size: number, access: 'read' | 'write'): number {
    const offset = this.memory.locate(this.wrap(address), size, access);
    const tohost = this.words[STATE.tohost / 4];
    if (access === 'write' && tohost !== 0) {
      const distance = offset - this.memory.layout.guest - tohost;
      if (distance > -size && distance < COMMAND_BYTES) this.words[STATE.mode / 4] |= MODE.commandPending;
    }
    return offset;
  }

  /** Reads an unsigned value. It need not be aligned. */
  load(address: bigint, size: AccessSize): bigint {
    return readInteger(this.memory, this.locate(address, size, 'read'), size);
  }

  /** Writes the low `size` bytes of a value. */
  store(address: bigint, size: AccessSize, value: bigint): void {
    writeInteger(this.memory, this.locate(address, size, 'write'), size, value);
    if (size === 8) this.finishCommand();
  }

  jumpTo(address: bigint): void {
    this.finishCommand();
    this.nextPc = Number(this.wrap(address));
  }

  jumpBy(offset: number): void {
    this.finishCommand();
    this.nextPc = this.xlen === 32 ? (this.pc + offset) >>> 0 : this.pc + offset;
  }

  /** RV32 stores a command in two halves, in either order. Both are there by the next jump. */
  private finishCommand(): void {
    if (!(this.words[STATE.mode / 4] & MODE.commandPending)) return;
    this.words[STATE.mode / 4] &= ~MODE.commandPending;
    obeyTohost(this);
  }
}

export function hartOf({ memory }: Machine): Hart {
  const hart = HARTS.get(memory);
  if (!hart) throw new LanewiseError('this is not a RISC-V machine');
  return hart;
}

/** The trap to throw when an instruction breaks a rule. `reason` says which. */
export function illegal(reason: string): Trap {
  return new Trap('illegal-instruction', reason);
}
