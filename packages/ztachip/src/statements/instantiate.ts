// Fills a statement's tensors with the values of its C expressions.

import { LanewiseError } from '@lanewise/toolkit';
import {
  type DataType,
  type Dimension,
  type Index,
  type Range,
  type Tensor,
  TYPE_CODES,
} from '../tensor/tensor.ts';
import type { Argument } from '../tensor/walk.ts';
import { PLACEHOLDER, type Slot, type TensorTemplate, type VariableUse } from './statement.ts';

export type Values = ArrayLike<number>;

const TYPES_BY_CODE = new Map(Object.entries(TYPE_CODES).map(([name, code]) => [code, name as DataType]));

function optional(slot: Slot | undefined, values: Values): number | undefined {
  return slot === undefined ? undefined : values[slot];
}

function rangeOf({ first, step, last }: Range<Slot>, values: Values): Range {
  return { first: optional(first, values), step: optional(step, values), last: optional(last, values) };
}

function indicesOf(indices: readonly Index<Slot>[] | undefined, values: Values): Index[] | undefined {
  return indices?.map((it) =>
    typeof it === 'string' ? it : typeof it === 'number' ? values[it] : rangeOf(it, values),
  );
}

function dimensionsOf(dimensions: readonly Dimension<Slot>[], values: Values): Dimension[] {
  return dimensions.map((it) => (typeof it === 'number' ? values[it] : { unchecked: values[it.unchecked] }));
}

function typeOf({ type }: TensorTemplate, values: Values): DataType | undefined {
  if (typeof type !== 'number') return type;
  const known = TYPES_BY_CODE.get(values[type]);
  if (known) return known;
  throw new LanewiseError(`DTYPE must be INT16 (3), INT8 (2) or UINT8 (4), not ${values[type]}`);
}

function loopsOf({ loops }: TensorTemplate, values: Values): Tensor['loops'] {
  if (!loops) return undefined;
  const ranges: Record<string, Range> = {};
  for (const name in loops) ranges[name] = rangeOf(loops[name], values);
  return ranges;
}

/** `data` is the host's memory. */
export function instantiate(template: TensorTemplate, values: Values, data: Uint8Array): Tensor {
  const { repeat, latest } = template;
  const type = typeOf(template, values);
  const loops = loopsOf(template, values);
  const pad = optional(template.pad, values);
  const index = indicesOf(template.index, values);
  if (template.space === 'PCORE') {
    return {
      space: 'PCORE',
      type,
      loops,
      pad,
      repeat,
      latest,
      index,
      variable: template.variable,
      grid: template.grid?.map((slot) => optional(slot, values)),
      pcores: indicesOf(template.pcores, values),
      threadGrid: template.threadGrid?.map((slot) => values[slot]),
      threads: indicesOf(template.threads, values),
      cast: template.cast?.map((slot) => values[slot]),
      remap: optional(template.remap, values),
      concurrent: template.concurrent,
    };
  }
  const { space, dimensions = [], overlay } = template;
  return {
    space,
    type,
    loops,
    pad,
    repeat,
    latest,
    index,
    data,
    address: values[template.address] >>> 0,
    dimensions: dimensionsOf(dimensions, values),
    overlay: overlay && { size: values[overlay.size], dimensions: dimensionsOf(overlay.dimensions, values) },
  };
}

/** The tensor that `$name[...]` stands for, given the one that `:=` stored. */
export function applyArgument(stored: Tensor, use: VariableUse, values: Values, data: Uint8Array): Tensor {
  const tensor = stored.space === 'MEM' && stored.data !== data ? { ...stored, data } : stored;
  const { argument, innerDimensions } = use;
  if (argument === undefined) return tensor;
  const stride = innerDimensions?.reduce((product, slot) => product * values[slot], 1);
  const index: Argument =
    typeof argument === 'number'
      ? { first: values[argument], last: values[argument], isUnchecked: true, stride }
      : { ...rangeOf(argument, values), stride };
  const fill = (indices?: readonly Index[]): Index[] | undefined =>
    indices?.map((it) => (it === PLACEHOLDER ? index : it));
  const pad = optional(use.pad, values) ?? tensor.pad;
  if (tensor.space !== 'PCORE') return { ...tensor, pad, index: fill(tensor.index) };
  return { ...tensor, pad, pcores: fill(tensor.pcores), threads: fill(tensor.threads) };
}
