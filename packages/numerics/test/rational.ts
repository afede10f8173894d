// Exact rationals and the plain definitions of rounding and overflow. It shares no code with src/.

import fc from 'fast-check';
import type { FixedEnvironment, IntegerType, Rounding } from '../src/index.ts';

export interface Rational {
  readonly n: bigint;
  readonly d: bigint;
}

export const ratio = (n: bigint | number, d = 1n): Rational =>
  d < 0n ? { n: -BigInt(n), d: -d } : { n: BigInt(n), d };
export const plus = (a: Rational, b: Rational) => ratio(a.n * b.d + b.n * a.d, a.d * b.d);
export const negated = (a: Rational) => ratio(-a.n, a.d);
export const minus = (a: Rational, b: Rational) => plus(a, negated(b));
export const times = (a: Rational, b: Rational) => ratio(a.n * b.n, a.d * b.d);
export const over = (a: Rational, b: Rational) => ratio(a.n * b.d, a.d * b.n);
export const magnitude = (a: Rational) => (a.n < 0n ? negated(a) : a);
export const less = (a: Rational, b: Rational) => a.n * b.d < b.n * a.d;
export const equal = (a: Rational, b: Rational) => a.n * b.d === b.n * a.d;
export const twoTo = (power: number) =>
  power < 0 ? ratio(1n, 1n << BigInt(-power)) : ratio(1n << BigInt(power));

/** floor(log2 |a|) */
export function log2(a: Rational) {
  const guess = magnitude(a).n.toString(2).length - a.d.toString(2).length;
  return less(magnitude(a), twoTo(guess)) ? guess - 1 : guess;
}

/** The root if it has at most `precision` bits; otherwise a longer value between the same neighbours. */
export function root(a: Rational, precision = 80): Rational {
  if (a.n === 0n) return a;
  const unit = twoTo(Math.floor(log2(a) / 2) - precision);
  const target = over(a, times(unit, unit));
  const whole = target.n / target.d;
  let units = 0n;
  for (let bit = 1n << BigInt(precision); bit > 0n; bit >>= 1n) {
    if ((units + bit) ** 2n <= whole) units += bit;
  }
  return times(equal(ratio(units ** 2n), target) ? ratio(units) : ratio(2n * units + 1n, 2n), unit);
}

export function round(a: Rational, rounding: Rounding): bigint {
  const inward = a.n / a.d;
  if (inward * a.d === a.n) return inward;
  const outward = a.n < 0n ? inward - 1n : inward + 1n;
  const [down, up] = a.n < 0n ? [outward, inward] : [inward, outward];
  const [even, odd] = inward % 2n === 0n ? [inward, outward] : [outward, inward];
  const midpoint = ratio(down + up, 2n);
  const nearest = (onTie: bigint) => (equal(a, midpoint) ? onTie : less(a, midpoint) ? down : up);
  return {
    'half-even': nearest(even),
    'half-away': nearest(outward),
    'half-up': nearest(up),
    'half-down': nearest(down),
    floor: down,
    ceiling: up,
    'toward-zero': inward,
    odd,
  }[rounding];
}

function rangeOf({ bits, signed }: IntegerType) {
  const count = 2n ** BigInt(bits);
  const min = signed ? -count / 2n : 0n;
  return { min, max: min + count - 1n, count };
}

export function wrapped(value: bigint, type: IntegerType) {
  const { min, count } = rangeOf(type);
  return min + ((((value - min) % count) + count) % count);
}

export function clamped(value: bigint, type: IntegerType) {
  const { min, max } = rangeOf(type);
  return value < min ? min : value > max ? max : value;
}

/** Rounds, then saturates or wraps, setting the flags of `env`. */
export function narrowed(value: Rational, type: IntegerType, env: FixedEnvironment) {
  const integer = round(value, env.rounding);
  const result = env.overflow === 'wrap' ? wrapped(integer, type) : clamped(integer, type);
  if (result !== integer) env[env.overflow === 'wrap' ? 'wrapped' : 'saturated'] = true;
  return result;
}

const ROUNDINGS = [
  'half-even',
  'half-away',
  'half-up',
  'half-down',
  'floor',
  'ceiling',
  'toward-zero',
  'odd',
] as const;

export const anyRounding = fc.constantFrom(...ROUNDINGS);

export const anyFixedEnvironment = fc
  .tuple(anyRounding, fc.constantFrom('saturate', 'wrap'))
  .map(
    ([rounding, overflow]): FixedEnvironment => ({ rounding, overflow, saturated: false, wrapped: false }),
  );

/** Integers of a type, rich in the runs of ones and zeros that make ties, carries and limits. */
export function anyInteger(type: IntegerType) {
  const { min, max } = rangeOf(type);
  const power = fc.nat(type.bits).map((bits) => 1n << BigInt(bits));
  const term = fc.tuple(power, fc.constantFrom(-1n, 0n, 1n)).map(([value, sign]) => value * sign);
  return fc.oneof(
    fc.noBias(fc.bigInt(min, max)),
    fc.constantFrom(min, max, 0n),
    fc.tuple(term, term).map(([a, b]) => wrapped(a + b, type)),
    fc.tuple(term, term, term).map(([a, b, c]) => wrapped(a + b + c, type)),
    fc.tuple(fc.bigInt(min, max), power).map(([value, divisor]) => value / divisor),
  );
}

/** Runs a seeded property. LANEWISE_SOAK=100 runs a hundred times as many cases. */
export function check<Values extends unknown[]>(
  runs: number,
  inputs: { [Index in keyof Values]: fc.Arbitrary<Values[Index]> },
  body: (...values: Values) => void,
) {
  const numRuns = runs * Number(process.env.LANEWISE_SOAK ?? 1);
  const property = fc.property(fc.tuple<Values>(...inputs), (values) => void body(...values));
  fc.assert(property, { seed: 754, numRuns, includeErrorInReport: true });
}
