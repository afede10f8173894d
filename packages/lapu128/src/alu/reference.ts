import {
  type Complex,
  createFixedEnvironment,
  defineComplexFormat,
  type FixedEnvironment,
  q32_32,
} from '@lanewise/numerics';
import { type Alu, type NarrowingOperation, ONE } from '../datapath.ts';
import type { Profile } from '../profile.ts';
import { rootThroughDoubles } from './double-root.ts';

export type Value = Complex<bigint>;

export const ZERO: Value = { re: 0n, im: 0n };

const complex = defineComplexFormat(q32_32);
// LAPU-128 has no flags, so nothing reads those that these gather.
const SATURATE = createFixedEnvironment('toward-zero', 'saturate');
const WRAP = createFixedEnvironment('toward-zero', 'wrap');

const real = (re: bigint): Value => ({ re, im: 0n });
const plus = (x: bigint, y: bigint): bigint => q32_32.add(x, y, SATURATE);
const minus = (x: bigint, y: bigint): bigint => q32_32.subtract(x, y, SATURATE);
const times = (x: bigint, y: bigint): bigint => q32_32.multiply(x, y, SATURATE);

type Arithmetic = Alu<Value, Value[]>;

export function referenceAlu({ arithmetic }: Profile): Arithmetic {
  return arithmetic === 'exact' ? exactAlu() : stepwiseAlu();
}

/** The manual's arithmetic: compute exactly, then truncate and saturate once. */
function exactAlu(): Arithmetic {
  const magnitude = (a: Value): Value => real(complex.magnitude(a, SATURATE));
  const sum = (lanes: Value[]): Value => {
    const total = (part: 're' | 'im'): bigint => lanes.reduce((sum, lane) => sum + lane[part], 0n);
    const narrow = (raw: bigint): bigint => q32_32.fromInteger(raw, SATURATE, q32_32.fractionBits);
    return { re: narrow(total('re')), im: narrow(total('im')) };
  };
  return {
    ...sharedOperations(WRAP, (a) => complex.exactMagnitudeSquared(a)),
    multiply: (a, b) => complex.multiply(a, b, SATURATE),
    multiplyAdd: (a, b, addend) => complex.multiplyAdd(a, b, addend, SATURATE),
    divide: (a, b) => (b.re === 0n && b.im === 0n ? ZERO : complex.divide(a, b, SATURATE)),
    squareRoot: (a) => complex.squareRoot(a, SATURATE),
    magnitude,
    dot: (a, b) => complex.dot(a, b, SATURATE),
    dotConjugate: (a, b) => complex.dotConjugate(b, a, SATURATE),
    sum,
    sumOfMagnitudes: (a) => sum(a.map(magnitude)),
  };
}

/** The emulator's arithmetic: truncate and saturate every real product, and saturate every sum. */
function stepwiseAlu(): Arithmetic {
  const shared = sharedOperations(SATURATE, (a) => complex.magnitudeSquared(a, SATURATE));
  const multiply = (a: Value, b: Value): Value => ({
    re: minus(times(a.re, b.re), times(a.im, b.im)),
    im: plus(times(a.re, b.im), times(a.im, b.re)),
  });
  const magnitude = (a: Value): Value => real(q32_32.squareRoot(shared.magnitudeSquared(a).re, SATURATE));
  const sum = (lanes: Value[]): Value => lanes.reduce(shared.add, ZERO);
  const dot = (a: Value[], b: Value[]): Value => sum(a.map((lane, index) => multiply(lane, b[index])));
  return {
    ...shared,
    multiply,
    multiplyAdd: (a, b, addend) => shared.add(addend, multiply(a, b)),
    divide(a, b) {
      const divisor = plus(times(b.re, b.re), times(b.im, b.im));
      if (divisor === 0n) return ZERO;
      // This one conjugate is not clamped.
      const { re, im } = multiply(a, { re: b.re, im: -b.im });
      return { re: q32_32.divide(re, divisor, SATURATE), im: q32_32.divide(im, divisor, SATURATE) };
    },
    squareRoot(a) {
      const [re, im] = rootThroughDoubles(a).map((part) => q32_32.fromNumber(part, SATURATE));
      return { re, im };
    },
    magnitude,
    dot,
    dotConjugate: (a, b) => dot(a.map(shared.conjugate), b),
    sum,
    sumOfMagnitudes: (a) => sum(a.map(magnitude)),
  };
}

/** `scalarRule` says whether negation and scalar sums wrap, and `sizeOf` is what orders magnitudes. */
function sharedOperations(
  scalarRule: FixedEnvironment,
  sizeOf: (a: Value) => bigint,
): Omit<Arithmetic, NarrowingOperation> {
  return {
    constant: (value) => value,
    realPart: (a) => real(a.re),
    imaginaryPart: (a) => real(a.im),
    negate: (a) => complex.negate(a, scalarRule),
    conjugate: (a) => complex.conjugate(a, scalarRule),
    addScalars: (a, b) => complex.add(a, b, scalarRule),
    subtractScalars: (a, b) => complex.subtract(a, b, scalarRule),
    add: (a, b) => complex.add(a, b, SATURATE),
    subtract: (a, b) => complex.subtract(a, b, SATURATE),
    scale: (a, factor) => complex.scale(a, factor.re, SATURATE),
    magnitudeSquared: (a) => real(complex.magnitudeSquared(a, SATURATE)),
    larger: (a, b) => (sizeOf(b) > sizeOf(a) ? b : a),
    smaller: (a, b) => (sizeOf(b) < sizeOf(a) ? b : a),
    isLess: (a, b) => real(a.re < b.re ? ONE : 0n),
    isAtMost: (a, b) => real(a.re <= b.re ? ONE : 0n),
    indexOfLargest(a) {
      const sizes = a.map(sizeOf);
      const index = sizes.reduce((best, size, lane) => (size > sizes[best] ? lane : best), 0);
      return real(BigInt(index) * ONE);
    },
  };
}
