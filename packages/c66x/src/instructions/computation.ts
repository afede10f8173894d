// What an instruction computes, apart from where its operands are. Intrinsics use the same rule.

import {
  getLane,
  type IntegerType,
  type SaturationStatus,
  wrapSigned,
  wrapUnsigned,
} from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { I32, I64, V128 } from '@lanewise/toolkit/wasm';
import type { Side } from '../state.ts';
import type { Translator } from '../translator.ts';

export type LaneType = 'i8' | 'u8' | 'i16' | 'u16' | 'i32' | 'u32' | 'i64' | 'u64' | 'f32' | 'f64';

/** A value's lanes, lowest first. A float is its bit pattern, and a double is two words of it. */
export type Lanes = readonly number[];

/** Results are exact, and wrap to their lanes. Lanes for which the destination has no room are dropped. */
export type Results = readonly (number | bigint)[];

export interface Environment extends SaturationStatus {
  /** By register number. A rule reads control registers here, and raises float flags in them. */
  readonly registers: Int32Array;
  readonly side: Side;
  /** The width of one lane of the result. */
  readonly bits: number;
  /** Set by `evaluate` while a numerics report is being made. */
  observed?: { readonly sources: readonly Lanes[]; lanesDone: number };
}

/** An operand in translated code, in whichever shape a rule needs. */
export interface Source {
  readonly word: I32;
  /** A word or a 40-bit value, extended as its lane type says, or a pair. */
  readonly long: I64;
  /** A constant is in every word. Otherwise, what the operand does not fill is zero. */
  readonly lanes: V128;
}

export interface Translating {
  readonly t: Translator;
  readonly side: Side;
  /** Whether any operand has 40 bits. */
  readonly isLong: boolean;
  readonly resultWords: number;
  noteSaturation(saturated: I32): void;
}

export interface Rule {
  /** The lane types of the sources, in the order of the text, and then of the result. */
  readonly lanes: string;
  /** Whether saturating sets SAT. */
  readonly setsSat?: boolean;
  compute(sources: readonly Lanes[], environment: Environment): Results;
  /** The same as WebAssembly. */
  translate?(sources: readonly Source[], translating: Translating): I32 | I64 | V128;
}

/** How one operand's words divide into lanes. */
export interface Shape extends IntegerType {
  readonly type: LaneType;
  readonly words: number;
}

export interface Computation {
  readonly rule: Rule;
  readonly sources: readonly Shape[];
  readonly result: Shape;
}

export const LONG_BITS = 40;
const WORD = 2 ** 32;

export function shapeOf(type: LaneType, words: number, isLong = false): Shape {
  const bits = isLong ? LONG_BITS : type === 'f64' ? 32 : Number(type.slice(1));
  return { type, words, bits, signed: type[0] === 'i' };
}

/** The result's words, from those of the sources. */
export function evaluate(
  { rule, sources, result }: Computation,
  words: readonly Lanes[],
  environment: Environment,
): number[] {
  const lanes = sources.map((shape, index) => unpack(words[index], shape));
  if (observer.active) environment.observed = { sources: lanes, lanesDone: 0 };
  const results = rule.compute(lanes, environment);
  observer.active?.operands(lanes.flat());
  return pack(results, result);
}

/** A rule calls this after each lane of its result, lowest first. By default, every source lane is an operand. */
export function endLane({ observed, bits }: Environment, operands?: Lanes): void {
  if (observed) observer.active?.lane(observed.lanesDone++, bits, operands ?? observed.sources.flat());
}

export function isScalar({ type, words, bits }: Shape): boolean {
  return type === 'f64' || bits > 32 || bits === 32 * words;
}

function unpack(words: Lanes, shape: Shape): Lanes {
  if (shape.bits === LONG_BITS) {
    const high = (shape.signed ? wrapSigned : wrapUnsigned)(words[1], LONG_BITS - 32);
    return [high * WORD + (words[0] >>> 0)];
  }
  const lanes: number[] = [];
  for (const word of words) {
    for (let lane = 0; lane < 32 / shape.bits; lane++) lanes.push(getLane(word, shape, lane));
  }
  return lanes;
}

function pack(results: Results, { bits, words }: Shape): number[] {
  if (bits > 32) {
    const value = BigInt.asUintN(bits, BigInt(results[0]));
    return [Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n))];
  }
  const packed = new Array<number>(words).fill(0);
  for (let lane = 0; lane * bits < 32 * words; lane++) {
    const exact = results[lane];
    const value = typeof exact === 'bigint' ? Number(BigInt.asUintN(bits, exact)) : wrapUnsigned(exact, bits);
    packed[(lane * bits) >> 5] |= value << (lane * bits);
  }
  return packed;
}
