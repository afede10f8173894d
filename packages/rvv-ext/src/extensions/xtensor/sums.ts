// Sums of products, as convolutions, average pools and matrix multiplies all take and finish them.

import { f32 } from '@lanewise/numerics';
import { FloatResult, widener } from './floats.ts';
import { fitter, saturator, scaleTable, shiftedProduct } from './integers.ts';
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
  add(a: number, b: number): number;
  /** `start` + Σ a·b, in order. */
  dot(start: number, a: Int32Array, b: Int32Array): number;
  /** The `dot` of each left row with each right row, by left row, from what `sums` holds. */
  accumulate(sums: Int32Array, left: Factor, right: Factor, depth: number): void;
  /** The element of `out` for a sum. The channel and column choose the requantisation. */
  finish(sum: number, channel: number, column: number): number;
}

export interface Finishing {
  readonly relu: boolean;
  /** How many scales each channel of the `cfg.quant` table has. */
  readonly scaleColumns?: number;
}

export function summation(kind: Kind, operation: Operation, out: Tensor, finishing: Finishing): Summation {
  return (kind === 'integer' ? integerSummation : floatSummation)(operation, out, finishing);
}

/** A factor whose rows follow one another in an array. */
export function denseFactor(terms: Int32Array, depth: number): Factor {
  return {
    rows: terms.length / depth,
    fitsInt16: fitsInt16(terms),
    row: (index) => terms.subarray(index * depth, (index + 1) * depth),
  };
}

export function fitsInt16(terms: Int32Array): boolean {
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
    add: (a, b) => (a + b) | 0,
    dot: integerDot,
    accumulate(sums, left, right, depth) {
      if (unit.simd?.accepts(left, right, depth)) unit.simd.accumulate(sums, left, right, depth);
      else multiplyByLoops(sums, left, right, integerDot);
    },
    finish: integerFinisher(operation, out, finishing),
  };
}

function integerFinisher(operation: Operation, out: Tensor, finishing: Finishing): Summation['finish'] {
  const { relu, scaleColumns = 1 } = finishing;
  const least = relu ? 0 : Number.NEGATIVE_INFINITY;
  if (!operation.flag('rq')) {
    const fit = fitter(operation, out);
    return (sum) => fit(Math.max(sum, least));
  }
  const rounding = operation.unit.rounding();
  const saturate = saturator(operation.unit, out);
  const scaleAt = scaleTable(operation.configured('quant'), scaleColumns, out);
  return (sum, channel, column) => {
    const { multiplier, shift, zeroPoint } = scaleAt(channel, column);
    return saturate(Math.max(shiftedProduct(sum, multiplier, 0, shift, rounding), least) + zeroPoint);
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
    add: (a, b) => f32.add(a, b, environment),
    dot,
    accumulate: (sums, left, right) => multiplyByLoops(sums, left, right, dot),
    finish: (sum) => result.narrow(relu && f32.toNumber(sum) < 0 ? f32.zero() : sum),
  };
}

/** Traps if an instruction has too many products, before anything is allocated for them. */
export function limitProducts({ unit }: Operation, kind: Kind, out: Tensor, depth: number): void {
  unit.limit(kind === 'integer' ? 'integer products' : 'steps', out.count() * depth, out);
}

/** Adds the old contents of `out` to sums of its shape. */
export function addOld(sums: Int32Array, out: Tensor, arithmetic: Summation): void {
  const old = arithmetic.terms(out, out.read());
  for (let i = 0; i < sums.length; i++) sums[i] = arithmetic.add(sums[i], old[i]);
}
