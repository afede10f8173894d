// Sums of products, as convolutions, average pools and matrix multiplies all take and finish them.

import { dotProductBig, f32, i32, saturate } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { FloatResult, widener } from './floats.ts';
import { rangeOf, saturates, scaleTable, shiftedProduct } from './integers.ts';
import type { Factor } from './kernel.ts';
import type { Operation } from './operation.ts';
import type { Source } from './sources.ts';
import type { Tensor } from './tensor.ts';

export type Kind = 'integer' | 'float';

/** The arithmetic of one instruction's sums. Terms and sums are int32, or binary32 patterns. */
export interface Summation {
  /** Turns the elements of a source into terms. */
  termsOf(source: Source): (element: number) => number;
  /** The same for a whole array, which it may reuse. */
  terms(source: Source, elements: Int32Array): Int32Array;
  /** Adds each term to the sum at its index. */
  addEach(sums: Int32Array, terms: Int32Array): void;
  /** `start` + Σ a·b, in order, for the element of `out` at a dense index. */
  dot(start: number, a: Int32Array, b: Int32Array, index: number): number;
  /** The `dot` of each left row with each right row, by left row, from what `sums` holds. They start at index `first`. */
  accumulate(sums: Int32Array, left: Factor, right: Factor, depth: number, first: number): void;
  /** Turns sums of one channel into elements of `out`, in place. They start at index `first`. */
  finish(sums: Int32Array, channel: number, first: number): void;
  /** Tells the numerics report the exact value of a sum that is about to be cut to 32 bits. */
  observeExact?(index: number, exact: bigint): void;
}

export interface Finishing {
  readonly relu: boolean;
  /** How many scales each channel of the `cfg.quant` table has: one, or one for each of its sums. */
  readonly scaleColumns?: number;
}

export function summation(kind: Kind, operation: Operation, out: Tensor, finishing: Finishing): Summation {
  return (kind === 'integer' ? integerSummation : floatSummation)(operation, out, finishing);
}

/** A factor whose rows follow one another in an array. */
export function denseFactor(terms: Int32Array, depth: number, fitsInt16: boolean): Factor {
  return {
    rows: terms.length / depth,
    fitsInt16,
    row: (index) => terms.subarray(index * depth, (index + 1) * depth),
  };
}

export function typeFitsInt16({ type }: Tensor): boolean {
  return type.bits <= (type.signed ? 16 : 15);
}

export function valuesFitInt16(terms: Int32Array): boolean {
  let strayBits = 0;
  for (let i = 0; i < terms.length; i++) strayBits |= (terms[i] + 0x8000) >>> 16;
  return strayBits === 0;
}

/** The reference for every product. The right rows are outermost because a convolution builds each one. */
function multiplyByLoops(
  sums: Int32Array,
  left: Factor,
  right: Factor,
  first: number,
  dot: Summation['dot'],
): void {
  for (let r = 0; r < right.rows; r++) {
    const rightRow = right.row(r);
    for (let l = 0; l < left.rows; l++) {
      const index = l * right.rows + r;
      sums[index] = dot(sums[index], left.row(l), rightRow, first + index);
    }
  }
}

function integerDot(start: number, a: Int32Array, b: Int32Array): number {
  let sum = start;
  for (let k = 0; k < a.length; k++) sum = (sum + Math.imul(a[k], b[k])) | 0;
  return sum;
}

function integerSummation(operation: Operation, out: Tensor, finishing: Finishing): Summation {
  const { unit } = operation;
  const finish = integerFinisher(operation, out, finishing);
  // What wrapping has taken from each sum. A later step may give it back, so only the end counts.
  const lost = new Map<number, bigint>();
  const observeExact = (index: number, exact: bigint): void => {
    const excess = exact - BigInt.asIntN(32, exact);
    if (excess !== 0n) lost.set(index, (lost.get(index) ?? 0n) + excess);
  };
  const observedDot: Summation['dot'] = (start, a, b, index) => {
    observeExact(index, BigInt(start) + dotProductBig(a, b.subarray(0, a.length)));
    return integerDot(start, a, b);
  };
  const observedFinish: Summation['finish'] = (sums, channel, first) => {
    for (let i = 0; i < sums.length; i++) {
      const exact = BigInt(sums[i]) + (lost.get(first + i) ?? 0n);
      observer.active?.sum(exact, i32);
      observer.active?.lane(first + i, out.type.bits, [exact]);
    }
    finish(sums, channel, first);
  };
  const dot = observer.active ? observedDot : integerDot;
  const simd = observer.active ? undefined : unit.simd;
  return {
    observeExact,
    termsOf: () => (element) => element,
    terms: (_, elements) => elements,
    addEach(sums, terms) {
      for (let i = 0; i < sums.length; i++) {
        if (observer.active) observeExact(i, BigInt(sums[i] + terms[i]));
        sums[i] += terms[i];
      }
    },
    dot,
    accumulate(sums, left, right, depth, first) {
      if (simd?.accepts(left, right, depth)) simd.accumulate(sums, left, right, depth);
      else multiplyByLoops(sums, left, right, first, dot);
    },
    finish: observer.active ? observedFinish : finish,
  };
}

const INT32_RANGE = { min: -(2 ** 31), max: 2 ** 31 - 1 };

function integerFinisher(operation: Operation, out: Tensor, finishing: Finishing): Summation['finish'] {
  const { relu, scaleColumns = 1 } = finishing;
  const { unit } = operation;
  const range = rangeOf(unit, out);
  const { bits } = out.type;
  if (!operation.flag('rq')) {
    const { min, max } = saturates(operation) ? range : INT32_RANGE;
    if (!relu && min <= INT32_RANGE.min && !observer.active) return () => {};
    return (sums, _, first) => {
      for (let i = 0; i < sums.length; i++) {
        const sum = sums[i];
        sums[i] = saturate(relu ? Math.max(sum, 0) : sum, min, max);
        if (bits < 32) observer.active?.sum(sums[i], out.type);
        observer.active?.lane(first + i, bits, [sum]);
      }
    };
  }
  const rounding = unit.rounding();
  const scaleAt = scaleTable(operation.configured('quant'), scaleColumns, out);
  return (sums, channel, first) => {
    let scale = scaleAt(channel, 0);
    for (let i = 0; i < sums.length; i++) {
      if (scaleColumns > 1) scale = scaleAt(channel, i);
      const sum = sums[i];
      const scaled = shiftedProduct(sum, scale.multiplier, 0, scale.shift, rounding);
      sums[i] = saturate((relu ? Math.max(scaled, 0) : scaled) + scale.zeroPoint, range.min, range.max);
      observer.active?.lane(first + i, bits, [sum, scale.multiplier, scale.shift, scale.zeroPoint]);
    }
  };
}

function floatSummation({ unit }: Operation, out: Tensor, { relu }: Finishing): Summation {
  const result = new FloatResult(unit, out);
  const { environment } = result;
  const { bits } = out.type;
  const termsOf: Summation['termsOf'] = (source) => {
    const widen = widener(source);
    return (element) => {
      const term = widen(element);
      // A signalling NaN among the sources belongs to no one element of the result.
      observer.active?.lane(undefined, undefined);
      return term;
    };
  };
  const dot: Summation['dot'] = (start, a, b, index) => {
    let sum = start;
    for (let k = 0; k < a.length; k++) sum = f32.multiplyAdd(a[k], b[k], sum, environment);
    observer.active?.lane(index, bits);
    return sum;
  };
  return {
    termsOf,
    terms: (source, elements) => elements.map(termsOf(source)),
    addEach(sums, terms) {
      for (let i = 0; i < sums.length; i++) {
        sums[i] = f32.add(sums[i], terms[i], environment);
        observer.active?.lane(i, bits);
      }
    },
    dot,
    accumulate: (sums, left, right, _, first) => multiplyByLoops(sums, left, right, first, dot),
    finish(sums, _, first) {
      for (let i = 0; i < sums.length; i++) {
        sums[i] = result.narrow(relu && f32.toNumber(sums[i]) < 0 ? f32.zero() : sums[i]);
        observer.active?.lane(first + i, bits);
      }
    },
  };
}

/** Traps if an instruction has too many products, before anything is allocated for them. */
export function limitProducts({ unit }: Operation, kind: Kind, out: Tensor, depth: number): void {
  unit.limit(kind === 'integer' ? 'integer products' : 'steps', out.count() * depth, out);
}

/** Adds the old contents of `out` to sums of its shape. */
export function addOld(sums: Int32Array, out: Tensor, arithmetic: Summation): void {
  arithmetic.addEach(sums, arithmetic.terms(out, out.read()));
}

/** Finishes sums of the shape of `out`, and writes them to it. */
export function writeSums(sums: Int32Array, out: Tensor, arithmetic: Summation): void {
  const length = out.shape[2] * out.shape[3];
  for (let run = 0; run * length < sums.length; run++) {
    arithmetic.finish(sums.subarray(run * length, (run + 1) * length), run % out.shape[1], run * length);
  }
  out.write(sums);
}
