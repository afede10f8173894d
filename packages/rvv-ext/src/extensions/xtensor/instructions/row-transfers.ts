// Gathers and scatters of rows, in either memory. Only the rows of the table that are named are touched,
// so it may be as large as an embedding table.

import { f32, wrapUnsigned } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { Definition } from '../../../define.ts';
import { type Run, readRun, writeRun } from '../elements.ts';
import { FloatResult, widener } from '../floats.ts';
import { type Semantics, transfer } from '../forms.ts';
import { forEachPosition } from '../geometry.ts';
import type { Operation } from '../operation.ts';
import { integerOf, requireSameWidth } from '../sources.ts';
import type { Kind } from '../sums.ts';
import type { Tensor } from '../tensor.ts';
import { DMA_INDEX, unpack } from '../words.ts';

/** Visits each row of the table that an index names, with the dense index of its row in the list. */
type NamedRows = (visit: (row: Run, at: number) => void) => void;

function namedRows(operation: Operation, list: Tensor, table: Tensor): NamedRows {
  const [, channels, count, width] = list.requireShape([1, 'C', 'count', 'W']).shape;
  table.requireShape([1, channels, 'H', width], list);
  requireSameWidth(table, list);
  const idx = operation.tensor('idx');
  const isShared = idx.shape[1] === 1;
  const indices = idx.requireShape([1, isShared ? 1 : channels, count, 1], list).read();
  const { startIndex } = unpack(DMA_INDEX, operation.unit.control('dmaidx'));
  return (visit) =>
    forEachPosition([1, channels, count, 1], (_n, c, i, _w, listRow) => {
      const row = wrapUnsigned(indices[isShared ? i : listRow], idx.type.bits) - startIndex;
      if (row >= 0 && row < table.shape[2]) visit(table.rowAt(0, c, row), listRow * width);
    });
}

const gatherRows: Semantics = (operation) => {
  const { unit } = operation;
  const dst = operation.tensor('dst');
  const src = operation.tensor('src');
  const forEachRow = namedRows(operation, dst, src);
  const values = new Int32Array(dst.count()).fill(unpack(DMA_INDEX, unit.control('dmaidx')).defaultValue);
  forEachRow((row, at) => {
    src.checkRun(row, 'read');
    readRun(unit.hart.memory, row, src.type, values, at);
  });
  dst.write(values);
};

function adder(
  kind: Kind,
  { unit }: Operation,
  dst: Tensor,
  src: Tensor,
): (old: number, added: number) => number {
  if (kind === 'integer') {
    return (old, added) => {
      observer.active?.accumulation(old, integerOf(added, src.type), dst.type);
      return old + added;
    };
  }
  const result = new FloatResult(unit, dst);
  const [widenOld, widenAdded] = [dst, src].map(widener);
  return (old, added) => result.narrow(f32.add(widenOld(old), widenAdded(added), result.working));
}

function scatterRows(kind: Kind): Semantics {
  return (operation) => {
    const { memory } = operation.unit.hart;
    const dst = operation.tensor('dst');
    const src = operation.tensor('src');
    const forEachRow = namedRows(operation, src, dst);
    const add = operation.flag('accu') ? adder(kind, operation, dst, src) : undefined;
    const values = src.read();
    forEachRow((row) => {
      if (add) dst.checkRun(row, 'read');
      dst.checkRun(row, 'write');
    });
    const old = new Int32Array(src.shape[3]);
    forEachRow((row, at) => {
      if (add) {
        readRun(memory, row, dst.type, old, 0);
        for (let w = 0; w < old.length; w++) {
          values[at + w] = add(old[w], values[at + w]);
          observer.active?.lane(undefined, undefined);
        }
      }
      writeRun(memory, row, dst.type.bits, values, at);
    });
  };
}

export function rowTransfers(): Definition[] {
  const operands = 'dst, src, idx, _bigh';
  return [
    transfer(15, `ls.hgather ${operands}`, 'Gather rows along H', gatherRows),
    transfer(
      16,
      `ls.hscatter ${operands}, _accu`,
      'Scatter or add integer rows along H',
      scatterRows('integer'),
    ),
    transfer(
      17,
      `ls.fhscatter ${operands}, _accu`,
      'Scatter or add float rows along H',
      scatterRows('float'),
    ),
  ].flat();
}
