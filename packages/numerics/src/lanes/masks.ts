// Masks are bit strings, lowest bit first, in which lane n has bit n·stride. The stride is 1 for a
// RISC-V mask, and the lane's size in bytes for an SVE predicate.

import { type Lanes, requireLanes, unaliased } from './views.ts';

/**
 * Lanes past the end of the mask are inactive.
 * @example isLaneActive(Uint8Array.of(0b1_0000), 1, 4) // true
 */
export function isLaneActive(mask: Uint8Array, lane: number, stride = 1): boolean {
  const bit = lane * stride;
  return ((mask[bit >>> 3] >>> (bit & 7)) & 1) === 1;
}

/** Writes the lane's bit, and clears the rest of its stride. */
export function setLaneActive(mask: Uint8Array, lane: number, active: boolean, stride = 1): void {
  const first = lane * stride;
  if (first < 0 || first + stride > mask.length * 8) {
    throw new RangeError(`a mask of ${mask.length} bytes has no lane ${lane} at a stride of ${stride}`);
  }
  for (let bit = first; bit < first + stride; bit++) mask[bit >>> 3] &= ~(1 << (bit & 7));
  if (active) mask[first >>> 3] |= 1 << (first & 7);
}

/**
 * Makes the first `count` lanes active, or all if there are fewer, and clears every other bit.
 * @example activateFirstLanes(new Uint8Array(1), 3, 2) // [0b01_0101]
 */
export function activateFirstLanes(mask: Uint8Array, count: number, stride = 1): Uint8Array {
  mask.fill(0);
  const lanes = Math.min(count, laneCount(mask, stride));
  for (let lane = 0; lane < lanes; lane++) setLaneActive(mask, lane, true, stride);
  return mask;
}

/** @example countActiveLanes(Uint8Array.of(0xff), 4) // 2 */
export function countActiveLanes(mask: Uint8Array, stride = 1): number {
  const lanes = laneCount(mask, stride);
  let count = 0;
  for (let lane = 0; lane < lanes; lane++) count += isLaneActive(mask, lane, stride) ? 1 : 0;
  return count;
}

/**
 * Fills `out` from `active` where the mask is set, and elsewhere from `inactive`. Any may overlap.
 * @example selectLanes(vd, mask, result, vd) // merge: inactive lanes keep their values
 */
export function selectLanes<Out extends Lanes>(
  out: Out,
  mask: Uint8Array,
  active: Out,
  inactive: Out,
  stride = 1,
): Out {
  requireLanes('the active source', active, out.length);
  requireLanes('the inactive source', inactive, out.length);
  const bits = unaliased(mask, out);
  // Each lane is read before it is written, so `out` itself needs no copy.
  const whenSet = active === out ? out : unaliased(active, out);
  const whenClear = inactive === out ? out : unaliased(inactive, out);
  for (let lane = 0; lane < out.length; lane++) {
    out[lane] = isLaneActive(bits, lane, stride) ? whenSet[lane] : whenClear[lane];
  }
  return out;
}

function laneCount(mask: Uint8Array, stride: number): number {
  if (stride < 1) throw new RangeError(`a mask's stride must be at least 1, not ${stride}`);
  return Math.floor((mask.length * 8) / stride);
}
