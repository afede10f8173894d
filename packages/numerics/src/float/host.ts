// The host's doubles as a tool. Every format's values are doubles, and the error of a double sum or
// product is itself a double, so most exact results need no BigInt.

import { powerOfTwo } from '../integer/power-of-two.ts';

export const DOUBLE_FRACTION_BITS = 52;
export const DOUBLE_BIAS = 1023;

const scratch = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** floor(log2 |value|) for a normal double, and -1023 for a subnormal or zero. */
export function exponentOf(value: number): number {
  scratch.setFloat64(0, value, true);
  return ((scratch.getUint32(4, true) >>> 20) & 0x7ff) - DOUBLE_BIAS;
}

/** Whether the sign bit is set, which `< 0` misses for -0. */
export function hasSignBit(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

/** The exact x + y - sum, where `sum` is the host's x + y and nothing overflows (Knuth's two-sum). */
export function sumError(x: number, y: number, sum: number): number {
  const yPart = sum - x;
  return x - (sum - yPart) + (y - yPart);
}

/** Splits a double into two halves whose products with each other are exact (Veltkamp). */
const SPLITTER = 2 ** 27 + 1;

function upperHalf(value: number): number {
  const scaled = value * SPLITTER;
  return scaled - (scaled - value);
}

/** The exact x·y - product, where `product` is the host's x·y and both are {@link isModerate} (Dekker). */
export function productError(x: number, y: number, product: number): number {
  const xHigh = upperHalf(x);
  const yHigh = upperHalf(y);
  const xLow = x - xHigh;
  const yLow = y - yHigh;
  return xHigh * yHigh - product + xHigh * yLow + xLow * yHigh + xLow * yLow;
}

/** Whether a value is so far from both ends of the range that products and their errors stay normal. */
export function isModerate(value: number): boolean {
  const magnitude = Math.abs(value);
  return magnitude > 1e-120 && magnitude < 1e120;
}

/**
 * value + error rounded to odd, for a normal double and an error below one unit in its last place.
 * Rounding that again, to 51 bits or fewer, equals rounding the exact value once, in every mode.
 */
export function toOdd(value: number, error: number): number {
  if (error === 0) return value;
  scratch.setFloat64(0, value, true);
  if (scratch.getUint8(0) & 1) return value;
  let unit = powerOfTwo(exponentOf(value) - DOUBLE_FRACTION_BITS);
  // Below a power of two, the doubles are twice as dense.
  const shrinks = error < 0 !== value < 0;
  if (shrinks && Math.abs(value) === unit * powerOfTwo(DOUBLE_FRACTION_BITS)) unit /= 2;
  return error < 0 ? value - unit : value + unit;
}

/** x + y rounded to odd. */
export function oddSum(x: number, y: number): number {
  const sum = x + y;
  return toOdd(sum, sumError(x, y, sum));
}
