// Copies, broadcasts and transposes. They move bits, so both sides have elements of one width.

import { illegal } from '../../../cpu.ts';
import type { Definition } from '../../../define.ts';
import { calculation, GROUP, type Semantics, transfer } from '../forms.ts';
import { denseStrides, forEachPosition, restride } from '../geometry.ts';
import type { Operation } from '../operation.ts';
import { broadcast, requireSameWidth } from '../sources.ts';
import type { Tensor } from '../tensor.ts';

type Copy = (to: Tensor, from: Tensor, operation: Operation) => void;

/** The semantics of a copy between an instruction's two register operands. */
function between(toRole: string, fromRole: string, copy: Copy): Semantics {
  return (operation) => {
    const to = operation.tensor(toRole);
    const from = operation.tensor(fromRole);
    requireSameWidth(from, to);
    copy(to, from, operation);
  };
}

const inOrder: Copy = (to, from) => {
  if (to.count() !== from.count()) throw illegal(`${to} and ${from} must have the same number of elements`);
  to.copyFrom(from);
};

const acrossChannels: Copy = (to, from) => {
  const [n, , h, w] = to.shape;
  to.write(broadcast(from.requireShape([n, 1, h, w], to), to));
};

/** Dimension `axis` of the result is dimension `order[axis]` of the source. */
function transposed(order: readonly number[]): Copy {
  return (to, from) => {
    to.requireShape(
      order.map((axis) => from.shape[axis]),
      from,
    );
    const [n, c, h, w] = order.map((axis) => denseStrides(from.shape)[axis]);
    to.write(restride(to.unit.arena, from.read(), to.shape, [n, c, h, w]));
  };
}

const reversed: Copy = (to, from, { fields: { dim } }) => {
  to.requireShape(from.shape, from);
  const strides = denseStrides(from.shape);
  const [n, c, h, w] = strides.map((stride, axis) => (axis === dim ? -stride : stride));
  to.write(
    restride(to.unit.arena, from.read(), to.shape, [n, c, h, w], (from.shape[dim] - 1) * strides[dim]),
  );
};

/** Checks that `folded` holds `matrix`, with each row cut into channels, and gives its number of columns. */
function columnsOf(matrix: Tensor, folded: Tensor): number {
  const [, , rows, columns] = matrix.requireShape([1, 1, 'rows', 'columns']).shape;
  const width = folded.shape[3];
  folded.requireShape([rows, Math.ceil(columns / width), 1, width], matrix);
  return columns;
}

const folding: Copy = (to, from) => {
  const columns = columnsOf(from, to);
  const width = to.shape[3];
  const values = from.read();
  if (columns % width === 0) {
    to.write(values);
    return;
  }
  forEachPosition(from.shape, (_n, _c, row, column, index) =>
    to.set(row, Math.floor(column / width), 0, column % width, values[index]),
  );
};

const unfolding: Copy = (to, from) => {
  columnsOf(to, from);
  to.write(restride(to.unit.arena, from.read(), to.shape, [0, 0, denseStrides(from.shape)[0], 1]));
};

export function copies(): Definition[] {
  const swapNc = transposed([1, 0, 2, 3]);
  const swapCw = between('out', 'a', transposed([0, 3, 2, 1]));
  return [
    transfer(0, 'ls.cp dst, src', 'Copy the elements in order', between('dst', 'src', inOrder)),
    transfer(1, 'ls.cpbc dst, src', 'Copy one channel to all', between('dst', 'src', acrossChannels)),
    transfer(2, 'ls.cpt dst, src', 'Copy, transposing N and C', between('dst', 'src', swapNc)),
    transfer(3, 'ls.cpr dst, src, _dim', 'Copy, reversing one dimension', between('dst', 'src', reversed)),
    transfer(4, 'ls.ld td, gs', 'Load the elements in order', between('td', 'gs', inOrder)),
    transfer(5, 'ls.ldt td, gs', 'Load, transposing N and C', between('td', 'gs', swapNc)),
    transfer(6, 'ls.ldbc td, gs', 'Load one channel to all', between('td', 'gs', acrossChannels)),
    transfer(7, 'ls.mld td, gs', 'Load a matrix, folding its rows', between('td', 'gs', folding)),
    transfer(8, 'ls.st gd, ts', 'Store the elements in order', between('gd', 'ts', inOrder)),
    transfer(9, 'ls.stt gd, ts', 'Store, transposing N and C', between('gd', 'ts', swapNc)),
    transfer(10, 'ls.mst gd, ts', 'Store a folded matrix', between('gd', 'ts', unfolding)),

    calculation(GROUP.copy, 0, 'cp out, a', 'Copy a tensor, or fill one with a constant', (operation) => {
      const out = operation.tensor('out');
      const a = operation.source('a');
      requireSameWidth(a, out);
      out.write(broadcast(a, out));
    }),
    calculation(GROUP.copy, 1, 'bc out, a', 'Copy one channel to all', between('out', 'a', acrossChannels)),
    calculation(GROUP.copy, 2, 'trans.cw out, a', 'Transpose C and W', swapCw),
    calculation(GROUP.copy, 3, 'trans.wc out, a', 'Transpose W and C', swapCw),
  ].flat();
}
