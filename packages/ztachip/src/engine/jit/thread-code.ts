// Translates straight-line code for one thread, keeping its registers and accumulators in locals.

import { assign, type Locals } from '@lanewise/toolkit/internal';
import {
  type Code,
  choose,
  type Expr,
  type I32,
  i16x8,
  i32,
  type Local,
  type V128,
  type ValueType,
  v128,
} from '@lanewise/toolkit/wasm';
import {
  ACCUMULATORS,
  ALL_LANES,
  LANES,
  SHARED_POINTER,
  THREADS,
  VECTOR_REVERSAL,
  wrapInt,
} from '../../hardware.ts';
import {
  type AccumulatorOperand,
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
  type Value,
} from '../../pcore/instructions.ts';
import { shiftDistance } from '../arithmetic.ts';
import {
  ACCUMULATORS_AT,
  PCORE_BYTES,
  REGISTER_BYTES,
  REGISTERS_AT,
  VALUES_AT,
  VECTOR_BYTES,
  WIDE_BYTES,
  WORD_BYTES,
} from '../state.ts';
import * as operations from './operations.ts';

/** Where the thread's things are, and what it shares with all the others. */
export interface ThreadContext {
  readonly locals: Locals;
  readonly pid: I32;
  readonly tid: I32;
  /** The addresses of the pcore's data and of the thread's record. */
  readonly data: I32;
  readonly record: I32;
  readonly globals: readonly I32[];
  readonly uniforms: ReadonlyMap<Register, Local<'i32'>>;
}

/** A store to pcore memory. Without a mask, it is of lane 0 alone. */
export interface MemoryStore {
  readonly address: I32;
  readonly value: V128;
  readonly mask?: V128;
}

export function storeCode({ address, value, mask }: MemoryStore): Code {
  if (!mask) return i32.store16(address, 0, i16x8.extractS(value, 0));
  return v128.store(address, 0, v128.bitselect(value, v128.load(address), mask));
}

export function registerOffset({ slot }: Register): number {
  return REGISTERS_AT + slot * REGISTER_BYTES;
}

interface HeldAccumulator {
  readonly place: AccumulatorOperand;
  readonly address: I32;
  lanes?: operations.Lanes;
  isChanged: boolean;
}

export class ThreadCode {
  readonly code: Code[] = [];
  /** What is done with a store to pcore memory. */
  store: (store: MemoryStore) => Code = storeCode;
  private readonly context: ThreadContext;
  private readonly registers = new Map<Register, I32>();
  private readonly values = new Map<Value, operations.Lanes>();
  private readonly changed = new Set<Register | Value>();
  private accumulators: HeldAccumulator[] = [];

  constructor(context: ThreadContext) {
    this.context = context;
  }

  add(instruction: Instruction): void {
    switch (instruction.kind) {
      case 'vector':
        this.vectorOperation(instruction);
        break;
      case 'compare':
        this.setRegister(instruction.target, this.compare(instruction));
        break;
      case 'raw':
        this.setRegister(instruction.target, i16x8.extractS(this.lanes(instruction.operands[0])[0], 0));
        break;
      case 'integer': {
        const [a, b] = instruction.operands.map((operand) => this.integer(operand));
        this.setRegister(instruction.target, operations.INTEGER_CODE[instruction.operation](a, b));
        break;
      }
      case 'clear':
        this.setValue(instruction.target, new Array(instruction.target.isWide ? 2 : 1).fill(v128.const(0n)));
    }
  }

  /**
   * Puts back in the thread's record whatever changed and `isNeeded`. Gives the code that updates
   * the uniform registers, which must wait until every thread has read their old values.
   */
  finish(isNeeded: (local: Register | Value) => boolean): Code {
    const { record, uniforms } = this.context;
    const updates: Code[] = [];
    this.releaseAccumulators(() => true);
    for (const local of [...this.changed].filter(isNeeded)) {
      if (local.kind === 'value') {
        this.storeLanes(record, VALUES_AT + local.slot * WIDE_BYTES, this.lanes(local));
        continue;
      }
      const uniform = uniforms.get(local);
      if (uniform) updates.push(assign(uniform, this.integer(local)));
      else this.code.push(i32.store(record, registerOffset(local), this.integer(local)));
    }
    return updates;
  }

  /** Evaluates an expression now, and once. */
  private keep<Type extends ValueType>(value: Expr<Type>): Expr<Type> {
    const local = this.context.locals.declare(value.type);
    this.code.push(assign(local, value));
    return local;
  }

  integer(operand: IntegerOperand): I32 {
    const { context } = this;
    if (operand.kind === 'constant') return i32.const(wrapInt(operand.value));
    if (operand.kind === 'global') return context.globals[operand.position];
    if (operand.kind !== 'register') return context[operand.kind];
    const known = this.registers.get(operand) ?? context.uniforms.get(operand);
    const value = known ?? this.keep(i32.load(context.record, registerOffset(operand)));
    this.registers.set(operand, value);
    return value;
  }

  private setRegister(register: Register, value: I32): void {
    this.releaseAccumulators(({ index }) => index === register);
    this.registers.set(
      register,
      this.keep(register === MASK ? i32.and(value, ALL_LANES) : operations.wrapInt(value)),
    );
    this.changed.add(register);
  }

  private setValue(value: Value, lanes: operations.Lanes): void {
    this.values.set(
      value,
      lanes.map((half) => this.keep(half)),
    );
    this.changed.add(value);
  }

  private compare({ relation, operands }: InstructionOf<'compare'>): I32 {
    const [[a], [b]] = operands.map((operand) => this.lanes(operand));
    const outcomes = i16x8.bitmask(i16x8[operations.LANE_COMPARISONS[relation]](a, b));
    if (operands.some(isVector)) return i32.and(outcomes, this.integer(MASK));
    return i32.or(i32.and(i16x8.extractS(i16x8.sub(a, b), 0), ~1), i32.and(outcomes, 1));
  }

  private vectorOperation({ operation, target, operands }: InstructionOf<'vector'>): void {
    let result: operations.Lanes;
    if (operation === 'shiftLeft' || operation === 'shiftRight') {
      result = operations.shift(operation, this.lanes(operands[0]), this.distance(operands[1]));
    } else {
      const [a, b, total] = operands.map((operand) => this.lanes(operand));
      result = operations.VECTOR_CODE[operation](a, b, total);
    }
    const mayGrow = operation !== 'copy' && operation !== 'shiftRight';
    if (isWide(target))
      this.write(target, operations.toAccumulator(result, mayGrow && operands.some(isWide)));
    else this.write(target, [operations.toData(result, mayGrow)]);
  }

  private distance(operand: DataOperand): I32 {
    if (operand.kind === 'constant') return i32.const(shiftDistance(operand.value));
    const distance =
      operand.kind === 'register' ? this.integer(operand) : i16x8.extractS(this.lanes(operand)[0], 0);
    return this.keep(operations.clampDistance(distance));
  }

  private write(target: Place, lanes: operations.Lanes): void {
    if (target.kind === 'accumulator') {
      const kept = lanes.map((half) => this.keep(half));
      Object.assign(this.hold(target), { lanes: kept, isChanged: true });
      return;
    }
    const [value] = lanes;
    const mask = isMasked(target) ? operations.maskLanes(this.integer(MASK)) : undefined;
    if (target.kind === 'memory')
      this.code.push(this.store({ address: this.keep(this.address(target)), value, mask }));
    else if (mask) this.setValue(target, [v128.bitselect(value, this.lanes(target)[0], mask)]);
    else this.setValue(target, target.isVector ? lanes : [i16x8.splat(i16x8.extractS(value, 0))]);
  }

  private lanes(operand: DataOperand): operations.Lanes {
    switch (operand.kind) {
      case 'constant':
      case 'register':
        return [i16x8.splat(this.integer(operand))];
      case 'memory':
        return [this.keep((operand.isVector ? v128.load : v128.load16Splat)(this.address(operand)))];
      case 'accumulator': {
        const held = this.hold(operand);
        held.lanes ??= this.loadLanes(operand, held.address, ACCUMULATORS_AT);
        return held.lanes;
      }
      case 'value': {
        const offset = VALUES_AT + operand.slot * WIDE_BYTES;
        const lanes = this.values.get(operand) ?? this.loadLanes(operand, this.context.record, offset);
        this.values.set(operand, lanes);
        return lanes;
      }
    }
  }

  private loadLanes(place: Place, address: I32, offset: number): operations.Lanes {
    const load = isVector(place) ? v128.load : v128.load16Splat;
    return (isWide(place) ? [0, VECTOR_BYTES] : [0]).map((half) => this.keep(load(address, offset + half)));
  }

  private storeLanes(address: I32, offset: number, lanes: operations.Lanes): void {
    this.code.push(lanes.map((half, i) => v128.store(address, offset + i * VECTOR_BYTES, half)));
  }

  /** Accumulators are held together only while they are sure to be different ones. */
  private hold(place: AccumulatorOperand): HeldAccumulator {
    this.releaseAccumulators(({ index }) => index !== place.index);
    const known = this.accumulators.find((held) => (held.place.offset - place.offset) % ACCUMULATORS === 0);
    if (known) return known;
    const number = i32.and(this.position(place), ACCUMULATORS - 1);
    const address = this.keep(i32.add(this.context.record, i32.mul(number, WIDE_BYTES)));
    const held = { place, address, isChanged: false };
    this.accumulators.push(held);
    return held;
  }

  private releaseAccumulators(isStale: (place: AccumulatorOperand) => boolean): void {
    for (const { place, address, lanes, isChanged } of this.accumulators) {
      if (lanes && isChanged && isStale(place)) this.storeLanes(address, ACCUMULATORS_AT, lanes);
    }
    this.accumulators = this.accumulators.filter(({ place }) => !isStale(place));
  }

  private position({ offset, index }: MemoryOperand | AccumulatorOperand): I32 {
    return index ? i32.add(this.integer(index), offset) : i32.const(offset);
  }

  /** `sharedCell` and `privateCell`, in bytes. */
  private address(operand: MemoryOperand): I32 {
    const { base } = operand;
    const { data, tid } = this.context;
    const position =
      base.kind === 'register' ? i32.add(this.integer(base), this.position(operand)) : this.position(operand);
    const bytes = i32.mul(position, operand.isVector ? VECTOR_BYTES : WORD_BYTES);
    const shared = i32.and(bytes, PCORE_BYTES - 1);
    const vector = i32.add(i32.mul(i32.and(bytes, -VECTOR_BYTES), THREADS), i32.mul(tid, VECTOR_BYTES));
    const word = operand.isVector ? vector : i32.or(vector, i32.and(bytes, LANES * WORD_BYTES - 1));
    const own = i32.xor(i32.and(word, PCORE_BYTES - 1), VECTOR_REVERSAL * WORD_BYTES);
    if (base.kind === 'variable') return i32.add(data, base.space === 'shared' ? shared : own);
    return i32.add(data, choose(i32.and(this.integer(base), SHARED_POINTER), shared, own));
  }
}
