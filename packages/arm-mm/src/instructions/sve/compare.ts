// Integer comparisons, which give predicates.

import { type ArmForm, alias, INPUT_ONLY } from '../define.ts';
import * as compare from '../simd/rules/comparisons.ts';
import { type LaneRule, signed, unsigned } from '../simd/rules/rule.ts';
import { BYTE, ELEMENTS, type Element, HALFWORD, nonStreaming, sve } from './define.ts';
import { comparing } from './lane-wise.ts';
import { integer } from './operations.ts';
import { readPredicate, testFlags, writePredicate } from './predicate-state.ts';
import { NOT_EQUAL } from './rules.ts';
import { IMMEDIATE, OVERLAPPING_DOUBLEWORD, ZM, ZN } from './sources.ts';
import { readZ } from './vectors.ts';

/** Each form's opcode is bits 15:13, then bit 4. One with no vector form is its `swapped` with the sources exchanged. */
const COMPARISONS: readonly {
  name: string;
  rule: LaneRule;
  vector?: string;
  swapped?: string;
  wide: string;
  immediate: string;
}[] = [
  { name: 'eq', rule: signed(compare.EQUAL), vector: '101 0', wide: '001 0', immediate: '100 0' },
  { name: 'ne', rule: signed(NOT_EQUAL), vector: '101 1', wide: '001 1', immediate: '100 1' },
  { name: 'ge', rule: signed(compare.AT_LEAST), vector: '100 0', wide: '010 0', immediate: '000 0' },
  { name: 'gt', rule: signed(compare.GREATER), vector: '100 1', wide: '010 1', immediate: '000 1' },
  { name: 'lt', rule: signed(compare.LESS), swapped: '100 1', wide: '011 0', immediate: '001 0' },
  { name: 'le', rule: signed(compare.AT_MOST), swapped: '100 0', wide: '011 1', immediate: '001 1' },
  { name: 'hs', rule: unsigned(compare.AT_LEAST), vector: '000 0', wide: '110 0', immediate: '0 0' },
  { name: 'hi', rule: unsigned(compare.GREATER), vector: '000 1', wide: '110 1', immediate: '0 1' },
  { name: 'lo', rule: unsigned(compare.LESS), swapped: '000 1', wide: '111 0', immediate: '1 0' },
  { name: 'ls', rule: unsigned(compare.AT_MOST), swapped: '000 0', wide: '111 1', immediate: '1 1' },
];

/** Bits 15:0 of a comparison. */
export function comparisonBits(opcode: string): string {
  const [high, low] = opcode.split(' ');
  return `${high} ggg nnnnn ${low} dddd`;
}

function comparisons(element: Element): ArmForm[] {
  const { T, size, bits } = element;
  return COMPARISONS.flatMap(({ name, rule, vector, swapped = '', wide, immediate }) => {
    const start = `cmp${name} <Pd>.${T}, <Pg>/z`;
    const operation = integer(rule);
    const withZm = (opcode: string): string => `00100100 ${size} 0 mmmmm ${comparisonBits(opcode)}`;
    const immediateBits = rule.signed ? `00100101 ${size} 0 +-imm[4:0]` : `00100100 ${size} 1 imm[6:0]`;
    return [
      vector
        ? sve(`${start}, <Zn>.${T}, <Zm>.${T}`, withZm(vector), comparing(operation, element, [ZN, ZM], true))
        : alias(`${start}, <Zm>.${T}, <Zn>.${T}`, withZm(swapped), INPUT_ONLY),
      ...(bits < 64
        ? [
            sve(
              `${start}, <Zn>.${T}, <Zm>.d`,
              withZm(wide),
              comparing(operation, element, [ZN, OVERLAPPING_DOUBLEWORD], true),
            ),
          ]
        : []),
      sve(
        `${start}, <Zn>.${T}, #<imm>`,
        `${immediateBits} ${comparisonBits(immediate)}`,
        comparing(operation, element, [ZN, IMMEDIATE], true),
      ),
    ];
  });
}

function matches(element: Element): ArmForm[] {
  const { T, size, bytes } = element;
  return ['match', 'nmatch'].map((name, negates) =>
    nonStreaming(
      `${name} <Pd>.${T}, <Pg>/z, <Zn>.${T}, <Zm>.${T}`,
      `01000101 ${size} 1 mmmmm 100 ggg nnnnn ${negates} dddd`,
      {
        feature: 'sve2',
        summary: `Find the elements that ${negates ? 'no' : 'some'} element of the same segment matches`,
        run(cpu, { d, g, n, m }) {
          const governing = readPredicate(cpu, g, element);
          const candidates = readZ(cpu, m, element);
          const perSegment = 16 / bytes;
          const result = readZ(cpu, n, element).map((lane, e) => {
            const start = e - (e % perSegment);
            return (
              governing[e] && candidates.slice(start, start + perSegment).includes(lane) !== (negates === 1)
            );
          });
          writePredicate(cpu, d, element, result);
          cpu.nzcv = testFlags(governing, result);
        },
      },
    ),
  );
}

export function compareInstructions(): ArmForm[] {
  return [...ELEMENTS.flatMap(comparisons), ...[BYTE, HALFWORD].flatMap(matches)];
}
