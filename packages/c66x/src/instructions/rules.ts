// Pieces that the rules of several groups share.

import { tabulate } from '@lanewise/toolkit/isa';
import {
  type I32,
  type I64,
  type IntegerOps,
  i16x8,
  i32,
  i32x4,
  i64,
  repeatedLanes,
  select,
  shuffleLanes,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import { type Environment, endLane, type Lanes, type Rule, type Translating } from './computation.ts';

/** Works lane by lane. A source with one lane, such as a constant or a count, applies to all. */
export function eachLane(
  rule: (a: number, b: number, environment: Environment) => number | bigint,
): Rule['compute'] {
  return ([a, b = a], environment) => {
    return (a.length >= b.length ? a : b).map((_, lane) => {
      const [x, y] = [a[lane] ?? a[0], b[lane] ?? b[0]];
      const result = rule(x, y, environment);
      if (environment.observed) endLane(environment, a === b ? [x] : [x, y]);
      return result;
    });
  };
}

/** Makes each lane of the result from one of `values`. */
export function narrowEach<Value, Result>(
  values: readonly Value[],
  environment: Environment,
  narrow: (value: Value) => Result,
): Result[] {
  return values.map((value) => {
    const result = narrow(value);
    endLane(environment);
    return result;
  });
}

export function sumOfProducts(a: Lanes, b: Lanes): number {
  return a.reduce((sum, lane, index) => sum + lane * b[index], 0);
}

type Integer = IntegerOps<'i32'>;

/** A translation that is the same at 32 and 40 bits. */
export function atEitherWidth(rule: (ops: Integer, a: I32, b: I32) => I32): Rule['translate'] {
  return ([a, b = a], { isLong }) => {
    if (!isLong) return rule(i32, a.word, b.word);
    return rule(i64 as unknown as Integer, a.long as unknown as I32, b.long as unknown as I32);
  };
}

/** A translation that is one SIMD operation. */
export function simd(operation: (a: V128, b: V128) => V128): Rule['translate'] {
  return ([a, b = a]) => operation(a.lanes, b.lanes);
}

/** A rule that only moves lanes. `picks` names those of the result, lowest first: `b0` is lane 0 of the second source. */
export function arrangement(laneBytes: number, picks: string): Rule {
  const chosen = picks.split(' ').map((pick) => ({ source: 'ab'.indexOf(pick[0]), lane: Number(pick[1]) }));
  const perVector = 16 / laneBytes;
  const indices = tabulate(perVector, (index) => {
    const { source, lane } = chosen[index % chosen.length];
    return source * perVector + lane;
  });
  return {
    lanes: new Array(3).fill(`u${8 * laneBytes}`).join(' '),
    compute: (sources) => chosen.map(({ source, lane }) => sources[source][lane]),
    translate: simd((a, b) => shuffleLanes(laneBytes, a, b, indices)),
  };
}

/** Saturates an exact value to `bits` signed bits. */
export function clampLong({ t, noteSaturation }: Translating, exact: I64, bits: number): I64 {
  const value = t.let(exact);
  const overflows = t.let(i64.ne(i64.shrS(i64.shl(value, 64 - bits), 64 - bits), value));
  noteSaturation(overflows);
  return select(overflows, i64.xor(i64.shrS(value, 63), 2 ** (bits - 1) - 1), value);
}

/** Saturates the lanes of `wrapped` whose bits are set in `overflows`, towards the sign of `direction`. */
export function clampWords(
  { t, noteSaturation }: Translating,
  wrapped: V128,
  overflows: V128,
  direction: V128,
): V128 {
  const mask = t.let(overflows);
  noteSaturation(v128.anyTrue(mask));
  return v128.bitselect(v128.xor(i32x4.shrS(direction, 31), repeatedLanes(32, 0x7fff_ffff)), wrapped, mask);
}

/** For lanes that can reach the lowest word only by wrapping from one past the highest. */
export function clampWrappedMaximum({ t, noteSaturation }: Translating, lanes: V128): V128 {
  const wrapped = t.let(lanes);
  const overflows = t.let(i32x4.eq(wrapped, repeatedLanes(32, 0x8000_0000)));
  noteSaturation(v128.anyTrue(overflows));
  return v128.xor(wrapped, overflows);
}

/** Saturates four words to halfwords. */
export function narrowWords({ t, noteSaturation }: Translating, lanes: V128): V128 {
  const words = t.let(lanes);
  const halves = t.let(i16x8.narrowS(words, words));
  noteSaturation(v128.anyTrue(v128.xor(i32x4.extendLowS(halves), words)));
  return halves;
}
