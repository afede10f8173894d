// Predicates and counters that control loops.

import type { Fields } from '@lanewise/toolkit/isa';
import { type I32, type I64, i64, select } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { type ArmTranslator, packFlags } from '../../translator.ts';
import { WIDTHS } from '../base/widths.ts';
import type { ArmForm } from '../define.ts';
import { ELEMENTS, type Element, highRegister, sve, sve2, sve2p1 } from './define.ts';
import { setLeadingWords, setPredicateWord, wordsOf } from './fast-predicates.ts';
import { predicatePair } from './operands.ts';
import {
  FIRST_COUNTER,
  INVERTED,
  setCounter,
  testFlags,
  writePredicate,
  writePredicates,
} from './predicate-state.ts';
import { laneCount, makeLanes } from './vectors.ts';

/** A rising count starts at the first element, and a falling one at the last. */
const COMPARISONS = [
  { name: 'lt', U: 0, rises: 1, eq: 0, orEqual: 0 },
  { name: 'le', U: 0, rises: 1, eq: 1, orEqual: 1 },
  { name: 'lo', U: 1, rises: 1, eq: 0, orEqual: 0 },
  { name: 'ls', U: 1, rises: 1, eq: 1, orEqual: 1 },
  { name: 'ge', U: 0, rises: 0, eq: 0, orEqual: 1 },
  { name: 'gt', U: 0, rises: 0, eq: 1, orEqual: 0 },
  { name: 'hs', U: 1, rises: 0, eq: 0, orEqual: 1 },
  { name: 'hi', U: 1, rises: 0, eq: 1, orEqual: 0 },
];

type Comparison = (typeof COMPARISONS)[number];

function describe({ U, rises, orEqual }: Comparison): string {
  return `while ${U ? 'an unsigned' : 'a signed'} count is ${rises ? 'below' : 'above'}${orEqual ? ' or at' : ''} a limit`;
}

/** Which of `total` elements hold, counting from Rn towards Rm. It sets the flags too. */
function runWhile(
  cpu: ArmCpu,
  { n, m }: Fields,
  { U, rises, orEqual }: Comparison,
  bits: number,
  total: number,
): boolean[] {
  const read = U ? BigInt.asUintN : BigInt.asIntN;
  const limit = read(bits, cpu.x(m));
  const step = rises ? 1n : -1n;
  const result = new Array<boolean>(total).fill(false);
  for (let i = 0; i < total; i++) {
    const distance = step * (limit - read(bits, cpu.x(n) + step * BigInt(i)));
    if (distance < 0n || (distance === 0n && !orEqual)) break;
    result[rises ? i : total - 1 - i] = true;
  }
  cpu.nzcv = testFlags(
    result.map(() => true),
    result,
  );
  return result;
}

/** The number of elements that hold for `whilelt` or `whilelo`. It sets the flags too. */
function translateWhile(
  t: ArmTranslator,
  { n, m }: Fields,
  { U }: Comparison,
  bits: number,
  total: number,
): I64 {
  const extend = U ? i64.extendU : i64.extendS;
  const [first, limit] = [n, m].map((register) => (bits === 64 ? t.x(register) : extend(t.w(register))));
  const distance = t.let(select((U ? i64.ltU : i64.ltS)(first, limit), i64.sub(limit, first), i64.const(0)));
  const isPartial: I32 = t.let(i64.ltU(distance, total));
  t.setNzcv(packFlags(i64.ne(distance, 0), i64.eqz(distance), isPartial));
  return t.let(select(isPartial, distance, i64.const(total)));
}

const isTranslated = ({ rises, orEqual }: Comparison): boolean => rises === 1 && orEqual === 0;

function maskForms(element: Element, comparison: Comparison): ArmForm[] {
  const { name, U, rises, eq } = comparison;
  return WIDTHS.map(({ R, sf, bits }) =>
    (rises ? sve : sve2)(
      `while${name} <Pd>.${element.T}, <${R}n>, <${R}m>`,
      `00100101 ${element.size} 1 mmmmm 000 ${sf} ${U} ${rises} nnnnn ${eq} dddd`,
      {
        summary: `Active ${describe(comparison)}`,
        run: (cpu, fields) =>
          writePredicate(
            cpu,
            fields.d,
            element,
            runWhile(cpu, fields, comparison, bits, laneCount(cpu, element)),
          ),
        translate: isTranslated(comparison)
          ? (t, fields) =>
              setLeadingWords(
                t,
                fields.d,
                element,
                translateWhile(t, fields, comparison, bits, t.vectorBytes / element.bytes),
              )
          : undefined,
      },
    ),
  );
}

function pairForm(element: Element, comparison: Comparison): ArmForm {
  const { name, U, rises, eq } = comparison;
  return sve2p1(
    `while${name} <pair>, <Xn>, <Xm>`,
    `00100101 ${element.size} 1 mmmmm 0101 ${U} ${rises} nnnnn 1 d[3:1] ${eq}`,
    {
      summary: `Two predicates, active ${describe(comparison)}`,
      operands: { pair: predicatePair(element) },
      run: (cpu, fields) =>
        writePredicates(
          cpu,
          fields.d,
          element,
          runWhile(cpu, fields, comparison, 64, 2 * laneCount(cpu, element)),
        ),
    },
  );
}

const COUNTER = { PNd: highRegister('d', 'pn', FIRST_COUNTER, 8) };

function translateCounter(t: ArmTranslator, d: number, counter: I64): void {
  for (const word of wordsOf(t))
    setPredicateWord(t, FIRST_COUNTER + d, word, word === 0 ? counter : i64.const(0));
}

function counterForms(element: Element, comparison: Comparison): ArmForm[] {
  const { name, U, rises, eq } = comparison;
  const { T, size, bytes } = element;
  return [2, 4].map((vectors, vl) =>
    sve2p1(
      `while${name} <PNd>.${T}, <Xn>, <Xm>, vlx${vectors}`,
      `00100101 ${size} 1 mmmmm 01 ${vl} 0 ${U} ${rises} nnnnn 1 ${eq} ddd`,
      {
        summary: `Count elements ${describe(comparison)}`,
        operands: COUNTER,
        run(cpu, fields) {
          const result = runWhile(cpu, fields, comparison, 64, vectors * laneCount(cpu, element));
          setCounter(
            cpu,
            FIRST_COUNTER + fields.d,
            result.filter(Boolean).length,
            result.length,
            element,
            !rises,
          );
        },
        translate(t, fields) {
          if (!isTranslated(comparison)) t.decline();
          const total = (vectors * t.vectorBytes) / bytes;
          const count = translateWhile(t, fields, comparison, 64, total);
          const partial = select(i64.eqz(count), count, i64.add(i64.mul(count, 2 * bytes), bytes));
          translateCounter(t, fields.d, select(i64.eq(count, total), i64.const(INVERTED | bytes), partial));
        },
      },
    ),
  );
}

function hazards(element: Element): ArmForm[] {
  return ['wr', 'rw'].map((name, rw) =>
    sve2(
      `while${name} <Pd>.${element.T}, <Xn>, <Xm>`,
      `00100101 ${element.size} 1 mmmmm 001100 nnnnn ${rw} dddd`,
      {
        summary: `Active while free of ${rw ? 'read-after-write' : 'write-after-read'} conflicts`,
        run(cpu, { d, n, m }) {
          const apart = (cpu.x(m) - cpu.x(n)) / BigInt(element.bytes);
          const safe = rw && apart < 0n ? -apart : apart;
          const result = makeLanes(cpu, element, (e) => safe <= 0n || e < safe);
          cpu.nzcv = testFlags(
            result.map(() => true),
            result,
          );
          writePredicate(cpu, d, element, result);
        },
      },
    ),
  );
}

export function whileInstructions(): ArmForm[] {
  return ELEMENTS.flatMap((element) => [
    ...COMPARISONS.flatMap((comparison) => [
      ...maskForms(element, comparison),
      pairForm(element, comparison),
      ...counterForms(element, comparison),
    ]),
    ...hazards(element),
    sve2p1(`ptrue <PNd>.${element.T}`, `00100101 ${element.size} 100000 011110 00000 10 ddd`, {
      summary: 'Initialise a predicate-as-counter to all active',
      operands: COUNTER,
      run: (cpu, { d }) => setCounter(cpu, FIRST_COUNTER + d, 1, 1, element),
      translate: (t, { d }) => translateCounter(t, d, i64.const(INVERTED | element.bytes)),
    }),
  ]);
}
