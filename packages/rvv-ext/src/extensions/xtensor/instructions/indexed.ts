// Gathers and scatters in local memory. Each pairs a list, which is in index order, with a table.

import { wrapUnsigned } from '@lanewise/numerics';
import type { Definition } from '../../../define.ts';
import { calculation, GROUP, type Semantics } from '../forms.ts';
import { forEachPosition, type Shape } from '../geometry.ts';
import { requireBits, requireSameWidth } from '../sources.ts';
import type { ShapeRule, Tensor } from '../tensor.ts';

interface Indexing {
  /** The H and W that the list must have, and then those of the table. */
  readonly listPlane: ShapeRule;
  tablePlane(list: Shape): ShapeRule;
  indexShape(out: Shape, list: Shape): ShapeRule;
  readonly indexBits?: number;
  /** Which index serves position (h, w) of one of the list's planes. */
  indexFor(plane: number, h: number, w: number, list: Shape): number;
  /** The row and column of the table that it names for column `w` of the list. */
  place(index: number, w: number): readonly [row: number, column: number];
}

const SHARED_COLUMNS: Indexing = {
  listPlane: [1, 'count'],
  tablePlane: () => [1, 'W'],
  indexShape: (_, list) => [1, list[3], 1, 1],
  indexFor: (_plane, _h, w) => w,
  place: (index) => [0, index],
};

const SHARED_POINTS: Indexing = {
  ...SHARED_COLUMNS,
  tablePlane: () => ['H', 'W'],
  indexBits: 32,
  place: (index) => [index >>> 16, index & 0xffff],
};

const COLUMNS: Indexing = {
  ...SHARED_COLUMNS,
  indexShape: ([n, c], list) => [n, c, 1, list[3]],
  indexFor: (plane, _h, w, list) => plane * list[3] + w,
};

const ROWS: Indexing = {
  listPlane: ['count', 'W'],
  tablePlane: (list) => ['H', list[3]],
  indexShape: ([n, c], list) => [n, c, list[2], 1],
  indexFor: (plane, h, _w, list) => plane * list[2] + h,
  place: (index, w) => [index, w],
};

/** The place in the table for a position in the list, or undefined for an index with every bit set. */
type Locate = (n: number, c: number, h: number, w: number) => readonly [number, number] | undefined;

function locator(
  indexing: Indexing,
  idx: Tensor,
  out: Tensor,
  list: Tensor,
  table: Tensor,
  skips: boolean,
): Locate {
  list.requireShape(['N', 'C', ...indexing.listPlane]);
  table.requireShape(['N', 'C', ...indexing.tablePlane(list.shape)], list);
  idx.requireShape(indexing.indexShape(out.shape, list.shape), list);
  if (indexing.indexBits) requireBits(idx, indexing.indexBits);
  const indices = idx.read();
  const { bits } = idx.type;
  const [, channels, height, width] = table.shape;
  return (n, c, h, w) => {
    const index = wrapUnsigned(indices[indexing.indexFor(n * channels + c, h, w, list.shape)], bits);
    if (skips && index === 2 ** bits - 1) return undefined;
    const [row, column] = indexing.place(index, w);
    return [Math.min(row, height - 1), Math.min(column, width - 1)];
  };
}

/** Reads `a` by position. With N = 1, it is shared by every batch of `out`. */
function reader(a: Tensor, out: Tensor): (n: number, c: number, h: number, w: number) => number {
  const [batches, channels, height, width] = a.shape;
  a.requireShape([batches === 1 ? 1 : out.shape[0], out.shape[1], 'H', 'W'], out);
  requireSameWidth(a, out);
  const values = a.read();
  return (n, c, h, w) => values[(((n % batches) * channels + c) * height + h) * width + w];
}

function gather(indexing: Indexing): Semantics {
  return (operation) => {
    const out = operation.tensor('out');
    const a = operation.tensor('a');
    const elementOf = reader(a, out);
    const cs = operation.constant('cs');
    requireSameWidth(cs, out);
    const filler = cs.value;
    const locate = locator(indexing, operation.tensor('idx'), out, out, a, operation.fields.bdlimit !== 0);
    const values = new Int32Array(out.count());
    forEachPosition(out.shape, (n, c, h, w, index) => {
      const place = locate(n, c, h, w);
      values[index] = place ? elementOf(n, c, ...place) : filler;
    });
    out.write(values);
  };
}

function scatter(indexing: Indexing): Semantics {
  return (operation) => {
    const out = operation.tensor('out');
    const a = operation.tensor('a');
    const elementOf = reader(a, out);
    const locate = locator(indexing, operation.tensor('idx'), out, a, out, true);
    const [batches, channels] = out.shape;
    const [, , height, width] = a.shape;
    operation.unit.limit('elements', batches * channels * height * width, out);
    forEachPosition([batches, channels, height, width], (n, c, h, w) => {
      const place = locate(n, c, h, w);
      if (place) out.set(n, c, ...place, elementOf(n, c, h, w));
    });
  };
}

export function indexed(): Definition[] {
  const group = GROUP.indexed;
  const shared = 'by indices that all channels share';
  return [
    calculation(
      group,
      0,
      'gather.pc out, a, idx, cs, _bdlimit',
      `Gather along W ${shared}`,
      gather(SHARED_COLUMNS),
    ),
    calculation(
      group,
      1,
      'gather2d.pc out, a, idx, cs',
      `Gather from H and W ${shared}`,
      gather(SHARED_POINTS),
    ),
    calculation(group, 2, 'gather out, a, idx, cs', 'Gather along W', gather(COLUMNS)),
    calculation(group, 3, 'hgatter out, a, idx, cs', 'Gather rows along H', gather(ROWS), 'hgather'),
    calculation(group, 4, 'scatter.pc out, a, idx', `Scatter along W ${shared}`, scatter(SHARED_COLUMNS)),
    calculation(group, 5, 'scatter2d.pc out, a, idx', `Scatter to H and W ${shared}`, scatter(SHARED_POINTS)),
    calculation(group, 6, 'scatter out, a, idx', 'Scatter along W', scatter(COLUMNS)),
    calculation(group, 7, 'hscatter out, a, idx', 'Scatter rows along H', scatter(ROWS)),
  ].flat();
}
