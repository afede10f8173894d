import { countLeadingSignBits, saturateSigned, shiftRight } from '@lanewise/numerics';
import { clamp } from '@lanewise/numerics/internal';

export type NonlinearName = 'reciprocal' | 'sqrt' | 'rsqrt' | 'log2' | 'arctan';

/** An input, reduced to the range of a table. */
interface Reduced {
  /** What the table is searched for. */
  readonly x: number;
  readonly sign: number;
  /** The power of two that was taken out. */
  readonly exponent: number;
}

/** One function of the non-linear unit. Its result is `mantissa` over 2^`fractionBits`. */
export interface NonlinearFunction {
  readonly name: NonlinearName;
  /** The input is `a` over 2^`n`. */
  reduce(a: number, n: number): Reduced;
  fractionBits(input: Reduced): number;
  mantissa(fitted: number, input: Reduced): number;
}

/** vnlcr has the function below this bit. From it up, it counts groups of segments, less one. */
export const SEGMENTS_SHIFT = 16;
export const SEGMENTS_IN_GROUP = 4;

const LOG_FRACTION_BITS = 26;
const QUARTER_PI_Q30 = 843_314_857;

const magnitude = (value: number): number => saturateSigned(Math.abs(value), 32);

/** A positive input becomes a Q31 number in [1/2, 1). */
function normalise(a: number, n: number): Reduced {
  const shift = a === 0 ? 0 : countLeadingSignBits(clamp(Math.abs(a), 0, 2 ** 31 - 1), 32);
  return { x: a << shift, sign: 1, exponent: 31 - shift - n };
}

function withEvenExponent(a: number, n: number): Reduced {
  const { x, sign, exponent } = normalise(a, n);
  const odd = exponent & 1;
  return { x: x >> odd, sign, exponent: exponent + odd };
}

function withoutSign({ x, exponent }: Omit<Reduced, 'sign'>): Reduced {
  return { x: magnitude(x), sign: Math.sign(x), exponent };
}

/** A result that is the fitted value, read as Q31, times a power of two. */
function scaledBy(power: (exponent: number) => number): Pick<NonlinearFunction, 'fractionBits' | 'mantissa'> {
  return {
    fractionBits: ({ exponent }) => 31 - Math.max(power(exponent), 0),
    mantissa: (fitted, { sign, exponent }) =>
      saturateSigned(sign * fitted, 32) >> Math.max(-power(exponent), 0),
  };
}

/** In the order of their numbers in vnlcr. */
export const FUNCTIONS: readonly NonlinearFunction[] = [
  {
    name: 'reciprocal',
    reduce: (a, n) => withoutSign(normalise(a, n)),
    ...scaledBy((exponent) => 1 - exponent),
  },
  { name: 'sqrt', reduce: withEvenExponent, ...scaledBy((exponent) => exponent >> 1) },
  { name: 'rsqrt', reduce: withEvenExponent, ...scaledBy((exponent) => 1 - (exponent >> 1)) },
  {
    name: 'log2',
    reduce: normalise,
    fractionBits: () => LOG_FRACTION_BITS,
    mantissa: (fitted, { exponent }) =>
      (clamp(fitted, 1 - 2 ** 31, 0) >> (31 - LOG_FRACTION_BITS)) + (exponent << LOG_FRACTION_BITS),
  },
  {
    name: 'arctan',
    reduce: (a) => withoutSign({ x: a, exponent: 0 }),
    fractionBits: () => 28,
    mantissa: (fitted, { sign }) => shiftRight(sign * fitted + QUARTER_PI_Q30, 2, 'half-up'),
  },
];
