import type { DataType } from '../tensor/tensor.ts';

/** The statement of a tensor program that a command came from. */
export interface Site {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

/** A command that has just been carried out. */
export type CommandEvent = { readonly hart: number; readonly site?: Site } & (
  | {
      readonly kind: 'transfer';
      /** `MEM`, `SCRATCH`, `constant` or the name of a variable. */
      readonly from: string;
      readonly to: string;
      readonly type: DataType;
      readonly elements: number;
      readonly padded: number;
      readonly dropped: number;
    }
  | {
      readonly kind: 'launch';
      readonly operator: string;
      readonly pcores: number;
      readonly threads: number;
      readonly lockstep: boolean;
      /** The values of the operator's `_global` parameters. */
      readonly globals: readonly number[];
    }
  | { readonly kind: 'global'; readonly name: string; readonly value: number }
  | { readonly kind: 'barrier' }
);

/** Something that the hardware would get wrong, or do without a word. */
export interface Warning {
  readonly kind: 'ordering' | 'shape' | 'padded' | 'dropped';
  readonly message: string;
  readonly site?: Site;
}

export interface Statistics {
  transfers: number;
  elements: number;
  launches: number;
}
