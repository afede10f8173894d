// Sums of products, as convolutions, average pools and matrix multiplies all take and finish them.

import { f32, saturate } from '@lanewise/numerics';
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
  /** `start` + Σ a·b, in order. */
  dot(start: number, a: Int32Array, b: Int32Array): number;
  /** The `dot` of each left row with each right row, by left row, from what `sums` holds. */
  accumulate(sums: Int32Array, left: Factor, right: Factor, depth: number): void;
  /** Turns sums of one channel into elements of `out`, in place. */
  finish(sums: Int32Array, channel: number): void;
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
function multiplyByLoops(sums: Int32Array, left: Factor, right: Factor, dot: Summation['dot']): void {
  for (let r = 0; r < right.rows; r++) {
    const rightRow = right.row(r);
    for (let l = 0; l < left.rows; l++) {
      const index = l * right.rows + r;
      sums[index] = dot(sums[index], left.row(l), rightRow);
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
  return {
    termsOf: () => (element) => element,
    terms: (_, elements) => elements,
    addEach(sums, terms) {
      for (let i = 0; i < sums.length; i++) sums[i] += terms[i];
    },
    dot: integerDot,
    accumulate(sums, left, right, depth) {
      if (unit.simd?.accepts(left, right, depth)) unit.simd.accumulate(sums, left, right, depth);
      else multiplyByLoops(sums, left, right, integerDot);
    },
    finish: integerFinisher(operation, out, finishing),
  };
}

const INT32_RANGE = { min: -(2 ** 31), max: 2 ** 31 - 1 };

function integerFinisher(operation: Operation, out: Tensor, finishing: Finishing): Summation['finish'] {
  const { relu, scaleColumns = 1 } = finishing;
  const { unit } = operation;
  const range = rangeOf(unit, out);
  if (!operation.flag('rq')) {
    const { min, max } = saturates(operation) ? range : INT32_RANGE;
    if (!relu && min <= INT32_RANGE.min) return () => {};
    const least = relu ? 0 : min;
    return (sums) => {
      for (let i = 0; i < sums.length; i++) sums[i] = saturate(sums[i], least, max);
    };
  }
  const rounding = unit.rounding();
  const scaleAt = scaleTable(operation.configured('quant'), scaleColumns, out);
  return (sums, channel) => {
    let scale = scaleAt(channel, 0);
    for (let i = 0; i < sums.length; i++) {
      if (scaleColumns > 1) scale = scaleAt(channel, i);
      const scaled = shiftedProduct(sums[i], scale.multiplier, 0, scale.shift, rounding);
      sums[i] = saturate((relu ? Math.max(scaled, 0) : scaled) + scale.zeroPoint, range.min, range.max);
    }
  };
}

function floatSummation({ unit }: Operation, out: Tensor, { relu }: Finishing): Summation {
  const result = new FloatResult(unit, out);
  const { environment } = result;
  const dot: Summation['dot'] = (start, a, b) => {
    let sum = start;
    for (let k = 0; k < a.length; k++) sum = f32.multiplyAdd(a[k], b[k], sum, environment);
    return sum;
  };
  return {
    termsOf: widener,
    terms: (source, elements) => elements.map(widener(source)),
    addEach(sums, terms) {
      for (let i = 0; i < sums.length; i++) sums[i] = f32.add(sums[i], terms[i], environment);
    },
    dot,
    accumulate: (sums, left, right) => multiplyByLoops(sums, left, right, dot),
    finish(sums) {
      for (let i = 0; i < sums.length; i++) {
        sums[i] = result.narrow(relu && f32.toNumber(sums[i]) < 0 ? f32.zero() : sums[i]);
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
    arithmetic.finish(sums.subarray(run * length, (run + 1) * length), run % out.shape[1]);
  }
  out.write(sums);
}
