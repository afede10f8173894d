// Products of 16-bit floats that are added into single-precision lanes, whatever the register file.
// A pair is two 16-bit elements in one 32-bit lane, with the first at the bottom.

import {
  ARM_FLOAT_POLICY,
  bf16,
  createFloatEnvironment,
  type FloatEnvironment,
  type FloatFormat,
  f32,
} from '@lanewise/numerics';
import {
  type FloatOptions,
  f32x4,
  floatLanes,
  i16x8,
  i32x4,
  repeatedLanes,
  shuffleLanes,
  singleSumToOdd,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import type { FloatStatus } from '../../float-status.ts';
import { FPCR, MODE } from '../../state.ts';
import type { ArmTranslator } from '../../translator.ts';
import { silentOptions } from './fast-path.ts';

/** BF16 dot products with FPCR.EBF clear follow these rules, and nothing in FPCR. Its flags are never read. */
const BFLOAT_ENVIRONMENT = createFloatEnvironment({
  ...ARM_FLOAT_POLICY,
  rounding: 'odd',
  nanResult: 'canonical',
  overflowResult: 'infinity',
  flushInputs: true,
  flushOutputs: true,
});

/** FPCR's rounding and flushing, but with default NaNs, and flags that FPSR never sees. */
export function silentEnvironment(fp: FloatStatus): FloatEnvironment {
  const env = createFloatEnvironment(fp);
  env.nanResult = 'canonical';
  return env;
}

/** FPDotAdd: the sum of two products is rounded, and then so is the accumulation. */
export function dotAdd(
  source: FloatFormat<number>,
  addend: number,
  pairA: number,
  pairB: number,
  env: FloatEnvironment,
): number {
  return f32.add(addend, f32.sumOfProducts(source, pairA, pairB, pairA >>> 16, pairB >>> 16, env), env);
}

/** BFDotAdd, which never changes FPSR. */
export function bfloatDotAdd(addend: number, pairA: number, pairB: number, fp: FloatStatus): number {
  if (fp.fpcr & FPCR.ebf) return dotAdd(bf16, addend, pairA, pairB, silentEnvironment(fp));
  const env = BFLOAT_ENVIRONMENT;
  const first = f32.multiplyAddWidening(bf16, pairA, pairB, f32.zero(true), env);
  const second = f32.multiplyAddWidening(bf16, pairA >>> 16, pairB >>> 16, f32.zero(true), env);
  return f32.add(addend, f32.add(first, second, env), env);
}

/** BFMatMulAdd: lane `lane` of the result, where `a` and `b` are whole vectors of pairs. */
export function bfloatMatMulAdd(
  addend: number,
  a: Uint32Array,
  b: Uint32Array,
  lane: number,
  fp: FloatStatus,
): number {
  const segment = lane & ~3;
  const row = segment + (lane & 2);
  const column = segment + 2 * (lane & 1);
  return bfloatDotAdd(bfloatDotAdd(addend, a[row], b[column], fp), a[row + 1], b[column + 1], fp);
}

/** The bottom (0) or top (1) bfloat of each pair, as a single. */
export function bfloatsOf(pairs: V128, top: number): V128 {
  return top ? v128.and(pairs, repeatedLanes(32, 0xffff_0000)) : i32x4.shl(pairs, 16);
}

/**
 * Fused a·b + addend, for singles that were widened from 16 bits. Their product is exact unless it is
 * tiny or overflows, and then it bails out.
 */
export function translateWideningMultiplyAdd(
  t: ArmTranslator,
  addend: V128,
  a: V128,
  b: V128,
  options: FloatOptions,
): V128 {
  return floatLanes(t, 32, options).add(addend, exactProduct(t, a, b, options));
}

function exactProduct(t: ArmTranslator, a: V128, b: V128, { count, flushing }: FloatOptions): V128 {
  return floatLanes(t, 32, { count, flushing, inexactSet: true }).multiply(a, b);
}

/** Makes subnormal bfloats (16) or singles (32) zeros of the same sign. */
function flushed(t: ArmTranslator, bits: 16 | 32, operand: V128): V128 {
  const [integers, format] = bits === 16 ? [i16x8, bf16] : [i32x4, f32];
  const value = t.let(operand);
  const isSubnormal = integers.eq(v128.and(value, repeatedLanes(bits, format.infinity())), v128.const(0n));
  return t.let(v128.andNot(value, integers.shrU(isSubnormal, 1)));
}

/** The sums of products that `bfloatDotAdd` adds, each in turn, to `count` lanes of `addend`. */
function accumulateDots(
  t: ArmTranslator,
  addend: V128,
  count: number,
  a: V128,
  b: V128,
  steps: DotStep[],
): V128 {
  const factors = (pairsA: V128, pairsB: V128, top: number): [V128, V128] => [
    bfloatsOf(pairsA, top),
    bfloatsOf(pairsB, top),
  ];
  if (t.mode & MODE.extendedBf16) {
    const options = silentOptions(t, count);
    const singles = floatLanes(t, 32, options);
    return steps.reduce((total, step) => {
      const [first, second] = [0, 1].map((top) => exactProduct(t, ...factors(...step(a, b), top), options));
      return singles.add(total, singles.add(first, second));
    }, addend);
  }
  // A product has 16 significant bits, so it is exact unless it is flushed, or overflows and bails out.
  const add = (x: V128, y: V128): V128 => flushed(t, 32, singleSumToOdd(t, x, y, count));
  const [flushedA, flushedB] = [flushed(t, 16, a), flushed(t, 16, b)];
  return steps.reduce(
    (total, step) => {
      const [first, second] = [0, 1].map((top) =>
        flushed(t, 32, f32x4.mul(...factors(...step(flushedA, flushedB), top))),
      );
      return add(total, add(first, second));
    },
    flushed(t, 32, addend),
  );
}

/** Lines up the pairs that one step of a dot product multiplies. */
type DotStep = (a: V128, b: V128) => [V128, V128];

/** `bfloatDotAdd` on the low `count` lanes. */
export function translateBfloatDotAdd(t: ArmTranslator, addend: V128, a: V128, b: V128, count = 4): V128 {
  return accumulateDots(t, addend, count, a, b, [(pairsA, pairsB) => [pairsA, pairsB]]);
}

/** `bfloatMatMulAdd` on one 128-bit segment. */
export function translateBfloatMatMulAdd(t: ArmTranslator, addend: V128, a: V128, b: V128): V128 {
  const steps = [0, 1].map(
    (k): DotStep =>
      (rows, columns) => [
        shuffleLanes(4, rows, rows, [k, k, k + 2, k + 2]),
        shuffleLanes(4, columns, columns, [k, k + 2, k, k + 2]),
      ],
  );
  return accumulateDots(t, addend, 4, a, b, steps);
}
