import { wrapUnsigned } from '@lanewise/numerics';
import type { Definition } from '../../../define.ts';
import { type Extreme, extremeOf } from '../extremes.ts';
import { calculation, GROUP, type Semantics } from '../forms.ts';
import type { Operation } from '../operation.ts';
import { parameter, requireBits, requireSameType } from '../sources.ts';
import { type Kind, summation } from '../sums.ts';
import type { Tensor } from '../tensor.ts';
import { Window } from '../window.ts';
import { depthwise } from './convolution.ts';

/** The first element meets itself too, so that a lone NaN comes out as the canonical one. */
function reducer(kind: Kind, which: Extreme, out: Tensor, x: Tensor): (elements: Int32Array) => number {
  requireSameType(x, out, kind);
  const pick = extremeOf(kind, which, out);
  return (elements) => {
    let best = elements[0];
    for (let i = 0; i < elements.length; i++) best = pick(best, elements[i]);
    return best;
  };
}

function extremePool(kind: Kind, which: Extreme): Semantics {
  return (operation) => {
    const [out, x] = [operation.tensor('out'), operation.tensor('x')];
    const window = new Window(operation.unit, x, out, x.shape[1]);
    operation.unit.limit('steps', out.count() * window.taps, out);
    const reduce = reducer(kind, which, out, x);
    const gather = window.over(x.read(), window.fillers);
    const patch = new Int32Array(window.taps);
    const pixels = out.shape[2] * out.shape[3];
    out.fill((i) => {
      gather(patch, i % pixels, Math.floor(i / pixels), 1);
      return reduce(patch);
    });
  };
}

interface Region {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** The region for a dense index of `out`, clipped to `x`. */
function regionsOf(operation: Operation, out: Tensor, x: Tensor): (index: number) => Region {
  const [batches, channels, rows, columns] = x.shape;
  const count = out.requireShape([batches, channels, 1, 'regions'], x).shape[3];
  const roi = operation.source('roi');
  requireBits(roi, 16);
  const corners = parameter(roi, [1, 4 * count], out);
  return (index) => {
    const channel = Math.floor(index / count) % channels;
    const corner = (i: number): number => wrapUnsigned(corners(channel, 4 * (index % count) + i), 16);
    const [left, top, right, bottom] = [corner(0), corner(1), corner(2), corner(3)];
    const width = Math.max(0, Math.min(right, columns - 1) - left + 1);
    const height = Math.max(0, Math.min(bottom, rows - 1) - top + 1);
    return { left, top, width, height };
  };
}

/** Sets each element of `out` from its region of `planes`, which `reduce` gets row by row. */
function poolRegions(
  operation: Operation,
  [out, x]: readonly Tensor[],
  planes: Int32Array,
  reduce: (elements: Int32Array, channel: number, index: number) => number,
): void {
  const regionOf = regionsOf(operation, out, x);
  const [, channels, rows, columns] = x.shape;
  let steps = 0;
  for (let i = out.count() - 1; i >= 0; i--) {
    const { width, height } = regionOf(i);
    steps += width * height;
  }
  operation.unit.limit('steps', steps, out);

  const patch = new Int32Array(rows * columns);
  out.fill((i) => {
    const { left, top, width, height } = regionOf(i);
    if (width * height === 0) return 0;
    const plane = Math.floor(i / out.shape[3]);
    for (let h = 0; h < height; h++) {
      const first = (plane * rows + top + h) * columns + left;
      for (let w = 0; w < width; w++) patch[h * width + w] = planes[first + w];
    }
    return reduce(patch.subarray(0, width * height), plane % channels, i);
  });
}

function extremeRegions(kind: Kind, which: Extreme): Semantics {
  return (operation) => {
    const [out, x] = [operation.tensor('out'), operation.tensor('x')];
    poolRegions(operation, [out, x], x.read(), reducer(kind, which, out, x));
  };
}

function averageRegions(kind: Kind): Semantics {
  return (operation) => {
    const [out, x, w] = [operation.tensor('out'), operation.tensor('x'), operation.constant('w')];
    const arithmetic = summation(kind, operation, out, { relu: false });
    const planes = arithmetic.terms(x, x.read());
    const weights = new Int32Array(x.shape[2] * x.shape[3]).fill(arithmetic.termsOf(w)(w.value));
    const sum = new Int32Array(1);
    poolRegions(operation, [out, x], planes, (elements, channel, index) => {
      sum[0] = arithmetic.dot(0, elements, weights, index);
      arithmetic.finish(sum, channel, index);
      return sum[0];
    });
  };
}

const EXTREMES = [
  { name: 'max', kind: 'integer', which: 'max' },
  { name: 'min', kind: 'integer', which: 'min' },
  { name: 'fmax', kind: 'float', which: 'max' },
  { name: 'fmin', kind: 'float', which: 'min' },
] as const;

export function pooling(): Definition[] {
  const define = (code: number, heading: string, summary: string, semantics: Semantics): Definition[] =>
    calculation(GROUP.pooling, code, heading, summary, semantics);
  return [
    ...EXTREMES.flatMap(({ name, kind, which }, i) => [
      define(i, `pool.${name} out, x`, `The ${kind} ${which}imum of each window`, extremePool(kind, which)),
      define(
        8 + i,
        `roipool.${name} out, x, roi`,
        `The ${kind} ${which}imum of each region`,
        extremeRegions(kind, which),
      ),
    ]),
    define(
      4,
      'pool.avg out, x, w, _rq',
      'The integer sum of each window, times w',
      depthwise('integer', 'pool'),
    ),
    define(5, 'pool.favg out, x, w', 'The float sum of each window, times w', depthwise('float', 'pool')),
    define(
      12,
      'roipool.avg out, x, w, roi, _rq',
      'The integer sum of each region, times w',
      averageRegions('integer'),
    ),
    define(
      13,
      'roipool.favg out, x, w, roi',
      'The float sum of each region, times w',
      averageRegions('float'),
    ),
  ].flat();
}
