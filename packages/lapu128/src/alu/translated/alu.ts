// The arithmetic of ../reference.ts as WebAssembly, operation for operation.

import type { Translation } from '@lanewise/toolkit/isa';
import { type I32, type I64, i64, select } from '@lanewise/toolkit/wasm';
import { type Alu, type NarrowingOperation, ONE } from '../../datapath.ts';
import type { Profile } from '../../profile.ts';
import { ELEMENT_BYTES } from '../../state.ts';
import {
  bySize,
  ComplexSum,
  eachLane,
  type Pair,
  runningSum,
  squaredMagnitude,
  type Vector,
} from './pair.ts';
import { type Estimated, estimated, quotient, root, scaledUp, twoProducts } from './refine.ts';
import { ProductSum, saturatingAdd, saturatingMultiply, saturatingSubtract } from './saturating.ts';
import { smallProduct, smallSum } from './small.ts';
import { type Wide, wideIsGreater, widen } from './wide.ts';

type Arithmetic = Alu<Pair, Vector>;
type PartRule = (t: Translation, a: I64, b: I64) => I64;

/** How negation and scalar sums overflow, and what orders magnitudes. */
interface Rules {
  readonly add: PartRule;
  readonly subtract: PartRule;
  sizeOf(a: Pair): Wide;
}

const wrappingAdd: PartRule = (t, a, b) => t.let(i64.add(a, b));
const wrappingSubtract: PartRule = (t, a, b) => t.let(i64.sub(a, b));
const real = (re: I64): Pair => ({ re, im: i64.const(0) });

export function translatedAlu(t: Translation, { arithmetic }: Profile, vlen: number): Arithmetic {
  return arithmetic === 'exact' ? exactAlu(t, vlen) : stepwiseAlu(t, vlen);
}

function exactAlu(t: Translation, vlen: number): Arithmetic {
  const norm = (a: Pair): Estimated => twoProducts(t, [a.re, a.re], 'add', [a.im, a.im]);
  const magnitude = (a: Pair): Pair => real(root(t, norm(a)));
  const multiplyAdd = (a: Pair, b: Pair, addend?: Pair): Pair =>
    bySize(t, [a, b], addend, {
      small: () => ({
        re: smallSum(t, [a.re, b.re], 'sub', [a.im, b.im], addend?.re),
        im: smallSum(t, [a.re, b.im], 'add', [a.im, b.re], addend?.im),
      }),
      any() {
        const sum = new ComplexSum(t).addProduct(a, b);
        return (addend ? sum.addValue(addend) : sum).narrow();
      },
    });
  const sumOverLanes = (addLane: (sum: ComplexSum, at: I32) => void): Pair => {
    const sum = new ComplexSum(t, 2 * vlen);
    eachLane(t, vlen, (at) => addLane(sum, at));
    return sum.narrow();
  };
  return {
    ...sharedOperations(t, vlen, {
      add: wrappingAdd,
      subtract: wrappingSubtract,
      sizeOf: (a) => norm(a).bits,
    }),
    multiply: multiplyAdd,
    multiplyAdd,
    divide(a, b) {
      const divisor = norm(b);
      return {
        re: quotient(t, scaledUp(t, twoProducts(t, [a.re, b.re], 'add', [a.im, b.im])), divisor),
        im: quotient(t, scaledUp(t, twoProducts(t, [a.im, b.re], 'sub', [a.re, b.im])), divisor),
      };
    },
    squareRoot: (a) => leaveToReference(t, a),
    magnitude,
    dot: (a, b) => sumOverLanes((sum, at) => sum.addProduct(a(at), b(at))),
    dotConjugate: (a, b) => sumOverLanes((sum, at) => sum.addConjugateProduct(a(at), b(at))),
    sum: (a) => sumOverLanes((sum, at) => sum.addValue(a(at))),
    // No term is negative, so saturating as it goes gives what saturating at the end would.
    sumOfMagnitudes: (a) => runningSum(t, vlen, (at) => magnitude(a(at))),
  };
}

function stepwiseAlu(t: Translation, vlen: number): Arithmetic {
  const sizeOf = (a: Pair): Wide => widen(t, squaredMagnitude(t, a));
  const shared = sharedOperations(t, vlen, { add: saturatingAdd, subtract: saturatingSubtract, sizeOf });
  const plus = (x: I64, y: I64): I64 => saturatingAdd(t, x, y);
  const minus = (x: I64, y: I64): I64 => saturatingSubtract(t, x, y);
  const times = (x: I64, y: I64): I64 => saturatingMultiply(t, x, y);
  const timesNegated = (x: I64, y: I64): I64 => new ProductSum(t).subtract(x, y).narrow();
  const multiply = (a: Pair, b: Pair, addend?: Pair): Pair =>
    bySize(t, [a, b], addend, {
      small() {
        const re = i64.sub(smallProduct(t, [a.re, b.re]), smallProduct(t, [a.im, b.im]));
        const im = i64.add(smallProduct(t, [a.re, b.im]), smallProduct(t, [a.im, b.re]));
        return addend ? { re: i64.add(re, addend.re), im: i64.add(im, addend.im) } : { re, im };
      },
      any() {
        const re = minus(times(a.re, b.re), times(a.im, b.im));
        const im = plus(times(a.re, b.im), times(a.im, b.re));
        return addend ? shared.add(addend, { re, im }) : { re, im };
      },
    });
  const magnitude = (a: Pair): Pair => real(root(t, scaledUp(t, estimated(t, squaredMagnitude(t, a)))));
  return {
    ...shared,
    multiply,
    multiplyAdd: multiply,
    divide(a, b) {
      const divisor = estimated(t, plus(times(b.re, b.re), times(b.im, b.im)));
      const over = (dividend: I64): I64 => quotient(t, scaledUp(t, estimated(t, dividend)), divisor);
      return {
        re: over(minus(times(a.re, b.re), timesNegated(a.im, b.im))),
        im: over(plus(timesNegated(a.re, b.im), times(a.im, b.re))),
      };
    },
    squareRoot: (a) => leaveToReference(t, a),
    magnitude,
    dot: (a, b) => runningSum(t, vlen, (at) => multiply(a(at), b(at))),
    dotConjugate: (a, b) => runningSum(t, vlen, (at) => multiply(shared.conjugate(a(at)), b(at))),
    sum: (a) => runningSum(t, vlen, a),
    sumOfMagnitudes: (a) => runningSum(t, vlen, (at) => magnitude(a(at))),
  };
}

function sharedOperations(t: Translation, vlen: number, rules: Rules): Omit<Arithmetic, NarrowingOperation> {
  const { sizeOf } = rules;
  const onParts = (rule: PartRule, a: Pair, b: Pair): Pair => ({
    re: rule(t, a.re, b.re),
    im: rule(t, a.im, b.im),
  });
  const negated = (part: I64): I64 => rules.subtract(t, i64.const(0), part);
  const flag = (condition: I32): Pair => real(t.let(select(condition, i64.const(ONE), i64.const(0))));
  const pick = (condition: I32, a: Pair, b: Pair): Pair => ({
    re: t.let(select(condition, a.re, b.re)),
    im: t.let(select(condition, a.im, b.im)),
  });
  return {
    constant: ({ re, im }) => ({ re: i64.const(re), im: i64.const(im) }),
    realPart: (a) => real(a.re),
    imaginaryPart: (a) => real(a.im),
    negate: (a) => ({ re: negated(a.re), im: negated(a.im) }),
    conjugate: (a) => ({ re: a.re, im: negated(a.im) }),
    addScalars: (a, b) => onParts(rules.add, a, b),
    subtractScalars: (a, b) => onParts(rules.subtract, a, b),
    add: (a, b) => onParts(saturatingAdd, a, b),
    subtract: (a, b) => onParts(saturatingSubtract, a, b),
    scale: (a, { re }) => onParts(saturatingMultiply, a, { re, im: re }),
    magnitudeSquared: (a) => real(squaredMagnitude(t, a)),
    larger: (a, b) => pick(wideIsGreater(sizeOf(b), sizeOf(a)), b, a),
    smaller: (a, b) => pick(wideIsGreater(sizeOf(a), sizeOf(b)), b, a),
    isLess: (a, b) => flag(i64.ltS(a.re, b.re)),
    isAtMost: (a, b) => flag(i64.leS(a.re, b.re)),
    indexOfLargest(a) {
      const largest = { low: t.let(i64.const(0)), high: t.let(i64.const(0)) };
      const index = t.let(i64.const(0));
      eachLane(t, vlen, (at) => {
        const size = sizeOf(a(at));
        t.when(wideIsGreater(size, largest), () => {
          t.set(largest.low, size.low);
          t.set(largest.high, size.high);
          t.set(index, i64.mul(i64.extendU(at), ONE / BigInt(ELEMENT_BYTES)));
        });
      });
      return real(index);
    },
  };
}

/** A complex root needs 190 bits, and programs take few of them. The value that this gives is never used. */
function leaveToReference(t: Translation, a: Pair): Pair {
  t.decline();
  return a;
}
