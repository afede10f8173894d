// Changing the width of lanes. The source may overlap the destination: it is read as it was.

import { type FixedEnvironment, fit, fitBig } from '../integer/environment.ts';
import { shiftRight, shiftRightBig } from '../integer/rounding.ts';
import { isWide, type Lanes, type NarrowLanes, requireLanes, typeOfLanes, unaliased } from './views.ts';

/**
 * Fills `out` from source lanes first, first + step, and so on, extending each by its own signedness.
 * @example widenLanes(new Int16Array(2), Int8Array.of(1, -2, 3, -4), 1, 2) // the odd lanes: [-2, -4]
 */
export function widenLanes<Out extends Lanes>(out: Out, source: NarrowLanes, first = 0, step = 1): Out {
  requireStrided('the source', source, out.length, first, step);
  const lanes = unaliased(source, out);
  const wide = isWide(out);
  for (let i = 0; i < out.length; i++) {
    const value = lanes[first + i * step];
    out[i] = wide ? BigInt(value) : value;
  }
  return out;
}

/**
 * Shifts each source lane right, rounds it and fits it to the type of `out`. The results go to lanes
 * first, first + step, and so on; the other lanes keep their values.
 * @example
 * const env = createFixedEnvironment('half-up', 'saturate');
 * narrowLanes(new Int8Array(2), Int16Array.of(24, 9000), 4, env); // [2, 127]
 */
export function narrowLanes<Out extends NarrowLanes>(
  out: Out,
  source: Lanes,
  shift: number,
  env: FixedEnvironment,
  first = 0,
  step = 1,
): Out {
  requireStrided('the destination', out, source.length, first, step);
  const lanes = unaliased(source, out);
  const type = typeOfLanes(out);
  for (let i = 0; i < lanes.length; i++) {
    out[first + i * step] = isWide(lanes)
      ? Number(fitBig(shiftRightBig(lanes[i], shift, env.rounding), type, env))
      : fit(shiftRight(lanes[i], shift, env.rounding), type, env);
  }
  return out;
}

function requireStrided(what: string, lanes: Lanes, count: number, first: number, step: number): void {
  if (first < 0 || step < 1) throw new RangeError(`lanes cannot start at ${first} and step by ${step}`);
  if (count > 0) requireLanes(what, lanes, first + (count - 1) * step + 1);
}
