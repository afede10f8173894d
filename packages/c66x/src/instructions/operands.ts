import { tabulate } from '@lanewise/toolkit/isa';
import { type Side, sideOf, UNIT_NAMES } from '../state.ts';
import type { Decoded } from './form.ts';

export type UnitKind = 'L' | 'S' | 'D' | 'M';

export interface Unit {
  readonly kind: UnitKind;
  readonly side: Side;
  /** For a load or store: the register file that the data goes to or comes from. */
  readonly dataSide?: Side;
}

export interface Predicate {
  readonly register: number;
  readonly isNegated: boolean;
}

/** One register, or a pair or quad by its lowest. */
export interface Registers {
  readonly kind: 'registers';
  readonly first: number;
  readonly words: number;
}

export interface Constant {
  readonly kind: 'constant';
  readonly value: number;
  /** Set for a branch target, and for an offset that the assembler worked out from a label. */
  readonly isAddress?: boolean;
  /** Set in the assembler's first pass, for a value that is not known yet. */
  readonly isPending?: boolean;
}

export interface Address {
  readonly kind: 'address';
  readonly base: number;
  /** When the base register takes the new address, if it does. */
  readonly update: 'none' | 'before' | 'after';
  readonly subtracts: boolean;
  readonly offset: Registers | Constant;
  /** Whether the offset counts items, as in `[n]`, and not bytes, as in `(n)`. */
  readonly isScaled: boolean;
}

export type Operand =
  | Registers
  | Constant
  | Address
  | { readonly kind: 'control'; readonly name: string }
  | { readonly kind: 'units'; readonly mask: number };

export function registers(first: number, words = 1): Registers {
  return { kind: 'registers', first, words };
}

export function constant(value: number): Constant {
  return { kind: 'constant', value };
}

/** The unit's place in `UNIT_NAMES`. */
export function unitNumber({ kind, side }: Unit): number {
  return UNIT_NAMES.indexOf(`${kind}1`) + side;
}

/** The registers that an instruction reads over its side's cross path. */
export function crossedRegisters({ unit, operands }: Decoded): number[] {
  if (!unit || unit.dataSide !== undefined) return [];
  return operands.flatMap((operand) => {
    if (operand.kind !== 'registers' || sideOf(operand.first) === unit.side) return [];
    return tabulate(operand.words, (word) => operand.first + word);
  });
}
