// The bit fields of descriptor and control words. The hart reads them, and the helpers build them.

import type { Rounding } from '@lanewise/numerics';

/** Each field's top and bottom bit. */
export type WordFormat<Name extends string = string> = Readonly<Record<Name, readonly [number, number]>>;

export const CONSTANT = { type: [63, 59], value: [55, 0] } as const;
export const LOCAL_TENSOR = { type: [63, 59], layout: [55, 52], address: [31, 0] } as const;
export const GLOBAL_TENSOR = { type: [63, 59], layout: [55, 52], address: [47, 0] } as const;
export const SHAPE = { n: [63, 48], c: [47, 32], h: [31, 16], w: [15, 0] } as const;
export const STRIDE_PAIR = { outer: [63, 32], inner: [31, 0] } as const;

/** A CR that holds quantisation parameters. `multiplier` is an int32 or a binary32. */
export const QUANTISATION = { multiplier: [31, 0], shift: [39, 32], zeroPoint: [55, 40] } as const;

export const SATURATION = { saturate: [0, 0], symmetric: [1, 1] } as const;
export const ROUND_MODE = { mode: [3, 0] } as const;
export const PAD = {
  value: [31, 0],
  top: [35, 32],
  bottom: [39, 36],
  left: [43, 40],
  right: [47, 44],
  mode: [51, 48],
} as const;
export const INSERT = {
  value: [31, 0],
  inputColumnGap: [35, 32],
  inputRowGap: [39, 36],
  kernelColumnGap: [43, 40],
  kernelRowGap: [47, 44],
} as const;
export const STENCIL = {
  kernelWidth: [15, 0],
  kernelHeight: [31, 16],
  columnStep: [39, 32],
  rowStep: [47, 40],
  rotate: [62, 62],
  relu: [63, 63],
} as const;
export const DMA_INDEX = { defaultValue: [31, 0], startIndex: [47, 32] } as const;
export const MESSAGE = { id: [15, 0], count: [31, 16] } as const;

// These three are in the order of their codes.
export const LAYOUTS = ['aligned', 'compact', 'row-aligned', 'free'] as const;
export const PAD_MODES = ['constant', 'reflect', 'replicate', 'circular'] as const;
export const ROUNDINGS = [
  'half-even',
  'half-away',
  'toward-zero',
  'floor',
  'ceiling',
  'half-up',
  'half-down',
] as const satisfies readonly Rounding[];

export type Layout = (typeof LAYOUTS)[number];
export type PadMode = (typeof PAD_MODES)[number];

/** The fields of a word, unsigned. */
export function unpack<Name extends string>(format: WordFormat<Name>, word: bigint): Record<Name, number> {
  const fields = {} as Record<Name, number>;
  for (const name in format) {
    const [top, bottom] = format[name];
    fields[name] = Number(BigInt.asUintN(top - bottom + 1, word >> BigInt(bottom)));
  }
  return fields;
}
