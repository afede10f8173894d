// Instructions that fold the active elements of a vector into a scalar.

import type { FloatBits, FloatFormat } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { Fields } from '@lanewise/toolkit/isa';
import { repeatedLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { ArmTranslator } from '../../translator.ts';
import type { ArmForm } from '../define.ts';
import * as floatRules from '../float/rules.ts';
import * as arithmetic from '../simd/rules/arithmetic.ts';
import * as bitwise from '../simd/rules/bitwise.ts';
import type { LaneRule } from '../simd/rules/rule.ts';
import { Segment } from '../simd/segment.ts';
import { SEGMENT_BITS, unzip, ZERO } from '../simd/shuffles.ts';
import { bothSigns } from './arithmetic.ts';
import { DOUBLEWORD, ELEMENTS, type Element, nonStreaming, sve, WIDE_ELEMENTS } from './define.ts';
import { activeLanes, segmentsOf } from './fast-predicates.ts';
import { scalar } from './operands.ts';
import { float, formatOf } from './operations.ts';
import { readPredicate } from './predicate-state.ts';
import { readZ, writeScalar } from './vectors.ts';

/** Zn, with `identity` in place of its inactive elements. */
function activeSegments(t: ArmTranslator, { g, n }: Fields, element: Element, identity: bigint): V128[] {
  const idle = repeatedLanes(element.bits, identity);
  return segmentsOf(t).map((i) => t.let(v128.bitselect(t.z(n, i), idle, activeLanes(t, g, element, i))));
}

/** Combines neighbours until one lane is left, which is the order of `foldHalves`. */
function translateFold(
  t: ArmTranslator,
  d: number,
  { bits }: Element,
  segments: readonly V128[],
  combine: (a: V128, b: V128) => V128,
): void {
  const pairs = (a: V128, b: V128): V128 =>
    t.let(combine(t.let(unzip(bits, a, b, 0)), t.let(unzip(bits, a, b, 1))));
  const fold = (parts: readonly V128[]): V128 =>
    parts.length === 1
      ? parts[0]
      : pairs(fold(parts.slice(0, parts.length / 2)), fold(parts.slice(parts.length / 2)));
  let lanes = fold(segments);
  for (let left = SEGMENT_BITS / bits; left > 1; left /= 2) lanes = pairs(lanes, lanes);
  t.setV(d, v128.and(lanes, v128.const(BigInt.asUintN(bits, -1n))));
}

function integerReductions(element: Element): ArmForm[] {
  const { T, size, bits } = element;
  const reduce = (name: string, opc: string, rule: LaneRule, start: bigint, result = element): ArmForm[] => [
    sve(`${name} ${scalar(result, 'd')}, <Pg>, <Zn>.${T}`, `00000100 ${size} 0${opc} 001 ggg nnnnn ddddd`, {
      summary: `${rule.summary} across the active elements`,
      run(cpu, { d, g, n }) {
        const active = readPredicate(cpu, g, element);
        const lanes = readZ(cpu, n, element, rule.signed).filter((_, e) => active[e]);
        // Doublewords have one sum for both signs, and no other sum can wrap.
        if (name === 'uaddv' && bits === 64) observer.active?.signlessTotal(lanes, bits);
        writeScalar(
          cpu,
          d,
          result,
          lanes.reduce((total, lane) => rule.exact({ n: total, m: lane, d: 0n, bits }), start),
        );
      },
      translate(t, fields) {
        let v = new Segment(t, bits, rule.signed ?? false);
        let segments = activeSegments(t, fields, element, start);
        while (v.bits < result.bits) {
          v = v.as(2 * v.bits);
          segments = segments.map((lanes) => t.let(v.addPairs(lanes)));
        }
        translateFold(
          t,
          fields.d,
          result,
          segments,
          (n, m) => rule.translate?.(v, { n, m, d: ZERO }) as V128,
        );
      },
    }),
  ];
  const lowest = (U: number): bigint => (U ? 0n : -(2n ** BigInt(bits - 1)));
  return [
    bothSigns(arithmetic.ADD, (s, U, rule) =>
      bits === 64 && !U ? [] : reduce(`${s}addv`, `0000${U}`, rule, 0n, DOUBLEWORD),
    ),
    bothSigns(arithmetic.MAXIMUM, (s, U, rule) => reduce(`${s}maxv`, `0100${U}`, rule, lowest(U))),
    bothSigns(arithmetic.MINIMUM, (s, U, rule) =>
      reduce(`${s}minv`, `0101${U}`, rule, lowest(U) + 2n ** BigInt(bits) - 1n),
    ),
    reduce('orv', '11000', bitwise.OR, 0n),
    reduce('eorv', '11001', bitwise.EXCLUSIVE_OR, 0n),
    reduce('andv', '11010', bitwise.AND, -1n),
  ].flat();
}

/** `identity` stands in for the inactive elements. */
const FLOAT_REDUCTIONS: readonly {
  name: string;
  opc: string;
  rule: floatRules.LaneRule;
  identity(format: FloatFormat): FloatBits;
}[] = [
  { name: 'faddv', opc: '000', rule: floatRules.FADD, identity: (format) => format.zero() },
  { name: 'fmaxnmv', opc: '100', rule: floatRules.FMAXNM, identity: (format) => format.defaultNaN() },
  { name: 'fminnmv', opc: '101', rule: floatRules.FMINNM, identity: (format) => format.defaultNaN() },
  { name: 'fmaxv', opc: '110', rule: floatRules.FMAX, identity: (format) => format.infinity(true) },
  { name: 'fminv', opc: '111', rule: floatRules.FMIN, identity: (format) => format.infinity() },
];

/** The order matters for floats: each half is folded, and then the two results. */
function foldHalves(lanes: readonly bigint[], apply: (a: bigint, b: bigint) => bigint): bigint {
  const half = lanes.length / 2;
  return half < 1
    ? lanes[0]
    : apply(foldHalves(lanes.slice(0, half), apply), foldHalves(lanes.slice(half), apply));
}

function floatReductions(element: Element): ArmForm[] {
  const { T, size } = element;
  const Vd = scalar(element, 'd');
  return [
    ...FLOAT_REDUCTIONS.map(({ name, opc, rule, identity }) =>
      sve(`${name} ${Vd}, <Pg>, <Zn>.${T}`, `01100101 ${size} 000${opc} 001 ggg nnnnn ddddd`, {
        summary: `${rule.summary} across the active elements, as a tree`,
        run(cpu, fields) {
          const active = readPredicate(cpu, fields.g, element);
          const lanes = readZ(cpu, fields.n, element).map((lane, e) =>
            active[e] ? lane : BigInt(identity(formatOf(element))),
          );
          writeScalar(cpu, fields.d, element, foldHalves(lanes, float(rule).prepare(cpu, element, fields)));
        },
        translate(t, fields) {
          const segments = activeSegments(t, fields, element, BigInt(identity(formatOf(element))));
          const combine = (a: V128, b: V128): V128 =>
            float(rule).translate?.(t, element, [a, b], fields) as V128;
          translateFold(t, fields.d, element, segments, combine);
        },
      }),
    ),
    nonStreaming(`fadda ${Vd}, <Pg>, ${Vd}, <Zm>.${T}`, `01100101 ${size} 011000 001 ggg mmmmm ddddd`, {
      summary: 'Floating-point add the active elements to a scalar, in order',
      run(cpu, fields) {
        const add = float(floatRules.FADD).prepare(cpu, element, fields);
        const active = readPredicate(cpu, fields.g, element);
        const lanes = readZ(cpu, fields.m, element).filter((_, e) => active[e]);
        writeScalar(
          cpu,
          fields.d,
          element,
          lanes.reduce((sum, lane) => add(sum, lane), readZ(cpu, fields.d, element)[0]),
        );
      },
    }),
  ];
}

export function reductionInstructions(): ArmForm[] {
  return [...ELEMENTS.flatMap(integerReductions), ...WIDE_ELEMENTS.flatMap(floatReductions)];
}
