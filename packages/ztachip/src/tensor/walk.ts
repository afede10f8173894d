// Turns a tensor into the loop nest that the hardware would run.

import { LanewiseError } from '@lanewise/toolkit';
import { MEM_ELEMENTS, MOST_PCORES, SCRATCH_BYTES, THREADS } from '../hardware.ts';
import type { Variable } from '../pcore/instructions.ts';
import { elementCount, shapeOf } from '../pcore/layout.ts';
import type {
  DataType,
  Dimension,
  Index,
  MemTensor,
  PcoreTensor,
  Range,
  ScratchTensor,
  Tensor,
} from './tensor.ts';

/** A pcore element's address is pcore x 4096 + thread x 256 + word. */
export const THREAD_STRIDE = 256;
export const PCORE_STRIDE = THREADS * THREAD_STRIDE;

export interface Loop {
  readonly count: number;
  /** In elements. */
  readonly stride: number;
  /** The turns from `firstValid` up to `endValid` are in bounds. */
  readonly firstValid: number;
  readonly endValid: number;
  /** How much of `room` each turn uses. */
  readonly overlayStride: number;
}

export interface Walk {
  readonly tensor: Tensor;
  readonly type: DataType;
  /** Outermost first. */
  readonly loops: readonly Loop[];
  readonly count: number;
  /** The address of the first element. */
  readonly start: number;
  /** An element is inside the overlay while its loops have used less than this. */
  readonly room: number;
  /** The variable of a PCORE side. */
  readonly variable?: Variable;
  /** What to add to an address, in pcores, to reach each one that gets a copy. */
  readonly copies: readonly number[];
}

/** One index of a tensor, with the dimension that it runs along. */
interface Axis {
  readonly index: Index;
  readonly size: number;
  readonly stride: number;
  /** The positions from `lowest` to `highest` are in bounds. */
  readonly lowest: number;
  readonly highest: number;
  /** How far the loop may get from its own start, in elements. */
  readonly reach: number;
  readonly isInOverlay: boolean;
}

/** What `$name[...]` puts in place of the `$` of a tensor variable. */
export interface Argument extends Range {
  readonly isUnchecked?: boolean;
  /** In place of the dimension's own. */
  readonly stride?: number;
}

const ALL: Range = {};
const ONE_COPY = [0];

export function elementBytes(type: DataType): number {
  return type === 'INT16' ? 2 : 1;
}

export function sizeOf(dimension: Dimension): number {
  return typeof dimension === 'number' ? dimension : dimension.unchecked;
}

function indicesFor(what: string, given: readonly Index[] | undefined, count: number): readonly Index[] {
  if (!given) return new Array(count).fill(ALL);
  if (given.length === count) return given;
  throw new LanewiseError(`${what} takes ${count} ${count === 1 ? 'index' : 'indices'}, not ${given.length}`);
}

export function walkArray(tensor: MemTensor | ScratchTensor, type: DataType, isSource: boolean): Walk {
  const { space, address, overlay, dimensions: outer = [] } = tensor;
  const listed = overlay ? [...outer, ...overlay.dimensions] : outer;
  const dimensions = listed.length > 0 ? listed : [space === 'MEM' ? MEM_ELEMENTS : SCRATCH_BYTES];
  const indices = indicesFor(`this ${space} tensor`, tensor.index, dimensions.length);
  const axes: Axis[] = [];
  for (let i = dimensions.length - 1, stride = 1; i >= 0; i--) {
    const size = sizeOf(dimensions[i]);
    if (overlay && i === outer.length - 1) stride = overlay.size;
    axes[i] = {
      index: indices[i],
      size,
      stride,
      // A negative index is padded when read, but written as it stands.
      lowest: isSource ? 0 : -Infinity,
      highest: typeof dimensions[i] === 'number' ? size - 1 : Infinity,
      reach: Infinity,
      isInOverlay: i >= outer.length,
    };
    stride *= size;
  }
  let room = Infinity;
  if (overlay && outer.length === 0 && !(isSource && space === 'SCRATCH')) {
    room = Math.floor(overlay.size / elementBytes(type));
  } else if (overlay && !isSource) {
    room = overlay.size;
  }
  return nest(tensor, type, axes, Math.floor(address / elementBytes(type)), room, undefined, ONE_COPY);
}

function pcoreAxis(index: Index, size: number, stride: number, highest = Infinity, reach = Infinity): Axis {
  return {
    index,
    size,
    stride,
    lowest: highest < Infinity ? 0 : -Infinity,
    highest,
    reach,
    isInOverlay: false,
  };
}

export function walkPcore(tensor: PcoreTensor, type: DataType, variable: Variable, pcores: number): Walk {
  const { grid = [], threadGrid, threads, index = [] } = tensor;
  const isSquare = (tensor.grid ?? tensor.pcores)?.length === 2;
  const columns = isSquare ? (grid[1] ?? Math.floor(pcores / (grid[0] ?? pcores))) : 1;
  const rows = grid[0] ?? Math.floor(pcores / columns);
  const [row, column] = indicesFor('PCORE', tensor.pcores, isSquare ? 2 : 1);
  const axes = [pcoreAxis(row === '*' ? 0 : row, rows, columns * PCORE_STRIDE, rows - 1)];
  if (isSquare) axes.push(pcoreAxis(column === '*' ? 0 : column, columns, PCORE_STRIDE));

  if (variable.space === 'private') {
    const sizes = threadGrid?.length === 2 ? threadGrid : [THREADS];
    const [first, second] = indicesFor('THREAD', threads, sizes.length);
    axes.push(pcoreAxis(first, sizes[0], (sizes[1] ?? 1) * THREAD_STRIDE));
    if (sizes.length === 2) axes.push(pcoreAxis(second, sizes[1], THREAD_STRIDE));
  } else if (threads?.length) {
    throw new LanewiseError(`'${tensor.variable}' is shared, and takes no thread index`);
  }

  const length = elementCount(shapeOf(variable));
  if (index.length === 0) {
    axes.push(pcoreAxis(ALL, length, 1));
  } else {
    const shape = tensor.cast ?? shapeOf(variable);
    indicesFor(`'${tensor.variable}'`, index, shape.length);
    let stride = 1;
    const first = axes.length;
    for (let i = shape.length - 1; i >= 0; stride *= shape[i--]) {
      axes[first + i] = pcoreAxis(index[i], shape[i], stride, Infinity, length - 1);
    }
  }
  const copies = copiesOf(row === '*', isSquare ? column === '*' : row === '*', columns, pcores);
  return nest(tensor, type, axes, variable.address, Infinity, variable, copies);
}

function copiesOf(allRows: boolean, allColumns: boolean, columns: number, pcores: number): readonly number[] {
  if (!allRows && !allColumns) return ONE_COPY;
  if (allRows !== allColumns && (columns & (columns - 1)) !== 0) {
    throw new LanewiseError(`a multicast needs a power of two for its columns, not ${columns}`);
  }
  const copies: number[] = [];
  const end = allRows ? pcores : Math.min(columns, MOST_PCORES);
  for (let offset = 0; offset < end; offset += allColumns ? 1 : columns) copies.push(offset);
  return copies;
}

function nest(
  tensor: Tensor,
  type: DataType,
  axes: readonly Axis[],
  base: number,
  overlaySize: number,
  variable: Variable | undefined,
  copies: readonly number[],
): Walk {
  const loops: Loop[] = [];
  let [start, room, count] = [base, overlaySize, 1];
  for (const axis of inLoopOrder(axes, tensor.loops)) {
    const { lowest, highest, reach, isInOverlay } = axis;
    const index: number | Argument =
      typeof axis.index === 'string' ? (tensor.loops?.[axis.index] as Range) : axis.index;
    const isSingle = typeof index === 'number';
    const stride = isSingle ? axis.stride : (index.stride ?? axis.stride);
    const first = isSingle ? index : (index.first ?? 0);
    const last = isSingle ? index : (index.last ?? axis.size - 1);
    const step = isSingle ? 1 : (index.step ?? 1);
    if (
      !(
        Number.isInteger(first) &&
        Number.isInteger(last) &&
        Number.isInteger(step) &&
        Number.isInteger(stride)
      )
    ) {
      throw new LanewiseError('the dimensions and indices of a tensor must be integers');
    }
    if (step <= 0) throw new LanewiseError(`the stride of a range must be positive, not ${step}`);
    if (stride < 0) throw new LanewiseError('the dimensions of a tensor cannot be negative');
    const turns = Math.max(0, Math.floor((last - first) / step) + 1);
    const isChecked = isSingle || !index.isUnchecked;
    const inReach = reach < Infinity && stride > 0 ? Math.floor(reach / (step * stride)) + 1 : turns;
    loops.push({
      count: turns,
      stride: step * stride,
      firstValid: isChecked ? Math.min(turns, Math.max(0, Math.ceil((lowest - first) / step))) : 0,
      endValid: isChecked
        ? Math.max(0, Math.min(turns, inReach, Math.floor((highest - first) / step) + 1))
        : turns,
      overlayStride: isInOverlay && overlaySize < Infinity ? step * stride : 0,
    });
    start += first * stride;
    if (isInOverlay) room -= first * stride;
    count *= turns;
  }
  return { tensor, type, loops, count, start, room, variable, copies };
}

/** FOR variables are the outer loops, in the order written. Other indices follow, left to right. */
function inLoopOrder(axes: readonly Axis[], loops: Tensor['loops']): readonly Axis[] {
  const ordered: Axis[] = [];
  for (const name in loops) {
    const axis = axes.find(({ index }) => index === name);
    if (axis) ordered.push(axis);
  }
  for (const axis of axes) {
    const { index } = axis;
    if (typeof index !== 'string') ordered.push(axis);
    else if (index === '*') throw new LanewiseError("'*' can be only the index of a pcore");
    else if (!loops || !Object.hasOwn(loops, index))
      throw new LanewiseError(`there is no FOR variable '${index}'`);
    else if (!ordered.includes(axis))
      throw new LanewiseError(`the FOR variable '${index}' can be only one index`);
  }
  return ordered;
}

/** The address of element number `n`, or undefined if it is out of bounds. */
export function addressAt({ loops, start, room }: Walk, n: number): number | undefined {
  let [address, used, rest] = [start, 0, n];
  for (let i = loops.length - 1; i >= 0; i--) {
    const { count, stride, firstValid, endValid, overlayStride } = loops[i];
    const turn = rest % count;
    if (turn < firstValid || turn >= endValid) return undefined;
    address += turn * stride;
    used += turn * overlayStride;
    rest = (rest - turn) / count;
  }
  return used < room ? address : undefined;
}

/** The lowest and highest addresses that a walk can reach in bounds. */
export function extentOf({ loops, start }: Walk): [lowest: number, highest: number] {
  let [lowest, highest] = [start, start];
  for (const { stride, firstValid, endValid } of loops) {
    if (firstValid >= endValid) return [Infinity, -Infinity];
    lowest += firstValid * stride;
    highest += (endValid - 1) * stride;
  }
  return [lowest, highest];
}
