// Integer dot products and matrix products. Each operand's array type gives its width and signedness.
// Sources may overlap the accumulator: they are read as they were.

import { createFixedEnvironment, type FixedEnvironment, fit, fitBig } from '../integer/environment.ts';
import { powerOfTwo } from '../integer/power-of-two.ts';
import { type Observation, observer } from '../observer.ts';
import { isWide, type Lanes, requireLanes, typeOfLanes } from './views.ts';

/** The sizes of a rows × depth by depth × columns product. Matrices are stored row by row. */
export interface MatrixShape {
  readonly rows: number;
  readonly columns: number;
  readonly depth: number;
  /** The second matrix is stored column by column, as for Arm's SMMLA. */
  readonly transposed?: boolean;
}

/** The largest sum of products that is still a safe integer once a 32-bit lane is added to it. */
const SAFE_SUM = 2 ** 52;

const narrowStaging = /* @__PURE__ */ new Int32Array(4096);
const wideStaging = /* @__PURE__ */ new BigInt64Array(1024);

/**
 * The exact sum of a[i]·b[i]. It throws a RangeError if lanes of these types and this length could sum
 * past 2^52; {@link dotProductBig} has no limit.
 * @example dotProduct(Uint8Array.of(255, 1), Int8Array.of(-128, 2)) // -32638
 */
export function dotProduct(a: Lanes, b: Lanes): number {
  requireSameLength(a, b);
  if (!sumIsSafe(a, b, a.length)) throw new RangeError('these lanes need dotProductBig');
  return sumProducts(a, 0, b, 0, 1, a.length);
}

/** {@link dotProduct} for any lanes. */
export function dotProductBig(a: Lanes, b: Lanes): bigint {
  requireSameLength(a, b);
  return sumProductsBig(a, 0, b, 0, 1, a.length);
}

/**
 * Splits `a` and `b` into one group for each accumulator lane, and adds each group's dot product to its
 * lane. The exact total wraps, unless `env` says otherwise.
 * @example dotAccumulate(Int32Array.of(100), Int8Array.of(1, 2, 3, 4), Int8Array.of(1, 1, 1, -1)) // [102]
 */
export function dotAccumulate<Out extends Lanes>(
  accumulator: Out,
  a: Lanes,
  b: Lanes,
  env?: FixedEnvironment,
): Out {
  requireSameLength(a, b);
  const group = a.length / accumulator.length;
  if (!Number.isInteger(group) && a.length > 0) {
    throw new RangeError(`${a.length} lanes do not split into ${accumulator.length} equal groups`);
  }
  const totals = stagingFor(accumulator);
  for (let lane = 0; lane < accumulator.length; lane++) {
    totals[lane] = laneTotal(accumulator, lane, a, lane * group, b, lane * group, 1, group, env);
  }
  for (let lane = 0; lane < accumulator.length; lane++) accumulator[lane] = totals[lane];
  return accumulator;
}

/**
 * Adds the matrix product a·b to the accumulator. Each exact total wraps, unless `env` says otherwise.
 * @example
 * // USMMLA, given an Int32Array, a Uint8Array and an Int8Array
 * matrixMultiplyAccumulate(vd, vn, vm, { rows: 2, columns: 2, depth: 8, transposed: true });
 */
export function matrixMultiplyAccumulate<Out extends Lanes>(
  accumulator: Out,
  a: Lanes,
  b: Lanes,
  { rows, columns, depth, transposed = false }: MatrixShape,
  env?: FixedEnvironment,
): Out {
  requireLanes('the accumulator', accumulator, rows * columns);
  requireLanes('the first matrix', a, rows * depth);
  requireLanes('the second matrix', b, depth * columns);
  const totals = stagingFor(accumulator);
  const columnStep = transposed ? depth : 1;
  const depthStep = transposed ? 1 : columns;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const lane = row * columns + column;
      totals[lane] = laneTotal(
        accumulator,
        lane,
        a,
        row * depth,
        b,
        column * columnStep,
        depthStep,
        depth,
        env,
      );
    }
  }
  for (let lane = 0; lane < rows * columns; lane++) accumulator[lane] = totals[lane];
  return accumulator;
}

/** Where totals wait until every source lane has been read. This is cheaper than looking for overlap. */
function stagingFor(accumulator: Lanes): Lanes {
  const { length } = accumulator;
  if (isWide(accumulator)) return length <= wideStaging.length ? wideStaging : new BigInt64Array(length);
  return length <= narrowStaging.length ? narrowStaging : new Int32Array(length);
}

/** One lane plus `count` products. Without `env`, it is storing this in the lane that wraps. */
function laneTotal(
  accumulator: Lanes,
  lane: number,
  a: Lanes,
  aFirst: number,
  b: Lanes,
  bFirst: number,
  bStep: number,
  count: number,
  env: FixedEnvironment | undefined,
): number | bigint {
  if (observer.active) {
    const sum = sumProductsBig(a, aFirst, b, bFirst, bStep, count);
    return observedTotal(observer.active, accumulator, lane, sum, env);
  }
  if (isWide(accumulator)) {
    const total = accumulator[lane] + sumProductsBig(a, aFirst, b, bFirst, bStep, count);
    return env ? fitBig(total, typeOfLanes(accumulator), env) : total;
  }
  if (!env && !isWide(a) && !isWide(b)) {
    let total = accumulator[lane];
    for (let k = 0; k < count; k++) total = (total + Math.imul(a[aFirst + k], b[bFirst + k * bStep])) | 0;
    return total;
  }
  if (env && sumIsSafe(a, b, count)) {
    const total = accumulator[lane] + sumProducts(a, aFirst, b, bFirst, bStep, count);
    return fit(total, typeOfLanes(accumulator), env);
  }
  const total = BigInt(accumulator[lane]) + sumProductsBig(a, aFirst, b, bFirst, bStep, count);
  return Number(env ? fitBig(total, typeOfLanes(accumulator), env) : BigInt.asIntN(32, total));
}

/** {@link laneTotal} by way of the exact sum, which the faster ways never have. */
function observedTotal(
  observation: Observation,
  accumulator: Lanes,
  lane: number,
  sum: bigint,
  env?: FixedEnvironment,
): number | bigint {
  const type = typeOfLanes(accumulator);
  const total = fitBig(BigInt(accumulator[lane]) + sum, type, env ?? createFixedEnvironment('floor', 'wrap'));
  observation.lane(lane, type.bits, [accumulator[lane], sum]);
  return isWide(accumulator) ? total : Number(total);
}

function sumIsSafe(a: Lanes, b: Lanes, count: number): boolean {
  return count * powerOfTwo(8 * (a.BYTES_PER_ELEMENT + b.BYTES_PER_ELEMENT)) <= SAFE_SUM;
}

function sumProducts(
  a: Lanes,
  aFirst: number,
  b: Lanes,
  bFirst: number,
  bStep: number,
  count: number,
): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += Number(a[aFirst + k]) * Number(b[bFirst + k * bStep]);
  return sum;
}

function sumProductsBig(
  a: Lanes,
  aFirst: number,
  b: Lanes,
  bFirst: number,
  bStep: number,
  count: number,
): bigint {
  if (sumIsSafe(a, b, count)) return BigInt(sumProducts(a, aFirst, b, bFirst, bStep, count));
  let sum = 0n;
  for (let k = 0; k < count; k++) sum += BigInt(a[aFirst + k]) * BigInt(b[bFirst + k * bStep]);
  return sum;
}

function requireSameLength(a: Lanes, b: Lanes): void {
  if (a.length !== b.length)
    throw new RangeError(`a dot product cannot pair ${a.length} lanes with ${b.length}`);
}
