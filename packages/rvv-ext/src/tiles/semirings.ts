import { type FloatEnvironment, type FloatFormat, f16, f32, saturateSignedBig } from '@lanewise/numerics';
import { type Observation, observer } from '@lanewise/numerics/internal';
import { INTEGER_LANES, saturatingLanes } from '@lanewise/toolkit/isa';
import {
  type FloatOptions,
  f32x4,
  f64x2,
  floatLanes,
  i32x4,
  singleSumToOdd,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import type { HartTranslator } from '../translator.ts';
import { type Element, type ElementType, type FloatType, IEEE } from './elements.ts';
import { narrowLanes, VECTOR_BITS, widenLanes, zeros } from './lanes.ts';

/** The element types of a matrix product, and its ⊗ and ⊕. */
export interface Semiring {
  readonly a: ElementType;
  readonly b: ElementType;
  readonly c: ElementType;
  /** c ⊕ row[0] ⊗ column[0] ⊕ ..., from the left. Only floats are given an environment. */
  fold(c: Element, row: Element[], column: Element[], env: FloatEnvironment): Element;
  /** The same for translated code. Only floats are given options. */
  lanes(t: HartTranslator, options: FloatOptions): LaneSemiring;
}

export interface LaneSemiring {
  /** The width of a lane of running sums. It is that of C, or for 16-bit floats 32. */
  readonly bits: number;
  /** The width that factors are widened to. If it is half a lane, a step takes two pairs of them. */
  readonly factorBits: number;
  /** Changes factors before they are widened. */
  prepare?(factors: V128): V128;
  step(sums: V128, a: V128, b: V128): V128;
  /** Makes the checks that can wait for the last step. */
  check?(sums: V128): void;
}

/** Integer × and +, wrapping. `isSignless` says that the instruction serves unsigned data as well. */
export function wrapping(a: ElementType, b: ElementType, c: ElementType, isSignless = false): Semiring {
  const { bits } = c;
  const fold = bits === 64 ? foldWide : (foldNarrow as Semiring['fold']);
  return {
    a,
    b,
    c,
    fold(start, row, column, env) {
      if (observer.active && isSignless) observeSignless(observer.active, start, row, column, bits);
      else
        observer.active?.accumulation(start, foldWide(0, row, column), {
          bits,
          signed: a.signed || b.signed,
        });
      return fold(start, row, column, env);
    },
    lanes() {
      const { add, mul } = INTEGER_LANES[bits];
      if (bits === 32 && a.bits <= 16) {
        return { bits, factorBits: 16, step: (sums, x, y) => add(sums, i32x4.dot(x, y)) };
      }
      return { bits, factorBits: bits, step: (sums, x, y) => add(sums, mul(x, y)) };
    },
  };
}

function foldNarrow(c: number, row: number[], column: number[]): number {
  let sum = c;
  for (let k = 0; k < row.length; k++) sum = (sum + Math.imul(row[k], column[k])) | 0;
  return sum;
}

function foldWide(c: Element, row: Element[], column: Element[]): bigint {
  return row.reduce<bigint>((sum, a, k) => sum + BigInt(a) * BigInt(column[k]), BigInt(c));
}

function observeSignless(
  observation: Observation,
  c: Element,
  row: Element[],
  column: Element[],
  bits: number,
): void {
  const unsigned = (value: Element): bigint => BigInt.asUintN(bits, BigInt(value));
  const sum = foldWide(0, row, column);
  observation.signlessSum(
    BigInt(c) + sum,
    foldWide(unsigned(c), row.map(unsigned), column.map(unsigned)),
    bits,
  );
  observation.operands([c, sum]);
}

/** One fused multiply-add for each step, rounded to the type of C. */
export function fused(a: FloatType, b: FloatType, c: FloatType): Semiring {
  return {
    a,
    b,
    c,
    fold(start, row, column, env) {
      const widen = ({ format }: FloatType, value: Element): Element =>
        format === c.format ? value : c.format.convertFrom(format, value, env);
      return row.reduce(
        (sum, x, k) => c.format.multiplyAdd(widen(a, x), widen(b, column[k]), sum, env),
        start,
      );
    },
    lanes(t, options) {
      if (c.bits === 16) return shortLanes(t, c, options);
      const { bits } = c;
      const floats = floatLanes(t, bits, { ...options, count: VECTOR_BITS / bits });
      const productIsExact = bits === 64 ? b.bits < 64 : b.format === f16;
      if (!productIsExact)
        return { bits, factorBits: bits, step: (sums, x, y) => floats.multiplyAdd(x, y, sums) };
      const { add, sub, mul, ne } = bits === 32 ? f32x4 : f64x2;
      if (!options.inexactSet)
        return { bits, factorBits: bits, step: (sums, x, y) => floats.add(sums, mul(x, y)) };
      // A sum that raises any flag but inexact is not finite, and then no later sum is.
      return {
        bits,
        factorBits: bits,
        step: (sums, x, y) => add(sums, mul(x, y)),
        check: (sums) => floats.bailIf(ne(sub(sums, sums), zeros())),
      };
    },
  };
}

/** 16-bit sums, held as singles. A product of two is an exact single, unless it leaves the range. */
function shortLanes(t: HartTranslator, type: FloatType, options: FloatOptions): LaneSemiring {
  const count = VECTOR_BITS / 32;
  const multiply = (a: V128, b: V128): V128 =>
    type.format === f16 ? f32x4.mul(a, b) : floatLanes(t, 32, { count, inexactSet: true }).multiply(a, b);
  return {
    bits: 32,
    factorBits: 32,
    step(sums, a, b) {
      const rounded = narrowLanes(t, type, singleSumToOdd(t, multiply(a, b), sums, count), options);
      return widenLanes(t, type, 32, rounded);
    },
  };
}

/** Fused steps in binary32, with one rounding to the 16-bit `type` at the end. */
export function fusedInSingle(type: FloatType): Semiring {
  const inSingle = fused(type, type, IEEE[32]);
  return {
    ...inSingle,
    c: type,
    fold(c, row, column, env) {
      const sum = inSingle.fold(f32.convertFrom(type.format, c, env), row, column, env);
      return type.format.convertFrom(f32 as FloatFormat, sum, env);
    },
  };
}

export type Extreme = 'min' | 'max';

/** Saturating + as ⊗, and min or max as ⊕. */
export function tropicalIntegers(type: ElementType, extreme: Extreme): Semiring {
  const { bits } = type;
  const better = (x: bigint, y: bigint): bigint => (x < y === (extreme === 'min') ? x : y);
  return {
    a: type,
    b: type,
    c: type,
    fold: (c, row, column) =>
      row.reduce<bigint>((best, a, k) => {
        const sum = saturateSignedBig(BigInt(a) + BigInt(column[k]), bits);
        observer.active?.operands([a, column[k]]);
        return better(best, sum);
      }, BigInt(c)),
    lanes: (t) => ({
      bits,
      factorBits: bits,
      step(best, a, b) {
        const { ltS, gtS } = INTEGER_LANES[bits];
        const sum = t.let(saturatingLanes(t, 'add', bits, a, b));
        return v128.bitselect(sum, best, (extreme === 'min' ? ltS : gtS)(sum, best));
      },
    }),
  };
}

/** Rounded + as ⊗, and RISC-V's fmin or fmax as ⊕. */
export function tropicalFloats(type: FloatType, extreme: Extreme): Semiring {
  const { bits, format } = type;
  const better = extreme === 'min' ? 'minimum' : 'maximum';
  return {
    a: type,
    b: type,
    c: type,
    fold: (c, row, column, env) =>
      row.reduce((best, a, k) => format[`${better}Number`](best, format.add(a, column[k], env), env), c),
    lanes(t, options) {
      const floats = floatLanes(t, bits, { ...options, count: VECTOR_BITS / bits });
      return { bits, factorBits: bits, step: (best, a, b) => floats[better](best, floats.add(a, b)) };
    },
  };
}
