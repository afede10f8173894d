import { bitLengthBig, shiftRightBig } from '@lanewise/numerics';
import { clamp } from '@lanewise/numerics/internal';

/** Both ends are included. */
export interface Interval {
  readonly min: bigint;
  readonly max: bigint;
}

const TRUE = -1n;

/** What each operator does to one lane. Values are unbounded, so nothing overflows. */
export const OPERATORS = {
  add: (a: bigint, b: bigint): bigint => a + b,
  subtract: (a: bigint, b: bigint): bigint => a - b,
  multiply: (a: bigint, b: bigint): bigint => a * b,
  min: (a: bigint, b: bigint): bigint => (a < b ? a : b),
  max: (a: bigint, b: bigint): bigint => (a > b ? a : b),
  and: (a: bigint, b: bigint): bigint => a & b,
  or: (a: bigint, b: bigint): bigint => a | b,
  xor: (a: bigint, b: bigint): bigint => a ^ b,
  less: (a: bigint, b: bigint): bigint => (a < b ? TRUE : 0n),
  equal: (a: bigint, b: bigint): bigint => (a === b ? TRUE : 0n),
  shiftLeft: (a: bigint, count: bigint): bigint => a << count,
  shiftRight: (a: bigint, count: bigint): bigint => shiftRightBig(a, Number(count), 'floor'),
  roundRight: (a: bigint, count: bigint): bigint => shiftRightBig(a, Number(count), 'half-up'),
  clamp: (a: bigint, min: bigint, max: bigint): bigint => clamp(a, min, max),
  select: (mask: bigint, a: bigint, b: bigint): bigint => (mask === TRUE ? a : b),
};

export type Operator = keyof typeof OPERATORS;

export function spanOf(values: readonly bigint[]): Interval {
  return { min: values.reduce(OPERATORS.min), max: values.reduce(OPERATORS.max) };
}

export function unionOf(intervals: readonly Interval[]): Interval {
  return spanOf(intervals.flatMap(({ min, max }) => [min, max]));
}

export function intervalOfType({ bits, signed }: { bits: number; signed: boolean }): Interval {
  const size = 1n << BigInt(bits);
  return signed ? { min: -size / 2n, max: size / 2n - 1n } : { min: 0n, max: size - 1n };
}

/** An interval that holds every result of `operator`, given those of its arguments. */
export function intervalOf(operator: Operator, [a, b, c]: readonly Interval[]): Interval {
  switch (operator) {
    case 'less':
    case 'equal':
      return { min: TRUE, max: 0n };
    case 'select':
      return unionOf([b, c]);
    case 'clamp':
      return { min: clamp(a.min, b.min, c.min), max: clamp(a.max, b.max, c.max) };
    case 'and':
    case 'or':
    case 'xor':
      return bitwiseInterval(operator, a, b);
    default: {
      // These are monotonic in each argument, so the extremes lie at the corners.
      const apply = OPERATORS[operator];
      return spanOf([apply(a.min, b.min), apply(a.min, b.max), apply(a.max, b.min), apply(a.max, b.max)]);
    }
  }
}

function bitwiseInterval(operator: Operator, a: Interval, b: Interval): Interval {
  const masks = [a, b].filter(({ min }) => min >= 0n).map(({ max }) => max);
  if (operator === 'and' && masks.length > 0) return { min: 0n, max: spanOf(masks).min };
  const { min, max } = unionOf([a, b]);
  const size = 1n << BigInt(bitLengthBig(OPERATORS.max(max, ~min)));
  return { min: min < 0n ? -size : 0n, max: size - 1n };
}
