// Moving elements between linear memory and dense arrays. Of two 4-bit elements, the even one is low.

import { type NarrowLanes, wrapSigned } from '@lanewise/numerics';
import type { Memory } from '@lanewise/toolkit';

/** Evenly spaced elements. `first` and `stride` count elements from byte `base` of linear memory. */
export interface Run {
  readonly base: number;
  readonly first: number;
  readonly stride: number;
  readonly length: number;
}

/** A shorter run is quicker to copy by hand than through a view. */
const LONG_RUN = 32;

/** A long run as a typed array, if its elements are side by side and aligned. */
function viewOf({ view }: Memory, run: Run, bits: number, signed: boolean): NarrowLanes | undefined {
  const { base, first, stride, length } = run;
  const size = bits / 8;
  if (length < LONG_RUN || stride !== 1 || size < 1 || base % size !== 0) return undefined;
  const buffer = view.buffer as ArrayBuffer;
  const start = base + first * size;
  if (size === 1) return new (signed ? Int8Array : Uint8Array)(buffer, start, length);
  if (size === 2) return new (signed ? Int16Array : Uint16Array)(buffer, start, length);
  return new Int32Array(buffer, start, length);
}

/** Reads a run into `values` from `at`, extended by sign or by zeros. */
export function readRun(
  memory: Memory,
  run: Run,
  { bits, signed }: { readonly bits: number; readonly signed: boolean },
  values: Int32Array,
  at: number,
): void {
  const elements = viewOf(memory, run, bits, signed);
  if (elements) {
    values.set(elements, at);
    return;
  }
  const { linear, view } = memory;
  const { base, first, stride, length } = run;
  for (let i = 0, element = first; i < length; i++, element += stride) {
    let pattern: number;
    if (bits === 32) pattern = view.getInt32(base + 4 * element, true);
    else if (bits === 16) pattern = view.getUint16(base + 2 * element, true);
    else if (bits === 8) pattern = linear[base + element];
    else pattern = (linear[base + Math.floor(element / 2)] >> (4 * (element & 1))) & 0xf;
    values[at + i] = signed ? wrapSigned(pattern, bits) : pattern;
  }
}

/** Writes the low bits of `values` from `at` to a run, in order. */
export function writeRun(memory: Memory, run: Run, bits: number, values: Int32Array, at: number): void {
  const { base, first, stride, length } = run;
  const elements = viewOf(memory, run, bits, true);
  if (elements) {
    elements.set(values.subarray(at, at + length));
    return;
  }
  for (let i = 0; i < length; i++) writeElement(memory, base, first + i * stride, bits, values[at + i]);
}

export function writeElement(
  memory: Memory,
  base: number,
  element: number,
  bits: number,
  value: number,
): void {
  const { linear, view } = memory;
  if (bits === 32) view.setInt32(base + 4 * element, value, true);
  else if (bits === 16) view.setInt16(base + 2 * element, value, true);
  else if (bits === 8) linear[base + element] = value;
  else {
    const byte = base + Math.floor(element / 2);
    const shift = 4 * (element & 1);
    linear[byte] = (linear[byte] & ~(0xf << shift)) | ((value & 0xf) << shift);
  }
}
