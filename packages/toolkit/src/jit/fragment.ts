import type { Code, I32, ValueType } from '../wasm/code.ts';

/** A register in linear memory that translated code may keep in a local. Slots never overlap. */
export interface Slot<Type extends ValueType = ValueType> {
  readonly type: Type;
  readonly offset: number;
  /** No translation reaches it by a plain load or store, so memory may lag behind while a short loop runs. */
  readonly canLag?: boolean;
}

/** Where control goes after an instruction. A target is a fixed address or a computed one. */
export type Flow =
  | { readonly kind: 'next' }
  | { readonly kind: 'jump'; readonly target: number | I32 }
  | { readonly kind: 'branch'; readonly condition: I32; readonly target: number }
  | { readonly kind: 'call'; readonly target: number | I32 }
  | { readonly kind: 'return'; readonly target: I32 };

export type Constants = ReadonlyMap<Slot, number>;

export interface StateRange {
  readonly start: number;
  readonly end: number;
}

/**
 * One instruction's translation. It depends on nothing but the instruction, its address and the mode.
 * @internal
 */
export interface Fragment {
  /** `known` has the slots whose values are constants at this point. Those in `held` are not stored. */
  code(known: Constants, held?: ReadonlySet<Slot>): Code;
  /** Slots whose locals must be up to date before `code`. */
  readonly reads: ReadonlySet<Slot>;
  /** Slots whose locals are up to date after it. */
  readonly writes: ReadonlySet<Slot>;
  /** Those of `writes` that get a constant. */
  readonly constants: Constants;
  /** State that it changes in memory alone. */
  readonly clobbers: readonly StateRange[];
  readonly flow: Flow;
  readonly nextMode: number;
}
