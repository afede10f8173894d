import type { Complex } from '@lanewise/numerics';
import type { Line } from './state.ts';

/**
 * A profile's arithmetic, on complex values `Z` and vectors `V`. The reference engine's values are
 * numbers, and the translator's are WebAssembly that computes them. Results saturate unless noted,
 * and a real result has an imaginary part of 0.
 */
export interface Alu<Z, V> {
  constant(value: Complex<bigint>): Z;
  realPart(a: Z): Z;
  imaginaryPart(a: Z): Z;
  /** These four wrap where the arithmetic is `exact`. */
  negate(a: Z): Z;
  conjugate(a: Z): Z;
  addScalars(a: Z, b: Z): Z;
  subtractScalars(a: Z, b: Z): Z;

  add(a: Z, b: Z): Z;
  subtract(a: Z, b: Z): Z;
  multiply(a: Z, b: Z): Z;
  multiplyAdd(a: Z, b: Z, addend: Z): Z;
  /** `a` times the real part of `factor`. */
  scale(a: Z, factor: Z): Z;
  /** 0 when the divisor is. */
  divide(a: Z, b: Z): Z;
  squareRoot(a: Z): Z;
  magnitude(a: Z): Z;
  magnitudeSquared(a: Z): Z;

  /** By magnitude. A tie gives `a`. */
  larger(a: Z, b: Z): Z;
  smaller(a: Z, b: Z): Z;
  /** 1 or 0, from the real parts. */
  isLess(a: Z, b: Z): Z;
  isAtMost(a: Z, b: Z): Z;

  dot(a: V, b: V): Z;
  /** It is `a` that is conjugated. */
  dotConjugate(a: V, b: V): Z;
  sum(a: V): Z;
  sumOfMagnitudes(a: V): Z;
  /** The first lane with the largest magnitude. */
  indexOfLargest(a: V): Z;
}

/** The operations that each kind of arithmetic narrows in its own way. */
export type NarrowingOperation =
  | 'multiply'
  | 'multiplyAdd'
  | 'divide'
  | 'squareRoot'
  | 'magnitude'
  | 'dot'
  | 'dotConjugate'
  | 'sum'
  | 'sumOfMagnitudes';

/** What an instruction can do. Both engines provide it, so an instruction is written once. */
export interface Datapath<Z, V> {
  readonly alu: Alu<Z, V>;
  readonly vlen: number;
  s(n: number): Z;
  v(n: number): V;
  setS(d: number, value: Z): void;
  /** Sets each lane of `d` from the same lane of the `sources` registers. */
  setLanes(d: number, sources: readonly number[], compute: (...lanes: Z[]) => Z): void;
  /** Lanes past the line's end become 0, and elements past the last lane are dropped. */
  loadVector(d: number, line: Line): void;
  /** Elements past the last lane become 0. */
  storeVector(n: number, line: Line): void;
  /** These take a line of one element. */
  loadScalar(d: number, line: Line): void;
  storeScalar(n: number, line: Line): void;
  /** Goes `offset` instructions on from this one, if the profile takes `predicate` to be true. */
  jumpWhen(predicate: Z, offset: number): void;
}

/** Raw Q32.32. */
export const ONE = 1n << 32n;
