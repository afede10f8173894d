import type { Fields } from '@lanewise/toolkit';
import { C, N, Z } from '../../conditions.ts';
import type { ArmCpu } from '../../cpu.ts';
import { WIDTHS } from '../base/widths.ts';
import type { ArmForm } from '../define.ts';
import { sme2 } from '../sme/define.ts';
import { ELEMENTS, type Element, highRegister, sve } from './define.ts';
import { ALL, PATTERN, patternCount } from './patterns.ts';
import { FIRST_COUNTER, setCounter, setLeadingActive } from './predicate-state.ts';

const COMPARISONS = [
  { name: 'lt', U: 0, eq: 0, summary: 'signed less than' },
  { name: 'le', U: 0, eq: 1, summary: 'signed less than or equal to' },
  { name: 'lo', U: 1, eq: 0, summary: 'unsigned lower than' },
  { name: 'ls', U: 1, eq: 1, summary: 'unsigned lower than or the same as' },
];

type Comparison = (typeof COMPARISONS)[number];

/** How many of `total` elements hold, counting up from Rn, and the flags that go with that. */
function countWhile(
  cpu: ArmCpu,
  { n, m }: Fields,
  { U, eq }: Comparison,
  bits: number,
  total: number,
): number {
  const [first, limit] = [n, m].map((register) => (U ? cpu.x(register, bits) : cpu.signedX(register, bits)));
  const largest = (1n << BigInt(U ? bits : bits - 1)) - 1n;
  // The counter wraps, so it never gets past the largest value.
  const distance = eq && limit === largest ? total : Number(limit - first) + eq;
  const count = Math.max(0, Math.min(total, distance));
  cpu.nzcv = (count > 0 ? N : Z) | (count < total ? C : 0);
  return count;
}

function maskForms({ T, size, bytes }: Element): ArmForm[] {
  const whiles = COMPARISONS.flatMap((comparison) =>
    WIDTHS.map(({ R, sf, bits }) => {
      const { name, U, eq, summary } = comparison;
      return sve(
        `while${name} <Pd>.${T}, <${R}n>, <${R}m>`,
        `00100101 ${size} 1 mmmmm 000 ${sf} ${U} 1 nnnnn ${eq} dddd`,
        {
          summary: `Active while a rising count is ${summary} a limit`,
          run(cpu, fields) {
            setLeadingActive(
              cpu,
              fields.d,
              countWhile(cpu, fields, comparison, bits, cpu.z.bytes / bytes),
              bytes,
            );
          },
        },
      );
    }),
  );
  return [
    sve(`ptrue <Pd>.${T}{, <pattern>}`, `00100101 ${size} 011000 111000 pattern[4:0] 0 dddd`, {
      summary: 'Initialise a predicate from a pattern',
      operands: { pattern: PATTERN },
      defaults: { pattern: ALL },
      run: (cpu, { d, pattern }) =>
        setLeadingActive(cpu, d, patternCount(pattern, cpu.z.bytes / bytes), bytes),
    }),
    ...whiles,
  ];
}

function counterForms({ T, size, bytes }: Element): ArmForm[] {
  const operands = { PNd: highRegister('d', 'pn', FIRST_COUNTER, 8) };
  const whiles = COMPARISONS.flatMap((comparison) =>
    [2, 4].map((vectors, vl) => {
      const { name, U, eq, summary } = comparison;
      const pattern = `00100101 ${size} 1 mmmmm 01 ${vl} 0 ${U} 1 nnnnn 1 ${eq} ddd`;
      return sme2(`while${name} <PNd>.${T}, <Xn>, <Xm>, vlx${vectors}`, pattern, {
        summary: `Count the elements for which a rising count is ${summary} a limit`,
        operands,
        run(cpu, fields) {
          const total = (vectors * cpu.z.bytes) / bytes;
          setCounter(
            cpu,
            FIRST_COUNTER + fields.d,
            countWhile(cpu, fields, comparison, 64, total),
            total,
            bytes,
          );
        },
      });
    }),
  );
  return [
    sme2(`ptrue <PNd>.${T}`, `00100101 ${size} 100000 011110 00000 10 ddd`, {
      summary: 'Initialise a predicate-as-counter to all active',
      operands,
      run: (cpu, { d }) => setCounter(cpu, FIRST_COUNTER + d, 1, 1, bytes),
    }),
    ...whiles,
  ];
}

export function predicateInstructions(): ArmForm[] {
  return [
    sve('pfalse <Pd>.b', '00100101 00 011000 111001 00000 0 dddd', {
      summary: 'Make every element inactive',
      run: (cpu, { d }) => setLeadingActive(cpu, d, 0, 1),
    }),
    ...ELEMENTS.flatMap(maskForms),
    ...ELEMENTS.flatMap(counterForms),
  ];
}
