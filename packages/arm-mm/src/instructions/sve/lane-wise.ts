// Turns an operation and its sources into the semantics of an instruction.

import { observer } from '@lanewise/numerics/internal';
import { type Fields, tabulate } from '@lanewise/toolkit/isa';
import { i64, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { vectorName } from '../../observed.ts';
import type { ArmTranslator } from '../../translator.ts';
import type { Details } from '../define.ts';
import type { Element } from './define.ts';
import {
  activeLanes,
  elementBits,
  predicateWord,
  segmentsOf,
  setPredicateWord,
  translateTest,
  wordsFromMasks,
  wordsOf,
} from './fast-predicates.ts';
import { type Operation, observeLane } from './operations.ts';
import { readPredicate, testFlags, writePredicate } from './predicate-state.ts';
import { type Place, type Source, ZD } from './sources.ts';
import { makeLanes, writeZ } from './vectors.ts';

export interface Computation {
  readonly operation: Operation;
  readonly element: Element;
  readonly sources: readonly Source[];
}

export function placeOf({ operation, element }: Computation, fields: Fields, r = 0, part = 0): Place {
  return { fields, element, signed: operation.signed ?? false, r, part };
}

/** Gives a function that computes lane `e`. Nothing is computed, and no flag raised, for a lane not asked for. */
function computeLanes(
  cpu: ArmCpu,
  { operation, element, sources }: Computation,
  place: Place,
  into: 'vector' | 'predicate' = 'vector',
): (e: number) => bigint {
  const apply = operation.prepare(cpu, element, place.fields);
  const operands = sources.map((source) => source.lanes(cpu, place));
  return (e) => {
    const result = apply(...operands.map((lanes) => lanes[e]));
    if (!observer.active) return result;
    if (into === 'predicate') observer.active.lane(e, element.bits);
    else
      observeLane(
        observer.active,
        operation,
        element,
        vectorName(cpu, place.fields.d + place.r),
        e,
        operands[operands.length - 1][e],
        result,
      );
    return result;
  };
}

function canTranslate({ operation, sources }: Computation): boolean {
  return operation.translate !== undefined && sources.every((source) => source.segment);
}

/** One segment of a computation that `canTranslate`. */
function computeSegment(
  t: ArmTranslator,
  computation: Computation,
  place: Place,
  segment: number,
  active?: V128,
): V128 {
  const { operation, element, sources } = computation as Computation & { sources: Required<Source>[] };
  const idle = operation.idle?.(element);
  const operands = sources.map((source: Required<Source>) => {
    const value = source.segment(t, place, segment);
    return t.let(active && idle ? v128.bitselect(value, idle, active) : value);
  });
  return operation.translate?.(t, element, operands, place.fields) as V128;
}

export interface LaneWise {
  /** What the lanes that `Pg` leaves out become. Without it there is no predicate. */
  readonly inactive?: Required<Source>;
  /** How many consecutive registers are written. */
  readonly count?: number;
  readonly part?: number;
}

export const MERGING: LaneWise = { inactive: ZD };

/** An instruction that sets each lane of Zd to the operation on that lane's sources. */
export function laneWise(
  operation: Operation,
  element: Element,
  sources: readonly Source[],
  options: LaneWise = {},
): Details {
  const { inactive, count = 1, part = 0 } = options;
  const computation = { operation, element, sources };
  const placesFor = (fields: Fields): Place[] =>
    tabulate(count, (r) => placeOf(computation, fields, r, part));

  function translate(t: ArmTranslator, fields: Fields): void {
    for (const place of placesFor(fields)) {
      for (const segment of segmentsOf(t)) {
        const active = inactive && activeLanes(t, fields.g, element, segment);
        const result = computeSegment(t, computation, place, segment, active);
        const kept = inactive?.segment(t, place, segment);
        t.setZ(fields.d + place.r, segment, active && kept ? v128.bitselect(result, kept, active) : result);
      }
    }
  }

  return {
    summary: `${operation.summary}${inactive ? ' (predicated)' : ''}`,
    run(cpu, fields) {
      const active = inactive && readPredicate(cpu, fields.g, element);
      const results = placesFor(fields).map((place) => {
        const lane = computeLanes(cpu, computation, place);
        const kept = inactive?.lanes(cpu, place);
        return makeLanes(cpu, element, (e) => (kept && !active?.[e] ? kept[e] : lane(e)));
      });
      for (const [r, lanes] of results.entries()) writeZ(cpu, fields.d + r, element, lanes);
    },
    translate: canTranslate(computation) ? translate : undefined,
  };
}

/** An instruction that sets Pd where `Pg` is active and the operation gives all ones. */
export function comparing(
  operation: Operation,
  element: Element,
  sources: readonly Source[],
  setsFlags: boolean,
): Details {
  const computation = { operation, element, sources };

  function translate(t: ArmTranslator, fields: Fields): void {
    const masks = segmentsOf(t).map((segment) => {
      const active = operation.idle && activeLanes(t, fields.g, element, segment);
      return t.let(computeSegment(t, computation, placeOf(computation, fields), segment, active));
    });
    const governing = wordsOf(t).map((word) =>
      t.let(i64.and(predicateWord(t, fields.g, word), elementBits(t, element))),
    );
    const result = wordsFromMasks(t, masks).map((bits, word) => t.let(i64.and(bits, governing[word])));
    for (const [word, bits] of result.entries()) setPredicateWord(t, fields.d, word, bits);
    if (setsFlags) translateTest(t, governing, result);
  }

  return {
    summary: operation.summary,
    run(cpu, fields) {
      const governing = readPredicate(cpu, fields.g, element);
      const lane = computeLanes(cpu, computation, placeOf(computation, fields), 'predicate');
      const result = governing.map((isActive, e) => isActive && lane(e) !== 0n);
      writePredicate(cpu, fields.d, element, result);
      if (setsFlags) cpu.nzcv = testFlags(governing, result);
    },
    translate: canTranslate(computation) ? translate : undefined,
  };
}
