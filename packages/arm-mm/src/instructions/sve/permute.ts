// Instructions that move elements between positions.

import type { Fields } from '@lanewise/toolkit/isa';
import type { V128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import type { ArmTranslator } from '../../translator.ts';
import { type ArmForm, binary, type Details } from '../define.ts';
import { Segment } from '../simd/segment.ts';
import { indices, PARTS, SEGMENT_BYTES, shuffle } from '../simd/shuffles.ts';
import {
  BYTE,
  DOUBLEWORD,
  ELEMENTS,
  type Element,
  HALFWORD,
  narrower,
  nonStreaming,
  sve,
  sve2,
  WIDE_ELEMENTS,
  WORD,
} from './define.ts';
import { segmentsOf } from './fast-predicates.ts';
import { generalBank, list, scalar, vectors } from './operands.ts';
import { readPredicate, writePredicate } from './predicate-state.ts';
import { makeLanes, readZ, writeScalar, writeZ } from './vectors.ts';

/** Which element of the sources, numbered through one after another, lands in element `e` of `count`. */
export type Picker = (e: number, count: number, fields: Fields) => number;

/** Any fixed permutation in which a segment draws on at most two others. Otherwise it declines. */
export function translatePick(
  t: ArmTranslator,
  { bits, bytes }: Element,
  sources: readonly number[],
  pick: (e: number, count: number) => number,
  segment: number,
): V128 {
  const perSegment = SEGMENT_BYTES / bytes;
  const segments = segmentsOf(t).length;
  const picks = indices(perSegment).map((e) => pick(segment * perSegment + e, segments * perSegment));
  const used = [...new Set(picks.map((from) => Math.floor(from / perSegment)))];
  if (used.length > 2) t.decline();
  const [a, b = a] = used.map((it) => t.z(sources[Math.floor(it / segments)] % 32, it % segments));
  return shuffle(
    bits,
    a,
    b,
    (e) => (Math.floor(picks[e] / perSegment) === used[0] ? 0 : perSegment) + (picks[e] % perSegment),
  );
}

function permuting(
  summary: string,
  element: Element,
  sourcesOf: (fields: Fields) => number[],
  pick: Picker,
): Details {
  return {
    summary,
    run(cpu, fields) {
      const lanes = sourcesOf(fields).flatMap((n) => readZ(cpu, n, element));
      writeZ(
        cpu,
        fields.d,
        element,
        makeLanes(cpu, element, (e) => lanes[pick(e, cpu.z.bytes / element.bytes, fields)]),
      );
    },
    translate(t, fields) {
      for (const segment of segmentsOf(t)) {
        t.setZ(
          fields.d,
          segment,
          translatePick(t, element, sourcesOf(fields), (e, count) => pick(e, count, fields), segment),
        );
      }
    },
  };
}

function permutingPredicates(summary: string, element: Element, sources: string, pick: Picker): Details {
  const { bytes } = element;
  return {
    summary,
    run(cpu, fields) {
      // All of an element's bits move, not only the one that it goes by.
      const bits = [...sources].flatMap((field) => readPredicate(cpu, fields[field], BYTE));
      const from = (bit: number): number =>
        pick(Math.floor(bit / bytes), cpu.z.bytes / bytes, fields) * bytes + (bit % bytes);
      writePredicate(
        cpu,
        fields.d,
        BYTE,
        makeLanes(cpu, BYTE, (bit) => bits[from(bit)]),
      );
    },
  };
}

export const INTERLEAVINGS: readonly { name: string; summary: string; pick(part: number): Picker }[] = [
  {
    name: 'zip',
    summary: 'Interleave halves',
    pick: (part) => (e, count) => (e % 2) * count + (part * count) / 2 + (e >> 1),
  },
  { name: 'uzp', summary: 'Take alternate elements', pick: (part) => (e) => 2 * e + part },
  {
    name: 'trn',
    summary: 'Interleave alternate elements',
    pick: (part) => (e, count) => (e % 2) * count + e - (e % 2) + part,
  },
];

const reversed: Picker = (e, count) => count - 1 - e;

function fixedPermutes(element: Element): ArmForm[] {
  const { T, size } = element;
  return [
    ...INTERLEAVINGS.flatMap(({ name, summary, pick }, opc) =>
      PARTS.flatMap((part) => [
        sve(
          `${name}${part + 1} ${vectors(element, 'dnm')}`,
          `00000101 ${size} 1 mmmmm 011 ${binary(opc, 2)}${part} nnnnn ddddd`,
          permuting(summary, element, ({ n, m }) => [n, m], pick(part)),
        ),
        sve(
          `${name}${part + 1} <Pd>.${T}, <Pn>.${T}, <Pm>.${T}`,
          `00000101 ${size} 10 mmmm 010 ${binary(opc, 2)}${part} 0 nnnn 0 dddd`,
          permutingPredicates(summary, element, 'nm', pick(part)),
        ),
      ]),
    ),
    sve(
      `rev ${vectors(element, 'dn')}`,
      `00000101 ${size} 111000 001110 nnnnn ddddd`,
      permuting('Reverse elements', element, ({ n }) => [n], reversed),
    ),
    sve(
      `rev <Pd>.${T}, <Pn>.${T}`,
      `00000101 ${size} 110100 0100000 nnnn 0 dddd`,
      permutingPredicates('Reverse elements', element, 'n', reversed),
    ),
  ];
}

function extracts(): ArmForm[] {
  const summary = 'Extract a vector from a pair';
  const pick: Picker = (e, count, { imm }) => e + (imm < count ? imm : 0);
  return [
    sve(
      'ext <Zd>.b, <Zd>.b, <Zm>.b, #<imm>',
      '00000101 001 imm[7:3] 000 imm[2:0] mmmmm ddddd',
      permuting(summary, BYTE, ({ d, m }) => [d, m], pick),
    ),
    sve2('ext <Zd>.b, <pair>, #<imm>', '00000101 011 imm[7:3] 000 imm[2:0] nnnnn ddddd', {
      ...permuting(summary, BYTE, ({ n }) => [n, n + 1], pick),
      operands: { pair: list('n', 2, BYTE) },
    }),
  ];
}

function unpacks(H: number): ArmForm[] {
  const name = `unpk${H ? 'hi' : 'lo'}`;
  const half = <Lane>(lanes: Lane[]): Lane[] =>
    lanes.slice((H * lanes.length) / 2, ((H + 1) * lanes.length) / 2);
  const forms = WIDE_ELEMENTS.flatMap((element) =>
    [0, 1].map((U) =>
      sve(
        `${'su'[U]}${name} <Zd>.${element.T}, <Zn>.${narrower(element).T}`,
        `00000101 ${element.size} 1100${U}${H} 001110 nnnnn ddddd`,
        {
          summary: `${U ? 'Zero' : 'Sign'}-extend the ${H ? 'high' : 'low'} half of a vector`,
          run: (cpu, { d, n }) => writeZ(cpu, d, element, half(readZ(cpu, n, narrower(element), U === 0))),
          translate(t, { d, n }) {
            const v = new Segment(t, element.bits, U === 0);
            for (const segment of segmentsOf(t)) {
              const halves = H * segmentsOf(t).length + segment;
              t.setZ(d, segment, v.extend(t.z(n, halves >> 1), PARTS[halves % 2]));
            }
          },
        },
      ),
    ),
  );
  const predicate = sve(`p${name} <Pd>.h, <Pn>.b`, `00000101 00 11000${H} 0100000 nnnn 0 dddd`, {
    summary: `Widen the ${H ? 'high' : 'low'} half of a predicate`,
    run: (cpu, { d, n }) => writePredicate(cpu, d, HALFWORD, half(readPredicate(cpu, n, BYTE))),
  });
  return [...forms, predicate];
}

function tableLookUps(element: Element): ArmForm[] {
  const { T, size } = element;
  const lookUp = (count: number, keeps: boolean): Details => ({
    summary: `Table look-up; an index out of range ${keeps ? 'changes nothing' : 'gives zero'}`,
    operands: { table: list('n', count, element) },
    run(cpu, { d, n, m }) {
      const table = indices(count).flatMap((r) => readZ(cpu, n + r, element));
      const old = readZ(cpu, d, element);
      writeZ(
        cpu,
        d,
        element,
        readZ(cpu, m, element).map((index, e) => table[Number(index)] ?? (keeps ? old[e] : 0n)),
      );
    },
  });
  return [
    sve(`tbl <Zd>.${T}, <table>, <Zm>.${T}`, `00000101 ${size} 1 mmmmm 001100 nnnnn ddddd`, lookUp(1, false)),
    sve2(
      `tbl <Zd>.${T}, <table>, <Zm>.${T}`,
      `00000101 ${size} 1 mmmmm 001010 nnnnn ddddd`,
      lookUp(2, false),
    ),
    sve2(`tbx ${vectors(element, 'dnm')}`, `00000101 ${size} 1 mmmmm 001011 nnnnn ddddd`, lookUp(1, true)),
  ];
}

/** The last active element of Zm, or the one after it. With none active, `fallback` if there is one. */
function lastElement(
  cpu: ArmCpu,
  { g, m }: Fields,
  element: Element,
  isAfter: boolean,
  fallback?: bigint,
): bigint {
  const lanes = readZ(cpu, m, element);
  const last = readPredicate(cpu, g, element).lastIndexOf(true);
  if (last < 0 && fallback !== undefined) return fallback;
  return lanes[(last + Number(isAfter) + lanes.length) % lanes.length];
}

function lastElements(element: Element): ArmForm[] {
  const { T, size, bits } = element;
  const [Rd, Vd] = [`<${generalBank(element)}d>`, scalar(element, 'd')];
  return ['a', 'b'].flatMap((letter, B) => {
    const summary = `Extract the ${B ? '' : 'element after the '}last active element`;
    const form = (syntax: string, opcode: string, group: string, run: Details['run']): ArmForm =>
      sve(`${syntax}, <Zm>.${T}`, `00000101 ${size} ${opcode}${B} ${group} ggg mmmmm ddddd`, {
        summary,
        run,
      });
    const last = (cpu: ArmCpu, fields: Fields, fallback?: bigint): bigint =>
      lastElement(cpu, fields, element, B === 0, fallback);
    return [
      form(`last${letter} ${Rd}, <Pg>`, '10000', '101', (cpu, fields) =>
        cpu.setX(fields.d, last(cpu, fields)),
      ),
      form(`last${letter} ${Vd}, <Pg>`, '10001', '100', (cpu, fields) =>
        writeScalar(cpu, fields.d, element, last(cpu, fields)),
      ),
      form(`clast${letter} ${Rd}, <Pg>, ${Rd}`, '11000', '101', (cpu, fields) =>
        cpu.setX(fields.d, last(cpu, fields, cpu.x(fields.d, bits))),
      ),
      form(`clast${letter} ${Vd}, <Pg>, ${Vd}`, '10101', '100', (cpu, fields) =>
        writeScalar(cpu, fields.d, element, last(cpu, fields, readZ(cpu, fields.d, element)[0])),
      ),
      form(`clast${letter} <Zd>.${T}, <Pg>, <Zd>.${T}`, '10100', '100', (cpu, fields) => {
        if (!readPredicate(cpu, fields.g, element).includes(true)) return;
        const value = last(cpu, fields);
        writeZ(
          cpu,
          fields.d,
          element,
          makeLanes(cpu, element, () => value),
        );
      }),
    ];
  });
}

function packings(element: Element): ArmForm[] {
  const { T, size } = element;
  /** Writes as many of `lanes` as fit, and zeros after them. */
  const fill = (cpu: ArmCpu, d: number, lanes: readonly bigint[]): void =>
    writeZ(
      cpu,
      d,
      element,
      makeLanes(cpu, element, (e) => lanes[e] ?? 0n),
    );
  const splice = (sourcesOf: (fields: Fields) => [number, number]): Details => ({
    summary: 'Join the active span of one vector to the start of another',
    operands: { pair: list('m', 2, element) },
    run(cpu, fields) {
      const [first, second] = sourcesOf(fields).map((n) => readZ(cpu, n, element));
      const active = readPredicate(cpu, fields.g, element);
      fill(cpu, fields.d, [
        ...first.slice(Math.max(0, active.indexOf(true)), active.lastIndexOf(true) + 1),
        ...second,
      ]);
    },
  });
  const summary = 'Shift elements up, and insert a scalar';
  const forms = [
    sve(`insr <Zd>.${T}, <${generalBank(element)}m>`, `00000101 ${size} 100100 001110 mmmmm ddddd`, {
      summary,
      run: (cpu, { d, m }) => fill(cpu, d, [cpu.x(m), ...readZ(cpu, d, element)]),
    }),
    sve(`insr <Zd>.${T}, ${scalar(element, 'm')}`, `00000101 ${size} 110100 001110 mmmmm ddddd`, {
      summary,
      run: (cpu, { d, m }) => fill(cpu, d, [readZ(cpu, m, element)[0], ...readZ(cpu, d, element)]),
    }),
    sve(
      `splice <Zd>.${T}, <Pg>, ${vectors(element, 'dm')}`,
      `00000101 ${size} 101100 100 ggg mmmmm ddddd`,
      splice(({ d, m }) => [d, m]),
    ),
    sve2(
      `splice <Zd>.${T}, <Pg>, <pair>`,
      `00000101 ${size} 101101 100 ggg mmmmm ddddd`,
      splice(({ m }) => [m, m + 1]),
    ),
  ];
  if (element !== WORD && element !== DOUBLEWORD) return forms;
  const compact = nonStreaming(
    `compact <Zd>.${T}, <Pg>, <Zn>.${T}`,
    `00000101 ${size} 100001 100 ggg nnnnn ddddd`,
    {
      summary: 'Pack the active elements at the bottom',
      run(cpu, { d, g, n }) {
        const active = readPredicate(cpu, g, element);
        fill(
          cpu,
          d,
          readZ(cpu, n, element).filter((_, e) => active[e]),
        );
      },
    },
  );
  return [...forms, compact];
}

export function permuteInstructions(): ArmForm[] {
  return [
    ...ELEMENTS.flatMap((element) => [
      ...fixedPermutes(element),
      ...tableLookUps(element),
      ...lastElements(element),
      ...packings(element),
    ]),
    ...extracts(),
    ...PARTS.flatMap(unpacks),
  ];
}
