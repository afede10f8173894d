// The two sides of a transfer, as plain data. `Value` is a number, or in a `>` statement a C expression.

export type DataType = 'INT16' | 'INT8' | 'UINT8';

/** The values of the types in C. */
export const TYPE_CODES: Readonly<Record<DataType, number>> = { INT16: 3, INT8: 2, UINT8: 4 };

/** `[first:step:last]`. Both ends are included, and default to those of the dimension. */
export interface Range<Value = number> {
  readonly first?: Value;
  readonly step?: Value;
  readonly last?: Value;
}

/** One position, a range, the name of a FOR variable, or `'*'` to reach several pcores at once. */
export type Index<Value = number> = Value | Range<Value> | string;

/** A size, or `{ unchecked: size }` for `size+`. */
export type Dimension<Value = number> = Value | { readonly unchecked: Value };

/** What may stand before a tensor in a statement. */
interface Prefixes<Value = number> {
  /** `FOR` variables, outermost first. */
  readonly loops?: Readonly<Record<string, Range<Value>>>;
  /** What a source gives out of bounds and after its end. The default is 0. */
  readonly pad?: Value;
  readonly repeat?: boolean;
  readonly latest?: boolean;
}

export interface ArrayOptions<Value = number> extends Prefixes<Value> {
  readonly dimensions?: readonly Dimension<Value>[];
  /** `size(d1, d2, ...)`, which follows `dimensions`. With none before it, `size` is in bytes. */
  readonly overlay?: { readonly size: Value; readonly dimensions: readonly Dimension<Value>[] };
  /** One for each dimension. The default is all of each. */
  readonly index?: readonly Index<Value>[];
}

export interface PcoreTensorOptions<Value = number> extends Prefixes<Value> {
  /** The one or two dimensions of `PCORE(...)`. One that is missing is found from the other. */
  readonly grid?: readonly (Value | undefined)[];
  readonly pcores?: readonly Index<Value>[];
  /** The dimensions of `THREAD(...)`. */
  readonly threadGrid?: readonly Value[];
  readonly threads?: readonly Index<Value>[];
  /** Dimensions in place of the variable's own. */
  readonly cast?: readonly Value[];
  /** All of the variable's indices, the lane last, or none. */
  readonly index?: readonly Index<Value>[];
  /** The number of a remap table. A negative one means none. */
  readonly remap?: Value;
  readonly concurrent?: boolean;
}

export type TensorData = Int16Array | Uint16Array | Int8Array | Uint8Array | Uint8ClampedArray;

interface Typed {
  /** A side with no type takes that of the other. With none on either, it is INT16. */
  readonly type?: DataType;
}

export interface MemTensor extends ArrayOptions, Typed {
  readonly space: 'MEM';
  readonly data: TensorData;
  /** In bytes from the start of `data`. */
  readonly address: number;
}

export interface ScratchTensor extends ArrayOptions, Typed {
  readonly space: 'SCRATCH';
  readonly address: number;
}

export interface PcoreTensor extends PcoreTensorOptions, Typed {
  readonly space: 'PCORE';
  /** `class::member` or `class::operator.parameter`. */
  readonly variable: string;
}

export type Tensor = MemTensor | ScratchTensor | PcoreTensor;

/** `range(first, last)` is `[first:last]`, and `range()` is `[:]`. */
export function range(first?: number, last?: number, step?: number): Range {
  return { first, step, last };
}

/**
 * A typed array as a MEM tensor. It has one dimension, and the array's type, unless told otherwise.
 *
 * @example
 * mem(pixels, { dimensions: [480, 640], index: [range(-1, 8), range(-1, 8)], pad: 128 });
 */
export function mem(data: TensorData, options: ArrayOptions & Typed & { address?: number } = {}): MemTensor {
  const { address = 0, type = typeOfArray(data) } = options;
  const length = Math.floor((data.byteLength - address) / (type === 'INT16' ? 2 : 1));
  const dimensions = options.dimensions ?? (options.overlay ? [] : [length]);
  return { ...options, space: 'MEM', data, address, type, dimensions };
}

function typeOfArray(data: TensorData): DataType {
  if (data.BYTES_PER_ELEMENT === 2) return 'INT16';
  return data instanceof Int8Array ? 'INT8' : 'UINT8';
}

/** A tensor at a byte address in SCRATCH. */
export function scratch(address: number, options: ArrayOptions & Typed = {}): ScratchTensor {
  return { ...options, space: 'SCRATCH', address };
}

/**
 * A variable of the loaded program, in every pcore and thread unless told otherwise.
 *
 * @example
 * pcore('blur::kernel', { pcores: ['*'] });
 */
export function pcore(variable: string, options: PcoreTensorOptions & Typed = {}): PcoreTensor {
  return { ...options, space: 'PCORE', variable };
}
