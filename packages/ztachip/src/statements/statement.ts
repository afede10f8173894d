// A parsed `>` statement. Each `Slot` stands for a C expression, which the host evaluates.

import type { ArrayOptions, DataType, PcoreTensorOptions, Range } from '../tensor/tensor.ts';

/** The position of an expression among those of its statement. */
export type Slot = number;

/** The index that a tensor variable takes as its argument. */
export const PLACEHOLDER = '$';

interface Typed {
  /** A name, or an expression that gives a type's code. */
  readonly type?: DataType | Slot;
}

export interface ArrayTemplate extends ArrayOptions<Slot>, Typed {
  readonly space: 'MEM' | 'SCRATCH';
  readonly address: Slot;
}

export interface PcoreTemplate extends PcoreTensorOptions<Slot>, Typed {
  readonly space: 'PCORE';
  readonly variable: string;
}

export type TensorTemplate = ArrayTemplate | PcoreTemplate;

/** `$name` or `$name[index]`. */
export interface VariableUse {
  readonly space: 'variable';
  readonly name: string;
  readonly register: number;
  readonly argument?: Slot | Range<Slot>;
  /** The parts of the definition that are evaluated again: the pad, and the dimensions after the `$`. */
  readonly pad?: Slot;
  readonly innerDimensions?: readonly Slot[];
}

interface Fill {
  readonly space: 'constant';
  readonly type: DataType;
  readonly value: Slot;
}

/** `SPU`, the remap tables, and `PROG(n)`, the code memory. */
export interface Upload {
  readonly space: 'SPU' | 'PROG';
}

export type Side = TensorTemplate | VariableUse | Fill | Upload;

export function isUpload(side: Side): side is Upload {
  return side.space === 'SPU' || side.space === 'PROG';
}

export type Command =
  | {
      readonly kind: 'transfer';
      readonly destination: TensorTemplate | VariableUse | Upload;
      readonly source: TensorTemplate | VariableUse | Fill;
    }
  | { readonly kind: 'define'; readonly register: number; readonly tensor: TensorTemplate }
  | { readonly kind: 'global'; readonly name: string; readonly position: number; readonly value: Slot }
  | {
      readonly kind: 'launch';
      /** A name, or an expression that gives an id. */
      readonly operator: string | Slot;
      readonly pcores?: Slot;
      readonly threads?: Slot;
      readonly lockstep: boolean;
    }
  /** A launch by the word that `ztaBuildKernelFunc` makes. */
  | { readonly kind: 'word'; readonly word: Slot }
  | { readonly kind: 'notify'; readonly first: Slot; readonly job: Slot }
  | { readonly kind: 'barrier' };
