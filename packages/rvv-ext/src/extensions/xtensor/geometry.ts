import { alignUp } from '@lanewise/toolkit/isa';
import type { Arena } from './arena.ts';
import type { Layout } from './words.ts';

export const LANES = 32;
export const LANE_BYTES = 128 * 1024;
const ALIGNMENT_BITS = 128;

export type Shape = readonly [n: number, c: number, h: number, w: number];

/** In elements. In local memory, the C stride is between channels that share a lane. */
export type Strides = readonly [n: number, c: number, h: number, w: number];

export function denseStrides([, c, h, w]: Shape): Strides {
  return [c * h * w, h * w, w, 1];
}

/** The strides of a local tensor whose channel 0 is in `lane`. */
export function localStrides(
  layout: Exclude<Layout, 'free'>,
  [, c, h, w]: Shape,
  bits: number,
  lane: number,
): Strides {
  const unit = ALIGNMENT_BITS / bits;
  const row = layout === 'row-aligned' ? alignUp(w, unit) : w;
  const channel = layout === 'aligned' ? alignUp(h * w, unit) : h * row;
  return [Math.ceil((lane + c) / LANES) * channel, channel, row, 1];
}

/** The bytes from a local tensor's offset to the end of its furthest element, in its fullest lane. */
export function localExtent([n, c, h, w]: Shape, strides: Strides, bits: number, lane: number): number {
  const last = [n - 1, Math.floor((lane + c - 1) / LANES), h - 1, w - 1];
  const elements = last.reduce((sum, index, axis) => sum + index * strides[axis], 1);
  return Math.ceil((elements * bits) / 8);
}

/** How many input channels of a convolution's weights are stored side by side. */
export function weightBlock(bits: number): number {
  return bits === 32 ? 1 : 256 / bits;
}

export function formatShape(shape: readonly (number | string)[]): string {
  return `(${shape.join(', ')})`;
}

/** Visits each position in order, with W changing fastest. `index` counts them. */
export function forEachPosition(
  shape: Shape,
  visit: (n: number, c: number, h: number, w: number, index: number) => void,
): void {
  let index = 0;
  for (let n = 0; n < shape[0]; n++) {
    for (let c = 0; c < shape[1]; c++) {
      for (let h = 0; h < shape[2]; h++) {
        for (let w = 0; w < shape[3]; w++) visit(n, c, h, w, index++);
      }
    }
  }
}

/** A transpose goes in bands of this many columns, so that the rows it reads stay in the host's cache. */
const BAND = 16;

/** A dense array of `shape`, whose element (n, c, h, w) is `source[start + n·Sn + c·Sc + h·Sh + w·Sw]`. */
export function restride(
  arena: Arena,
  source: Int32Array,
  shape: Shape,
  strides: Strides,
  start = 0,
): Int32Array {
  const [batches, channels, rows, columns] = shape;
  const [nStride, cStride, hStride, wStride] = strides;
  const result = arena.take(batches * channels * rows * columns);
  const band = Math.abs(wStride) > 1 ? BAND : columns;
  forEachPosition([batches, channels, 1, Math.ceil(columns / band)], (n, c, _, index) => {
    const w = index * band;
    const to = { first: (n * channels + c) * rows * columns + w, down: columns };
    const from = { first: start + n * nStride + c * cStride + w * wStride, down: hStride, across: wStride };
    copyBlock(result, to, source, from, rows, Math.min(band, columns - w));
  });
  return result;
}

function copyBlock(
  result: Int32Array,
  to: { first: number; down: number },
  source: Int32Array,
  { first, down, across }: { first: number; down: number; across: number },
  rows: number,
  columns: number,
): void {
  for (let h = 0; h < rows; h++) {
    const start = to.first + h * to.down;
    for (let i = start, from = first + h * down; i < start + columns; i++, from += across)
      result[i] = source[from];
  }
}
