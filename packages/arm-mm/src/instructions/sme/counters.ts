// Instructions that read a predicate-as-counter, other than loads and stores.

import { i64, v128 } from '@lanewise/toolkit/wasm';
import type { ArmForm, Details } from '../define.ts';
import { indices, SEGMENT_BYTES } from '../simd/shuffles.ts';
import { ELEMENTS, type Element, highRegister, sve2p1 } from '../sve/define.ts';
import {
  counterLanes,
  elementBits,
  segmentsOf,
  setPredicateWord,
  wordsFromMasks,
} from '../sve/fast-predicates.ts';
import { list, predicatePair } from '../sve/operands.ts';
import { FIRST_COUNTER, readCounter, writePredicates } from '../sve/predicate-state.ts';
import { laneCount, readZ, writeZ } from '../sve/vectors.ts';
import { sme2 } from './define.ts';
import { GROUPS, type Group } from './vector-groups.ts';

const PNg = highRegister('g', 'pn', FIRST_COUNTER, 8);

const PREDICATE_COUNT = 16;

/** A counter stands for this many predicates. */
const PARTS_OF_COUNTER = 4;

function extracts(element: Element): ArmForm[] {
  const details = (count: number): Details => ({
    summary: `Make ${count === 1 ? 'a predicate' : 'two predicates'} from part of a counter`,
    operands: { PNg, pair: predicatePair(element) },
    run(cpu, { d, g, index }) {
      const active = readCounter(cpu, FIRST_COUNTER + g, element, PARTS_OF_COUNTER);
      const length = count * laneCount(cpu, element);
      writePredicates(cpu, d, element, active.slice(index * length, (index + 1) * length));
    },
    translate(t, { d, g, index }) {
      const activeAt = counterLanes(t, FIRST_COUNTER + g, element);
      for (const r of indices(count)) {
        const start = (index * count + r) * t.vectorBytes;
        const masks = segmentsOf(t).map((segment) => activeAt(start + SEGMENT_BYTES * segment));
        for (const [word, bits] of wordsFromMasks(t, masks).entries())
          setPredicateWord(t, (d + r) % PREDICATE_COUNT, word, i64.and(bits, elementBits(t, element)));
      }
    },
  });
  const start = `00100101 ${element.size} 100000 0111`;
  return [
    sve2p1(`pext <Pd>.${element.T}, <PNg>[<index>]`, `${start} 00 index[1:0] ggg 1 dddd`, details(1)),
    sve2p1('pext <pair>, <PNg>[<index>]', `${start} 010 index[0] ggg 1 dddd`, details(2)),
  ];
}

function groupForms(element: Element, { count, isFour, aligned }: Group): ArmForm[] {
  const { T, size } = element;
  return [
    sve2p1(`cntp <Xd>, <PNg>.${T}, vlx${count}`, `00100101 ${size} 100000 10000 ${isFour} 1 gggg ddddd`, {
      summary: `Count a counter's active elements in ${count} vectors`,
      run: (cpu, { d, g }) => cpu.setX(d, BigInt(readCounter(cpu, g, element, count).filter(Boolean).length)),
    }),
    sme2(
      'sel <results>, <PNg>, <first>, <second>',
      `11000001 ${size} 1 ${isFour ? 'm[4:2] 01' : 'm[4:1] 0'} 100 ggg ${aligned('n')} ${aligned('d')}`,
      {
        summary: `Select elements from one list of ${count} vectors or another`,
        operands: {
          PNg,
          results: list('d', count, element),
          first: list('n', count, element),
          second: list('m', count, element),
        },
        run(cpu, { d, g, n, m }) {
          const active = readCounter(cpu, FIRST_COUNTER + g, element, count);
          for (const r of indices(count)) {
            const [first, second] = [n, m].map((register) => readZ(cpu, register + r, element));
            writeZ(
              cpu,
              d + r,
              element,
              first.map((lane, e) => (active[r * first.length + e] ? lane : second[e])),
            );
          }
        },
        translate(t, { d, g, n, m }) {
          const activeAt = counterLanes(t, FIRST_COUNTER + g, element);
          for (const r of indices(count)) {
            for (const segment of segmentsOf(t)) {
              const active = activeAt(r * t.vectorBytes + SEGMENT_BYTES * segment);
              t.setZ(d + r, segment, v128.bitselect(t.z(n + r, segment), t.z(m + r, segment), active));
            }
          }
        },
      },
    ),
  ];
}

export function counterInstructions(): ArmForm[] {
  return ELEMENTS.flatMap((element) => [
    ...extracts(element),
    ...GROUPS.flatMap((group) => groupForms(element, group)),
  ]);
}
