import { bitLengthBig } from './bits.ts';
import { powerOfTwo } from './power-of-two.ts';

/**
 * How a value between two neighbours picks one, for integers, fixed point and floats alike.
 *
 * The four `half-` modes take the nearer neighbour and differ on a tie: the even one, the one away
 * from zero, the one toward +∞ (`half-up`) or the one toward -∞ (`half-down`). `odd` takes the odd
 * neighbour, which is also called jamming.
 */
export type Rounding =
  'half-even' | 'half-away' | 'half-up' | 'half-down' | 'floor' | 'ceiling' | 'toward-zero' | 'odd';

/**
 * The one rounding decision: whether an inexact value goes to its upper neighbour.
 * `pastHalf` is negative, zero or positive as the value lies below, at or above the midpoint.
 */
function roundsUp(rounding: Rounding, negative: boolean, lowerIsOdd: boolean, pastHalf: number): boolean {
  switch (rounding) {
    case 'half-even':
      return pastHalf > 0 || (pastHalf === 0 && lowerIsOdd);
    case 'half-up':
      return pastHalf >= 0;
    case 'floor':
      return false;
    case 'toward-zero':
      return negative;
    case 'odd':
      return !lowerIsOdd;
    case 'half-away':
      return pastHalf > 0 || (pastHalf === 0 && !negative);
    case 'half-down':
      return pastHalf > 0;
    case 'ceiling':
      return true;
    default:
      throw new RangeError(`unknown rounding mode '${rounding}'`);
  }
}

/**
 * Rounds a finite number to an integer. It never gives -0.
 * @example roundToInteger(2.5, 'half-even') // 2
 */
export function roundToInteger(value: number, rounding: Rounding): number {
  const lower = Math.floor(value);
  if (lower === value) return value + 0;
  // The midpoint is exact, because a number with a fraction is below 2^52.
  const pastHalf = value - (lower + 0.5);
  return roundsUp(rounding, value < 0, (lower & 1) === 1, pastHalf) ? lower + 1 : lower;
}

/** Longer shifts of a safe integer round, wrap and saturate alike, and this one stays finite. */
const LONGEST_SHIFT = 900;

/**
 * value / 2^amount, rounded, for a safe integer. A negative amount shifts left and keeps the high
 * bits, so wrap or saturate the result.
 * @example shiftRight(-5, 1, 'half-up') // -2
 */
export function shiftRight(value: number, amount: number, rounding: Rounding): number {
  const shift = Math.max(-LONGEST_SHIFT, Math.min(amount, LONGEST_SHIFT));
  return roundToInteger(value * powerOfTwo(-shift), rounding);
}

/** {@link shiftRight} for a bigint. */
export function shiftRightBig(value: bigint, amount: number, rounding: Rounding): bigint {
  if (amount <= 0) return value << BigInt(-amount);
  const negative = value < 0n;
  // Shifts past the top bit round alike; the cap keeps a huge amount from building a huge integer.
  const shift = amount > 128 ? Math.min(amount, bitLengthBig(negative ? -value : value) + 2) : amount;
  const lower = value >> BigInt(shift);
  const dropped = BigInt.asIntN(shift, value);
  if (dropped === 0n) return lower;
  // Read as signed, the dropped bits are negative from the midpoint up, and the midpoint has one bit.
  const pastHalf = dropped > 0n ? -1 : BigInt.asUintN(shift - 1, value) === 0n ? 0 : 1;
  return roundsUp(rounding, negative, (lower & 1n) === 1n, pastHalf) ? lower + 1n : lower;
}

/**
 * The rounded quotient of two safe integers. A zero divisor throws a RangeError.
 * @example divideRounded(7, 2, 'half-even') // 4
 */
export function divideRounded(dividend: number, divisor: number, rounding: Rounding): number {
  if (divisor === 0) throw new RangeError('Division by zero');
  const remainder = dividend % divisor;
  const truncated = (dividend - remainder) / divisor + 0;
  if (remainder === 0) return truncated;
  const negative = dividend < 0 !== divisor < 0;
  const excess = 2 * Math.abs(remainder) - Math.abs(divisor);
  const lower = negative ? truncated - 1 : truncated;
  return roundsUp(rounding, negative, (lower & 1) === 1, negative ? -excess : excess) ? lower + 1 : lower;
}

/** {@link divideRounded} for bigints. */
export function divideRoundedBig(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  if (divisor < 0n) return divideRoundedBig(-dividend, -divisor, rounding);
  const truncated = dividend / divisor;
  if (truncated * divisor === dividend) return truncated;
  const negative = dividend < 0n;
  const lower = negative ? truncated - 1n : truncated;
  const pastHalf = Number(2n * (dividend - lower * divisor) - divisor);
  return roundsUp(rounding, negative, (lower & 1n) === 1n, pastHalf) ? lower + 1n : lower;
}
