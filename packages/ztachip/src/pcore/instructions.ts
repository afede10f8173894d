// What an operator compiles to: one entry for each vector, integer or control operation of the hardware.

import { INT_REGISTERS, POINTER_REGISTERS } from '../hardware.ts';
import type { Token } from './tokens.ts';

/** A class's ints are registers 0 to 3 and its pointers 4 to 7. The mask comes next, and then locals. */
export const MASK_SLOT = INT_REGISTERS + POINTER_REGISTERS;
export const FIRST_LOCAL_REGISTER = MASK_SLOT + 1;

/** An `int`, a pointer or the mask. */
export interface Register {
  readonly kind: 'register';
  readonly role: 'int' | 'unsigned' | 'word-pointer' | 'vector-pointer' | 'mask';
  /** Absent for a temporary. */
  readonly name?: string;
  /** Locals and temporaries have -1 until the operator is complete. */
  slot: number;
}

export const MASK: Register = { kind: 'register', role: 'mask', name: '_VMASK', slot: MASK_SLOT };

export interface Constant {
  readonly kind: 'constant';
  readonly value: number;
}

export type IntegerOperand =
  | Register
  | Constant
  | { readonly kind: 'tid' | 'pid' }
  | { readonly kind: 'global'; readonly position: number };

/** Data or accumulators that have an address. */
export interface Variable {
  readonly kind: 'variable';
  readonly name: string;
  readonly space: 'shared' | 'private' | 'accumulator';
  readonly isVector: boolean;
  /** Not counting the lanes. */
  readonly dimensions: readonly number[];
  /** In words, or for an accumulator its number. */
  readonly address: number;
}

/** A word or a vector of pcore memory. `offset` and `index` count in those units. */
export interface MemoryOperand {
  readonly kind: 'memory';
  readonly isVector: boolean;
  /** A variable's address is part of `offset`. */
  readonly base: Variable | Register;
  readonly offset: number;
  readonly index?: Register;
}

export interface AccumulatorOperand {
  readonly kind: 'accumulator';
  readonly base: Variable;
  readonly offset: number;
  readonly index?: Register;
}

/** A local or a temporary that nothing can point to, and so needs no address. */
export interface Value {
  readonly kind: 'value';
  readonly isVector: boolean;
  /** True if it is an accumulator. */
  readonly isWide: boolean;
  /** Absent for a temporary. */
  readonly name?: string;
  slot: number;
}

export type Place = MemoryOperand | AccumulatorOperand | Value;

/** A register is an operand of the vector unit only as a shift distance. */
export type DataOperand = Place | Constant | Register;

export type VectorOperation =
  'copy' | 'add' | 'subtract' | 'multiply' | 'multiplyAdd' | 'multiplySubtract' | 'shiftLeft' | 'shiftRight';

export type IntegerOperation =
  'add' | 'subtract' | 'multiply' | 'shiftLeft' | 'shiftRight' | 'shiftRightLogical' | 'and' | 'or' | 'xor';

export type Relation = '<' | '<=' | '>' | '>=' | '==' | '!=';

export interface Label {
  readonly kind: 'label';
  /** The number of the instruction that follows, once the operator is complete. */
  address: number;
}

export type Instruction = { readonly at: Token } & (
  | {
      readonly kind: 'vector';
      readonly operation: VectorOperation;
      readonly target: Place;
      /** For the fused operations, the two factors and then the accumulator. */
      readonly operands: readonly DataOperand[];
    }
  | {
      readonly kind: 'compare';
      readonly relation: Relation;
      readonly target: Register;
      readonly operands: readonly DataOperand[];
    }
  /** `ASN_RAW`: lane 0 of a datum becomes an int. */
  | { readonly kind: 'raw'; readonly target: Register; readonly operands: readonly DataOperand[] }
  | {
      readonly kind: 'integer';
      readonly operation: IntegerOperation;
      readonly target: Register;
      readonly operands: readonly IntegerOperand[];
    }
  /** Zeroes every lane of a local, whatever the mask. */
  | { readonly kind: 'clear'; readonly target: Value; readonly operands: readonly never[] }
  | {
      readonly kind: 'branch';
      readonly relation: Relation;
      readonly label: Label;
      readonly target?: undefined;
      readonly operands: readonly IntegerOperand[];
    }
  | {
      readonly kind: 'jump';
      readonly label: Label;
      readonly target?: undefined;
      readonly operands: readonly never[];
    }
);

export type InstructionOf<Kind extends Instruction['kind']> = Extract<Instruction, { kind: Kind }>;
export type Operand = DataOperand | IntegerOperand;

/** Code while it is being made. */
export type Listing = (Instruction | Label)[];

export function constant(value: number): Constant {
  return { kind: 'constant', value };
}

export function isWide(operand: Operand): boolean {
  return operand.kind === 'accumulator' || (operand.kind === 'value' && operand.isWide);
}

export function isVector(operand: Operand): boolean {
  return operand.kind === 'accumulator' || ('isVector' in operand && operand.isVector);
}

/** The mask gates vector stores to 12-bit variables, and no others. */
export function isMasked(target: Place): boolean {
  const isTemporary = target.kind === 'value' && !target.name;
  return isVector(target) && !isWide(target) && !isTemporary;
}

export function isPointer({ role }: Register): boolean {
  return role === 'word-pointer' || role === 'vector-pointer';
}

/** The registers that say where an operand is. */
export function addressRegisters(operand: Operand): Register[] {
  if (operand.kind !== 'memory' && operand.kind !== 'accumulator') return [];
  return [operand.base, operand.index].filter((part) => part?.kind === 'register');
}

export function isLocal(operand: Operand | undefined): operand is Register | Value {
  if (operand?.kind === 'register') return operand.slot < 0 || operand.slot >= FIRST_LOCAL_REGISTER;
  return operand?.kind === 'value';
}

/** The locals and temporaries that an instruction reads as operands or addresses. */
export function localsRead({ target, operands }: Instruction): (Register | Value)[] {
  const addressed: Operand[] = target ? [target, ...operands] : [...operands];
  return [...operands, ...addressed.flatMap(addressRegisters)].filter(isLocal);
}
