import { alignUp } from '@lanewise/toolkit';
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

/** A dense array of `shape`, whose element (n, c, h, w) is `source[start + n·Sn + c·Sc + h·Sh + w·Sw]`. */
export function restride(source: Int32Array, shape: Shape, strides: Strides, start = 0): Int32Array {
  const [batches, channels, rows, columns] = shape;
  const [nStride, cStride, hStride, wStride] = strides;
  const result = new Int32Array(batches * channels * rows * columns);
  forEachPosition([batches, channels, rows, 1], (n, c, h, _, row) => {
    const first = start + n * nStride + c * cStride + h * hStride;
    for (let w = 0; w < columns; w++) result[row * columns + w] = source[first + w * wStride];
  });
  return result;
}
