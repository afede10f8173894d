import { f32, wrapSigned } from '@lanewise/numerics';
import type { Random } from '@lanewise/toolkit/testing';
import type { Style } from './workload.ts';

type IntegerLanes = Int8Array | Uint8Array | Int16Array | Int32Array;

export function integers<Lanes extends IntegerLanes>(lanes: Lanes, random: Random, style: Style): Lanes {
  const bits = 8 * lanes.BYTES_PER_ELEMENT;
  const limits = lanes instanceof Uint8Array ? [2 ** bits - 1] : [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1];
  const limit = random.pick(limits);
  const makers: Record<Style, () => number> = {
    random: () => wrapSigned(random.uint32(), bits),
    edge: () => (random.chance(0.3) ? random.pick(limits) : Number(random.integer(bits))),
    extreme: () => limit,
  };
  return lanes.map(makers[style]) as Lanes;
}

/** Halves Q15 coefficients until each row's gain is under 2, so that exact sums fit in 32 bits. */
export function withGainUnderTwo(coefficients: Int16Array, rowLength: number): Int16Array {
  for (let start = 0; start < coefficients.length; start += rowLength) {
    const row = coefficients.subarray(start, start + rowLength);
    while (row.reduce((gain, value) => gain + Math.abs(value), 0) >= 2 ** 16)
      row.set(row.map((value) => value / 2));
  }
  return coefficients;
}

/** Halves each complex Q15 number that lies outside the unit circle. */
export function withinUnitCircle(parts: Int16Array): Int16Array {
  return parts.map((part, i) => (Math.hypot(part, parts[i ^ 1]) > 2 ** 15 ? part / 2 : part));
}

/** Finite floats whose products neither overflow nor underflow. Short fractions make ties and cancellation. */
export function floats(count: number, random: Random, style: Style): Float32Array {
  const makers: Record<Style, () => number> = {
    random: () => f32.toNumber(Number(random.ordinaryFloat(f32))),
    edge: () =>
      random.chance(0.1) ? random.pick([0, -0]) : f32.toNumber(Number(random.ordinaryFloat(f32, 12))),
    extreme: () => random.pick([1, -1]) * (2 - 2 ** -23) * 2 ** random.pick([-40, 0, 40]),
  };
  return Float32Array.from({ length: count }, makers[style]);
}
