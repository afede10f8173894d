import { signedLeb, TYPE_BYTES, TYPE_CODES, unsignedLeb, type ValueType } from '@lanewise/toolkit/internal';
import type { Signature } from './module.ts';
import { LOADS, OP, STORES } from './opcodes.ts';

export interface Instruction {
  readonly opcode: number;
  /** Everything after the opcode, encoded, apart from branch depths. */
  readonly immediates?: ArrayLike<number>;
  /** The local, global, function or type that it names, or the offset that it adds to an address. */
  readonly operand?: number;
  /** The blocks that a branch names. Holding them, not their depths, lets blocks be added freely. */
  readonly targets?: readonly Instruction[];
  /** The place in the user's source. An added instruction shares that of the one before. */
  readonly site?: number;
}

export interface FunctionBody {
  readonly index: number;
  readonly signature: Signature;
  /** Parameters come first. */
  readonly locals: ValueType[];
  /** Flat, and without the final `end`. No branch names the function itself. */
  code: Instruction[];
}

export function addLocal({ locals }: FunctionBody, type: ValueType): number {
  return locals.push(type) - 1;
}

/** Gives one new local for each type and slot, however often it is asked. */
export function scratchLocals(body: FunctionBody): (type: ValueType, slot?: number) => number {
  const known = new Map<string, number>();
  return (type, slot = 0) => {
    const local = known.get(`${type} ${slot}`) ?? addLocal(body, type);
    known.set(`${type} ${slot}`, local);
    return local;
  };
}

export const NO_RESULT = 0x40;
export const END: Instruction = { opcode: OP.end };

export function op(opcode: number): Instruction {
  return { opcode };
}

function indexed(opcode: number): (index: number) => Instruction {
  return (operand) => ({ opcode, operand, immediates: unsignedLeb(operand) });
}

export const call = indexed(OP.call);
export const localGet = indexed(OP.localGet);
export const localSet = indexed(OP.localSet);
export const localTee = indexed(OP.localTee);
export const globalGet = indexed(OP.globalGet);
export const globalSet = indexed(OP.globalSet);

export function i32Const(value: number): Instruction {
  return { opcode: OP.i32Const, immediates: signedLeb(BigInt(value)) };
}

export function i64Const(value: number): Instruction {
  return { opcode: OP.i64Const, immediates: signedLeb(BigInt(value)) };
}

export function zero(type: ValueType): Instruction {
  if (type === 'i32') return i32Const(0);
  if (type === 'i64') return i64Const(0);
  const opcode = { f32: OP.f32Const, f64: OP.f64Const, v128: OP.v128Const }[type];
  return { opcode, immediates: new Uint8Array(TYPE_BYTES[type]) };
}

export function load(type: ValueType, offset: number): Instruction {
  return { opcode: LOADS[type], operand: offset, immediates: [0, ...unsignedLeb(offset)] };
}

export function store(type: ValueType, offset: number): Instruction {
  return { opcode: STORES[type], operand: offset, immediates: [0, ...unsignedLeb(offset)] };
}

export function block(result?: ValueType, opcode: number = OP.block): Instruction {
  return { opcode, immediates: [result ? TYPE_CODES[result] : NO_RESULT] };
}

export function branch(target: Instruction, opcode: number = OP.br): Instruction {
  return { opcode, targets: [target] };
}

/** Runs `code` if the value on the stack is not zero. */
export function ifSo(code: readonly Instruction[]): Instruction[] {
  return [block(undefined, OP.if), ...code, END];
}

export function opensScope(opcode: number): boolean {
  return opcode === OP.block || opcode === OP.loop || opcode === OP.if;
}
