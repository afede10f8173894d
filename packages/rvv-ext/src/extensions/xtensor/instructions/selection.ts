// Packing the elements that a mask picks, or the positions of those that are not zero.

import { f32 } from '@lanewise/numerics';
import { illegal } from '../../../cpu.ts';
import type { Definition } from '../../../define.ts';
import { widener } from '../floats.ts';
import { calculation, GROUP, type Semantics, transfer } from '../forms.ts';
import type { Operation } from '../operation.ts';
import { requireBits, requireSameWidth } from '../sources.ts';
import type { Kind } from '../sums.ts';
import type { Tensor } from '../tensor.ts';
import { DMA_INDEX, unpack } from '../words.ts';

/** The dense indices of the elements that are not zero. A float −0 is zero. */
function nonZeroIndices(tensor: Tensor, kind: Kind): Int32Array {
  const widen = kind === 'float' ? widener(tensor) : undefined;
  const values = tensor.read();
  const indices = new Int32Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if ((widen ? f32.abs(widen(values[i])) : values[i]) !== 0) indices[count++] = i;
  }
  return indices.subarray(0, count);
}

/** Writes values one after another from the address of `gd`, whatever its shape, and counts them. */
function stream(operation: Operation, values: Int32Array, source?: Tensor): void {
  const gd = operation.tensor('gd', () => [1, 1, 1, Math.max(1, values.length)]);
  if (source) requireSameWidth(source, gd);
  if (values.length > 0) gd.write(values);
  operation.unit.setControl('count', BigInt(values.length));
}

function streamMasked(kind: Kind): Semantics {
  return (operation) => {
    const src = operation.tensor('src');
    const mask = operation.tensor('mask').requireShape(src.shape, src);
    const values = src.read();
    const picked = nonZeroIndices(mask, kind).map((index) => values[index]);
    stream(operation, picked, src);
  };
}

function streamIndices(kind: Kind): Semantics {
  return (operation) => {
    const { startIndex } = unpack(DMA_INDEX, operation.unit.control('dmaidx'));
    const indices = nonZeroIndices(operation.tensor('src'), kind).map((index) => startIndex + index);
    stream(operation, indices);
  };
}

/** For each row of `mask`, packs `pick` of its non-zero elements into the start of that row of `out`. */
function packRows(operation: Operation, out: Tensor, mask: Tensor, pick: (index: number) => number): void {
  const [batches, channels, , width] = mask.requireShape(['N', 'C', 1, 'W']).shape;
  const counter = operation.tensor('out_cnt').requireShape([batches, channels, 1, 1], mask);
  requireBits(counter, 16);
  out.requireShape([batches, channels, 1, 'W'], mask);

  const indices = nonZeroIndices(mask, 'integer');
  const counts = new Int32Array(counter.count());
  const places = indices.map((index) => counts[Math.floor(index / width)]++);
  const most = counts.reduce((a, b) => Math.max(a, b));
  if (most > out.shape[3]) throw illegal(`${out} is too narrow for a row of ${mask} which picks ${most}`);
  for (const [i, index] of indices.entries()) {
    const row = Math.floor(index / width);
    out.set(Math.floor(row / channels), row % channels, 0, places[i], pick(index));
  }
  counter.write(counts);
}

const packMasked: Semantics = (operation) => {
  const out = operation.tensor('out');
  const a = operation.tensor('a');
  requireSameWidth(a, out);
  const values = a.read();
  packRows(operation, out, operation.tensor('mask').requireShape(a.shape, a), (index) => values[index]);
};

const packIndices: Semantics = (operation) => {
  const a = operation.tensor('a');
  packRows(operation, operation.tensor('out_idx'), a, (index) => index % a.shape[3]);
};

export function selection(): Definition[] {
  const masked = 'Store the elements whose mask is not zero, and count them in tcount';
  const indices = 'Store the indices of the elements that are not zero, and count them in tcount';
  return [
    transfer(11, 'ls.masksel gd, src, mask, _bigmask', masked, streamMasked('integer')),
    transfer(
      12,
      'ls.fmasksel gd, src, mask, _bigmask',
      `${masked}; the mask is float`,
      streamMasked('float'),
    ),
    transfer(13, 'ls.nzidx gd, src', indices, streamIndices('integer')),
    transfer(14, 'ls.fnzidx gd, src', `${indices}; the source is float`, streamIndices('float')),
    calculation(
      GROUP.indexed,
      8,
      'masksel out_cnt, out, a, mask',
      'In each row, pack and count the elements whose mask is not zero',
      packMasked,
    ),
    calculation(
      GROUP.indexed,
      9,
      'nzidx out_cnt, out_idx, a',
      'In each row, pack and count the positions of the elements that are not zero',
      packIndices,
    ),
  ].flat();
}
