// Instructions that make and combine predicates.

import { type I64, i32, i64 } from '@lanewise/toolkit/wasm';
import { C, N, V } from '../../conditions.ts';
import type { ArmCpu } from '../../cpu.ts';
import { FFR } from '../../state.ts';
import { WIDTHS } from '../base/widths.ts';
import { type ArmForm, alias, type Details, INPUT_ONLY } from '../define.ts';
import { FIRST_SLICE_SELECT, SLICE_SELECT, selected } from '../sme/define.ts';
import { BYTE, ELEMENTS, type Element, nonStreaming, sve } from './define.ts';
import {
  isActiveAt,
  predicateWord,
  setLeadingWords,
  setPredicateWord,
  translateTest,
  wordsOf,
} from './fast-predicates.ts';
import { ALL, PATTERN, patternCount } from './patterns.ts';
import { readPredicate, setLeadingActive, testFlags, writePredicate } from './predicate-state.ts';
import { laneCount, makeLanes } from './vectors.ts';

/** An instruction that sets Pd to `compute`'s result, and with `setsFlags` tests it under Pg. */
function producing(
  summary: string,
  setsFlags: boolean,
  compute: (read: (field: string) => boolean[], cpu: ArmCpu) => boolean[],
  element = BYTE,
): Details {
  return {
    summary: `${summary}${setsFlags ? ', setting flags' : ''}`,
    run(cpu, fields) {
      const read = (field: string): boolean[] => readPredicate(cpu, fields[field], element);
      const result = compute(read, cpu);
      if (setsFlags) cpu.nzcv = testFlags(read('g'), result);
      writePredicate(cpu, fields.d, element, result);
    },
  };
}

function initialisers(element: Element): ArmForm[] {
  const { T, size, bytes } = element;
  const shared = { operands: { pattern: PATTERN }, defaults: { pattern: ALL } };
  return [
    sve(`ptrue <Pd>.${T}{, <pattern>}`, `00100101 ${size} 011000 111000 pattern[4:0] 0 dddd`, {
      ...shared,
      summary: 'Initialise a predicate from a pattern',
      run: (cpu, { d, pattern }) =>
        setLeadingActive(cpu, d, patternCount(pattern, laneCount(cpu, element)), element),
      translate: (t, { d, pattern }) =>
        setLeadingWords(t, d, element, i64.const(patternCount(pattern, t.vectorBytes / bytes))),
    }),
    sve(`ptrues <Pd>.${T}{, <pattern>}`, `00100101 ${size} 011001 111000 pattern[4:0] 0 dddd`, {
      ...shared,
      summary: 'Initialise a predicate from a pattern, setting flags',
      run(cpu, { d, pattern }) {
        setLeadingActive(cpu, d, patternCount(pattern, laneCount(cpu, element)), element);
        const result = readPredicate(cpu, d, element);
        cpu.nzcv = testFlags(result, result);
      },
    }),
    sve(
      `pnext <Pd>.${T}, <Pg>, <Pd>.${T}`,
      `00100101 ${size} 011001 1100010 gggg 0 dddd`,
      producing(
        'Find the next active element',
        true,
        (read) => {
          const next = read('g').indexOf(true, read('d').lastIndexOf(true) + 1);
          return read('g').map((_, e) => e === next);
        },
        element,
      ),
    ),
  ];
}

const not = (a: I64): I64 => i64.xor(a, -1);

/** By the `op`, `o2` and `o3` bits. */
const LOGICAL: readonly {
  name: string;
  bits: string;
  apply(n: boolean, m: boolean): boolean;
  translate(n: I64, m: I64): I64;
}[] = [
  { name: 'and', bits: '000', apply: (n, m) => n && m, translate: i64.and },
  { name: 'bic', bits: '001', apply: (n, m) => n && !m, translate: (n, m) => i64.and(n, not(m)) },
  { name: 'eor', bits: '010', apply: (n, m) => n !== m, translate: i64.xor },
  { name: 'orr', bits: '100', apply: (n, m) => n || m, translate: i64.or },
  { name: 'orn', bits: '101', apply: (n, m) => n || !m, translate: (n, m) => i64.or(n, not(m)) },
  { name: 'nor', bits: '110', apply: (n, m) => !(n || m), translate: (n, m) => not(i64.or(n, m)) },
  { name: 'nand', bits: '111', apply: (n, m) => !(n && m), translate: (n, m) => not(i64.and(n, m)) },
];

function logicalForms(S: number): ArmForm[] {
  const s = S ? 's' : '';
  const pattern = ([op, o2, o3]: string, m = 'mmmm', g = 'gggg', n = 'nnnn', d = 'dddd'): string =>
    `00100101 ${op}${S} 00 ${m} 01 ${g} ${o2} ${n} ${o3} ${d}`;
  const forms = LOGICAL.map(({ name, bits, apply, translate }) =>
    sve(`${name}${s} <Pd>.b, <Pg>/z, <Pn>.b, <Pm>.b`, pattern(bits), {
      ...producing(`Bitwise ${name.toUpperCase()} of predicates`, S === 1, (read) => {
        const [n, m] = [read('n'), read('m')];
        return read('g').map((isActive, e) => isActive && apply(n[e], m[e]));
      }),
      translate(t, { d, g, n, m }) {
        const governing = wordsOf(t).map((word) => predicateWord(t, g, word));
        const result = governing.map((bits, word) =>
          t.let(i64.and(bits, translate(predicateWord(t, n, word), predicateWord(t, m, word)))),
        );
        for (const [word, bits] of result.entries()) setPredicateWord(t, d, word, bits);
        if (S) translateTest(t, governing, result);
      },
    }),
  );
  forms.push(
    alias(`mov${s} <Pd>.b, <Pn>.b`, pattern('100', 'n[3:0]', 'n[3:0]', 'n[3:0]')),
    alias(`mov${s} <Pd>.b, <Pg>/z, <Pn>.b`, pattern('000', 'n[3:0]', 'gggg', 'n[3:0]')),
    alias(`not${s} <Pd>.b, <Pg>/z, <Pn>.b`, pattern('010', 'g[3:0]', 'g[3:0]')),
  );
  if (S) return forms;
  const select = producing('Select between predicates', false, (read) => {
    const [n, m] = [read('n'), read('m')];
    return read('g').map((isActive, e) => (isActive ? n[e] : m[e]));
  });
  return [
    ...forms,
    sve('sel <Pd>.b, <Pg>, <Pn>.b, <Pm>.b', pattern('011'), select),
    alias('mov <Pd>.b, <Pg>/m, <Pn>.b', pattern('011', 'd[3:0]', 'gggg', 'nnnn', 'd[3:0]')),
    alias('mov <PNd>.b, <PNn>.b', pattern('100', 'n[3:0]', 'n[3:0]', 'n[3:0]'), INPUT_ONLY),
  ];
}

/** Active up to the first governed element of `stops`, including it unless `before`. */
function breakAt(governing: readonly boolean[], stops: readonly boolean[], before: number): boolean[] {
  const first = governing.findIndex((isActive, e) => isActive && stops[e]);
  return governing.map((isActive, e) => isActive && (first < 0 || e <= first - before));
}

const lastGoverned = (governing: readonly boolean[], values: readonly boolean[]): boolean =>
  values[governing.lastIndexOf(true)] ?? false;

function breaks(S: number): ArmForm[] {
  const s = S ? 's' : '';
  const forms = ['a', 'b'].flatMap((letter, B) => {
    const summary = `Break ${B ? 'before' : 'after'} the first true condition`;
    const pattern = (M: number): string => `00100101 ${B}${S} 010000 01 gggg 0 nnnn ${M} dddd`;
    const merged = producing(summary, false, (read) => {
      const [governing, old] = [read('g'), read('d')];
      return breakAt(governing, read('n'), B).map((value, e) => (governing[e] ? value : old[e]));
    });
    return [
      sve(
        `brk${letter}${s} <Pd>.b, <Pg>/z, <Pn>.b`,
        pattern(0),
        producing(summary, S === 1, (read) => breakAt(read('g'), read('n'), B)),
      ),
      ...(S ? [] : [sve(`brk${letter} <Pd>.b, <Pg>/m, <Pn>.b`, pattern(1), merged)]),
      sve(
        `brkp${letter}${s} <Pd>.b, <Pg>/z, <Pn>.b, <Pm>.b`,
        `00100101 0${S} 00 mmmm 11 gggg 0 nnnn ${B} dddd`,
        producing(`${summary}, going on from an earlier partition`, S === 1, (read) => {
          const goesOn = lastGoverned(read('g'), read('n'));
          return breakAt(read('g'), read('m'), B).map((value) => goesOn && value);
        }),
      ),
    ];
  });
  const propagate = sve(
    `brkn${s} <Pd>.b, <Pg>/z, <Pn>.b, <Pd>.b`,
    `00100101 0${S} 011000 01 gggg 0 nnnn 0 dddd`,
    {
      summary: 'Propagate a break to the next partition',
      run(cpu, { d, g, n }) {
        if (!lastGoverned(readPredicate(cpu, g, BYTE), readPredicate(cpu, n, BYTE)))
          setLeadingActive(cpu, d, 0, BYTE);
        if (S)
          cpu.nzcv = testFlags(
            makeLanes(cpu, BYTE, () => true),
            readPredicate(cpu, d, BYTE),
          );
      },
    },
  );
  return [...forms, propagate];
}

function firstFaultRegister(): ArmForm[] {
  const faults = (cpu: ArmCpu): boolean[] => readPredicate(cpu, FFR, BYTE);
  return [
    nonStreaming('setffr', '00100101 00 101100 1001000 0000 00000', {
      summary: 'Make the first-fault register all true',
      run: (cpu) => setLeadingActive(cpu, FFR, cpu.z.bytes, BYTE),
    }),
    nonStreaming('wrffr <Pn>.b', '00100101 00 101000 1001000 nnnn 00000', {
      summary: 'Write the first-fault register',
      run: (cpu, { n }) => writePredicate(cpu, FFR, BYTE, readPredicate(cpu, n, BYTE)),
    }),
    nonStreaming(
      'rdffr <Pd>.b',
      '00100101 00 011001 1111000 0000 0 dddd',
      producing('Read the first-fault register', false, (_, cpu) => faults(cpu)),
    ),
    ...[0, 1].map((S) =>
      nonStreaming(
        `rdffr${S ? 's' : ''} <Pd>.b, <Pg>/z`,
        `00100101 0${S} 011000 1111000 gggg 0 dddd`,
        producing('Read the first-fault register', S === 1, (read, cpu) => {
          const governing = read('g');
          return faults(cpu).map((value, e) => value && governing[e]);
        }),
      ),
    ),
  ];
}

/** The `i1:tszh`, and `tszl` bits hold the index above a 1 that marks the element size. */
const SELECT_BITS = {
  8: 'index[3:2] 1 index[1:0] 1',
  16: 'index[2:1] 1 index[0] 10',
  32: 'index[1:0] 1 100',
  64: 'index[0] 1 1 000',
};

function predicateSelects(element: Element): ArmForm[] {
  const pattern = `00100101 ${SELECT_BITS[element.bits]} ss 01 nnnn 0 mmmm 0 dddd`;
  const chooser = `<Pm>.${element.T}[<Ws>, #<index>]`;
  const operands = { Ws: SLICE_SELECT };
  return [
    sve(`psel <Pd>, <Pn>, ${chooser}`, pattern, {
      feature: 'sme',
      summary: 'Copy a predicate if one element of another is true, or else clear it',
      operands,
      run(cpu, { d, n, m, s, index }) {
        const isChosen = readPredicate(cpu, m, element)[selected(cpu, s, index, laneCount(cpu, element))];
        writePredicate(
          cpu,
          d,
          BYTE,
          readPredicate(cpu, n, BYTE).map((value) => isChosen && value),
        );
      },
      translate(t, { d, n, m, s, index }) {
        const at = t.let(
          i32.and(i32.mul(i32.add(t.w(FIRST_SLICE_SELECT + s), index), element.bytes), t.vectorBytes - 1),
        );
        const mask = t.let(i64.sub(0, i64.extendU(isActiveAt(m, at))));
        for (const word of wordsOf(t)) setPredicateWord(t, d, word, i64.and(predicateWord(t, n, word), mask));
      },
    }),
    alias(`psel <PNd>, <PNn>, ${chooser}`, pattern, { ...INPUT_ONLY, operands }),
  ];
}

function loopTerminators(): ArmForm[] {
  return WIDTHS.flatMap(({ R, sf, bits }) =>
    ['eq', 'ne'].map((name, ne) =>
      sve(`cterm${name} <${R}n>, <${R}m>`, `00100101 1${sf} 1 mmmmm 001000 nnnnn ${ne} 0000`, {
        summary: 'Compare and terminate a serialised loop',
        run(cpu, { n, m }) {
          const ends = (cpu.x(n, bits) !== cpu.x(m, bits)) === (ne === 1);
          const goesOn = cpu.nzcv & C ? 0 : V;
          cpu.nzcv = (cpu.nzcv & ~(N | V)) | (ends ? N : goesOn);
        },
      }),
    ),
  );
}

export function predicateInstructions(): ArmForm[] {
  return [
    sve('pfalse <Pd>.b', '00100101 00 011000 111001 00000 0 dddd', {
      summary: 'Make every element inactive',
      run: (cpu, { d }) => setLeadingActive(cpu, d, 0, BYTE),
      translate: (t, { d }) => setLeadingWords(t, d, BYTE, i64.const(0)),
    }),
    alias('pfalse <PNd>.b', '00100101 00 011000 111001 00000 0 dddd', INPUT_ONLY),
    sve('ptest <Pg>, <Pn>.b', '00100101 01 010000 11 gggg 0 nnnn 0 0000', {
      summary: 'Set the flags for a predicate',
      run(cpu, { g, n }) {
        cpu.nzcv = testFlags(readPredicate(cpu, g, BYTE), readPredicate(cpu, n, BYTE));
      },
      translate(t, { g, n }) {
        const governing = wordsOf(t).map((word) => predicateWord(t, g, word));
        translateTest(
          t,
          governing,
          governing.map((bits, word) => i64.and(bits, predicateWord(t, n, word))),
        );
      },
    }),
    sve(
      'pfirst <Pd>.b, <Pg>, <Pd>.b',
      '00100101 01 011000 1100000 gggg 0 dddd',
      producing('Make the first governed element true', true, (read) => {
        const first = read('g').indexOf(true);
        return read('d').map((value, e) => value || e === first);
      }),
    ),
    ...ELEMENTS.flatMap(initialisers),
    ...[0, 1].flatMap((S) => [...logicalForms(S), ...breaks(S)]),
    ...firstFaultRegister(),
    ...ELEMENTS.flatMap(predicateSelects),
    ...loopTerminators(),
  ];
}
