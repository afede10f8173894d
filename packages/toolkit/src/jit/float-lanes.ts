import type { V128 } from '../wasm/code.ts';
import type { FloatLanes, FloatOptions } from './float.ts';
import { HalfLanes } from './float-half.ts';
import { NativeLanes } from './float-native.ts';
import type { Translation } from './translation.ts';

/**
 * The exact operations on f16, f32 or f64 lanes.
 * @example t.setV(d, floatLanes(t, 32, { count: 4, inexactSet }).multiplyAdd(t.v(n), t.v(m), t.v(d)))
 */
export function floatLanes(t: Translation, bits: 16 | 32 | 64, options: FloatOptions): FloatLanes {
  return bits === 16 ? new HalfLanes(t, options) : new NativeLanes(t, bits, options);
}

/**
 * a + b in the low `count` f32 lanes, rounded to odd and with no flags. Bails out if it is not finite.
 * @internal
 */
export function singleSumToOdd(t: Translation, a: V128, b: V128, count: number): V128 {
  return new NativeLanes(t, 32, { count, inexactSet: true }).oddSum(t.let(a), t.let(b));
}
