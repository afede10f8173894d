import type { Fields } from '@lanewise/toolkit/isa';
import type { Action, Task } from '../pipeline/task.ts';
import type { Side } from '../state.ts';
import type { Computation } from './computation.ts';
import type { Operand, Predicate, Unit, UnitKind } from './operands.ts';

/** What an operand's bits mean depends on this. */
export interface Context {
  readonly side: Side;
  /** The start of the fetch packet, from which branches count. */
  readonly fetchAddress: number;
  readonly hasHeader: boolean;
}

/** A two-way mapping between one operand and fields. */
export interface Slot {
  /** As the manual's syntax line has it. */
  readonly name: string;
  /** Undefined if the fields are reserved. */
  decode(fields: Fields, context: Context): Operand | undefined;
  /** Undefined if the operand is of another kind. Text says what is wrong with one of the right kind. */
  encode(operand: Operand, context: Context): Fields | string | undefined;
}

/** One encoding of one instruction: its bits, its operands and what it does. */
export interface Form {
  readonly mnemonic: string;
  readonly summary: string;
  readonly unit?: UnitKind;
  /** A toolkit pattern. `creg`, `z` and `p` have their usual meanings. */
  readonly bits: string;
  /** The field that holds the unit's side, or the side itself. By default `s`. */
  readonly side?: 'y' | Side;
  readonly slots: readonly Slot[];
  /** For a load or store. */
  readonly movesData?: boolean;
  /** For an instruction that an intrinsic can share. */
  readonly computation?: Computation;
  bind(instruction: Decoded, place: Place): Behaviour;
}

export interface Decoded {
  readonly form: Form;
  readonly unit?: Unit;
  readonly predicate?: Predicate;
  readonly operands: readonly Operand[];
  readonly fields: Fields;
}

interface Place {
  readonly address: number;
  /** Where a call returns to. */
  readonly nextPacket: number;
}

export type LoopKind = 'sploop' | 'sploopd' | 'sploopw';

export interface KernelEnd {
  readonly reloads: boolean;
  /** The cycles of the epilog that pass before the program goes on. */
  delayFor(interval: number): number;
}

/** What one instruction does, to the data path and to the pipeline's control. */
export interface Behaviour {
  readonly action?: Action;
  /** The rest of an instruction that reads some operands `after` more cycles. */
  readonly late?: { readonly after: number; readonly task: Task };
  /** The cycles for which it keeps its unit. By default 1. */
  readonly busy?: number;
  readonly access?: { readonly kind: 'load' | 'store'; readonly isNonaligned: boolean };
  /** `target` is missing when it comes from a register. */
  readonly branch?: { readonly target?: number };
  /** The idle cycles that follow. */
  readonly nops?: number;
  readonly idles?: boolean;
  readonly loop?: { readonly kind: LoopKind; readonly interval: number };
  readonly kernel?: KernelEnd;
  readonly mask?: number;
  readonly asksForReload?: boolean;
}

export const CONDITIONAL = 'creg[2:0] z';
export const UNCONDITIONAL = '0001';

/** The low `width` bits of a number, for a pattern. */
export function binary(value: number, width: number): string {
  return value.toString(2).padStart(width, '0');
}
