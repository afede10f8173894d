import { bitLengthBig } from './bits.ts';

/**
 * The largest integer whose square is at most `value`, a non-negative safe integer.
 * @example integerSquareRoot(99) // 9
 */
export function integerSquareRoot(value: number): number {
  if (value < 0) throw new RangeError(`no integer square root of ${value}`);
  const root = Math.floor(Math.sqrt(value));
  // Just below a large square, the host's root rounds up to a whole number.
  return root * root > value ? root - 1 : root;
}

/** {@link integerSquareRoot} for a bigint. */
export function integerSquareRootBig(value: bigint): bigint {
  if (value <= Number.MAX_SAFE_INTEGER) return BigInt(integerSquareRoot(Number(value)));
  // Newton's method falls steadily to the root from any start above it. The top 52 bits give one.
  const halfShift = BigInt((bitLengthBig(value) - 51) >> 1);
  let root = BigInt(integerSquareRoot(Number(value >> (2n * halfShift))) + 1) << halfShift;
  while (root * root > value) root = (root + value / root) >> 1n;
  return root;
}
