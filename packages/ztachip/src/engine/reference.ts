// The readable engine, which is the specification of how an operator runs.

import { observer } from '@lanewise/numerics/internal';
import { probe } from '@lanewise/toolkit/internal';
import {
  ACCUMULATORS,
  ALL_LANES,
  DATA_BITS,
  LANES,
  privateCell,
  SHARED_POINTER,
  STORE_LATENCY,
  sharedCell,
  wrapInt,
} from '../hardware.ts';
import {
  type DataOperand,
  type Instruction,
  type InstructionOf,
  type IntegerOperand,
  isMasked,
  isVector,
  isWide,
  MASK,
  type MemoryOperand,
  type Place,
  type Register,
} from '../pcore/instructions.ts';
import { INTEGER_OPERATIONS, RELATIONS, toAccumulator, toData, VECTOR_OPERATIONS } from './arithmetic.ts';
import {
  ACCUMULATORS_AT,
  hartAddress,
  type Launch,
  PCORE_BYTES,
  type PcoreState,
  REGISTER_BYTES,
  REGISTERS_AT,
  recordAddress,
  VALUES_AT,
  WIDE_BYTES,
  WORD_BYTES,
} from './state.ts';

/** Runs one vector instruction of one thread, under a numerics watch. */
export type WatchStep = (instruction: InstructionOf<'vector'>, execute: () => void) => void;

/** Lanes on their way to memory. */
interface Store {
  readonly address: number;
  readonly isWide: boolean;
  readonly lanes: readonly number[];
  readonly mask: number;
}

/**
 * Runs each thread from its entry in `state.counters`, one instruction each in turn.
 * Gives false if the step limit stopped it.
 */
export function runReference(
  state: PcoreState,
  code: readonly Instruction[],
  launch: Launch,
  watch?: WatchStep,
): boolean {
  const counters = state.counters.subarray(0, launch.threads);
  const threads = Array.from(counters, (_, tid) =>
    Array.from(
      { length: launch.endPcore - launch.firstPcore },
      (_, i) => new Thread(state, launch, launch.firstPcore + i, tid),
    ),
  );
  for (let steps = 0; counters.some((counter) => counter < code.length); steps++) {
    if (steps >= launch.maxSteps) return false;
    for (const [tid, copies] of threads.entries()) {
      if (tid >= STORE_LATENCY) for (const thread of threads[tid - STORE_LATENCY]) thread.finishStore();
      if (counters[tid] < code.length)
        counters[tid] = step(code[counters[tid]], copies, watch) ?? counters[tid] + 1;
    }
    for (const copies of threads) for (const thread of copies) thread.finishStore();
  }
  return true;
}

/** Runs one instruction of one thread on every pcore, and gives the address that it jumps to, if any. */
function step(instruction: Instruction, copies: readonly Thread[], watch?: WatchStep): number | undefined {
  probe.onInstruction?.(
    'operation' in instruction ? `${instruction.kind} ${instruction.operation}` : instruction.kind,
  );
  if (instruction.kind === 'jump') return instruction.label.address;
  if (instruction.kind !== 'branch') {
    for (const thread of copies) {
      if (watch && instruction.kind === 'vector') watch(instruction, () => thread.execute(instruction));
      else thread.execute(instruction);
    }
    return undefined;
  }
  const [left, right] = instruction.operands;
  const differences = copies.map((thread) => wrapInt(thread.integer(left) - thread.integer(right)));
  const isNegative = differences.some((difference) => difference < 0);
  const isTaken = RELATIONS[instruction.relation](isNegative, differences.includes(0));
  return isTaken ? instruction.label.address : undefined;
}

/** One thread of one pcore. */
class Thread {
  private readonly state: PcoreState;
  private readonly globals: readonly number[];
  private readonly pid: number;
  private readonly tid: number;
  private readonly data: number;
  private readonly record: number;
  private store?: Store;

  constructor(state: PcoreState, { hart, globals }: Launch, pid: number, tid: number) {
    this.state = state;
    this.globals = globals;
    this.pid = pid;
    this.tid = tid;
    this.data = hartAddress(hart) + pid * PCORE_BYTES;
    this.record = recordAddress(hart, pid, tid);
  }

  execute(instruction: Exclude<Instruction, { kind: 'branch' | 'jump' }>): void {
    switch (instruction.kind) {
      case 'vector':
        this.vectorOperation(instruction);
        break;
      case 'compare':
        this.setRegister(instruction.target, this.compare(instruction));
        break;
      case 'raw':
        this.setRegister(instruction.target, this.lanes(instruction.operands[0])[0]);
        break;
      case 'integer': {
        const [a, b] = instruction.operands;
        this.setRegister(
          instruction.target,
          INTEGER_OPERATIONS[instruction.operation](this.integer(a), this.integer(b)),
        );
        break;
      }
      case 'clear':
        this.startStore(instruction.target, everyLane(0), ALL_LANES);
    }
  }

  private vectorOperation({ operation, target, operands }: InstructionOf<'vector'>): void {
    const [a, b = a, sum = a] = operands.map((operand) => this.lanes(operand));
    const isShift = operation === 'shiftLeft' || operation === 'shiftRight';
    const compute = VECTOR_OPERATIONS[operation];
    const narrow = isWide(target) ? toAccumulator : toData;
    const mask = this.lanesWritten(target);
    const lanes = a.map((_, lane) => {
      if (!(mask & (1 << lane))) return 0;
      const second = b[isShift ? 0 : lane];
      const result = narrow(compute(a[lane], second, sum[lane]));
      observer.active?.lane(
        isVector(target) ? lane : undefined,
        isWide(target) ? 32 : DATA_BITS,
        [a[lane], second, sum[lane]].slice(0, operands.length),
      );
      return result;
    });
    observer.active?.register(nameOf(target));
    observer.active?.unit(`pcore ${this.pid}, thread ${this.tid}`);
    this.startStore(target, lanes, mask);
  }

  private lanesWritten(target: Place): number {
    if (!isVector(target)) return 1;
    return isMasked(target) ? this.integer(MASK) : ALL_LANES;
  }

  private compare({ relation, operands }: InstructionOf<'compare'>): number {
    const [a, b] = operands.map((operand) => this.lanes(operand));
    const outcomes = a.map((_, lane) => Number(RELATIONS[relation](a[lane] < b[lane], a[lane] === b[lane])));
    if (!operands.some(isVector)) return ((a[0] - b[0]) & ~1) | outcomes[0];
    return outcomes.reduce((bits, outcome, lane) => bits | (outcome << lane), 0) & this.integer(MASK);
  }

  integer(operand: IntegerOperand): number {
    switch (operand.kind) {
      case 'register':
        return this.state.int32[this.registerIndex(operand)];
      case 'constant':
        return wrapInt(operand.value);
      case 'global':
        return this.globals[operand.position];
      default:
        return this[operand.kind];
    }
  }

  private setRegister(register: Register, value: number): void {
    this.state.int32[this.registerIndex(register)] = register === MASK ? value & ALL_LANES : wrapInt(value);
  }

  private registerIndex({ slot }: Register): number {
    return (this.record + REGISTERS_AT) / REGISTER_BYTES + slot;
  }

  /** A scalar is copied to all lanes. */
  private lanes(operand: DataOperand): number[] {
    if (operand.kind === 'constant' || operand.kind === 'register') return everyLane(this.integer(operand));
    const cells = isWide(operand) ? this.state.int32 : this.state.int16;
    const first = this.address(operand) / cells.BYTES_PER_ELEMENT;
    const step = isVector(operand) ? 1 : 0;
    return everyLane(0).map((_, lane) => cells[first + lane * step]);
  }

  private startStore(target: Place, lanes: readonly number[], mask: number): void {
    this.store = { address: this.address(target), isWide: isWide(target), lanes, mask };
  }

  finishStore(): void {
    if (!this.store) return;
    const { address, isWide, lanes, mask } = this.store;
    const cells = isWide ? this.state.int32 : this.state.int16;
    for (let lane = 0; lane < LANES; lane++) {
      if (mask & (1 << lane)) cells[address / cells.BYTES_PER_ELEMENT + lane] = lanes[lane];
    }
    this.store = undefined;
  }

  private address(place: Place): number {
    if (place.kind === 'value') return this.record + VALUES_AT + place.slot * WIDE_BYTES;
    const position = place.offset + (place.index ? this.integer(place.index) : 0);
    if (place.kind === 'memory') return this.data + this.cell(place, position) * WORD_BYTES;
    return this.record + ACCUMULATORS_AT + (position & (ACCUMULATORS - 1)) * WIDE_BYTES;
  }

  /** Indices are unchecked: an address wraps around the pcore's memory. */
  private cell({ base, isVector }: MemoryOperand, position: number): number {
    const pointer = base.kind === 'register' ? this.integer(base) : 0;
    const isShared = base.kind === 'register' ? (pointer & SHARED_POINTER) !== 0 : base.space === 'shared';
    const word = (pointer + position) * (isVector ? LANES : 1);
    return isShared ? sharedCell(word) : privateCell(word, this.tid);
  }
}

function everyLane(value: number): number[] {
  return [value, value, value, value, value, value, value, value];
}

/** A temporary has no name, and nor has what a pointer points to. */
function nameOf(place: Place): string | undefined {
  if (place.kind === 'value') return place.name;
  return place.base.kind === 'variable' ? place.base.name : undefined;
}
