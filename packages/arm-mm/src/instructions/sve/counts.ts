import { saturateSignedBig, saturateUnsignedBig } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { type Fields, rangeOperand } from '@lanewise/toolkit/isa';
import { type I64, i64 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { generalName, vectorName } from '../../observed.ts';
import { type ArmTranslator, truncate } from '../../translator.ts';
import { type ArmForm, type Details, instruction } from '../define.ts';
import { Segment } from '../simd/segment.ts';
import { type Define, ELEMENTS, type Element, sve } from './define.ts';
import { elementBits, predicateWord, segmentsOf, wordsOf } from './fast-predicates.ts';
import { ALL, PATTERN, patternCount } from './patterns.ts';
import { readPredicate } from './predicate-state.ts';
import { readZ, writeZ } from './vectors.ts';

const MULTIPLIER = rangeOperand({
  what: 'multiplier',
  min: 1,
  max: 16,
  toFields: (multiplier) => ({ imm: multiplier - 1 }),
  fromFields: ({ imm }) => imm + 1,
});

/** What an increment or a decrement moves by, and how each of its forms is encoded. */
interface Amount {
  readonly letter: string;
  readonly operand: string;
  readonly details: Pick<Details, 'operands' | 'defaults'>;
  count(cpu: ArmCpu, fields: Fields): number;
  translate(t: ArmTranslator, fields: Fields): I64;
  scalar(D: number): string;
  vector(D: number): string;
  saturatingScalar(D: number, U: number, sf: number): string;
  saturatingVector(D: number, U: number): string;
}

function byPattern({ letter, size, bytes }: Element): Amount {
  const count = ({ pattern, imm }: Fields, vectorBytes: number): number =>
    patternCount(pattern, vectorBytes / bytes) * (imm + 1);
  const pattern = (bit20: number, opcode: string): string =>
    `00000100 ${size} 1${bit20} imm[3:0] ${opcode} pattern[4:0] ddddd`;
  return {
    letter,
    operand: '{, <pattern>{, mul #<imm>}}',
    details: { operands: { pattern: PATTERN, imm: MULTIPLIER }, defaults: { pattern: ALL } },
    count: (cpu, fields) => count(fields, cpu.z.bytes),
    translate: (t, fields) => i64.const(count(fields, t.vectorBytes)),
    scalar: (D) => pattern(1, `11100${D}`),
    vector: (D) => pattern(1, `11000${D}`),
    saturatingScalar: (D, U, sf) => pattern(sf, `1111${D}${U}`),
    saturatingVector: (D, U) => pattern(0, `1100${D}${U}`),
  };
}

function countBits(t: ArmTranslator, element: Element, ...predicates: number[]): I64 {
  const counts = wordsOf(t).map((word) =>
    i64.popcnt(
      predicates.reduce(
        (bits, p) => i64.and(bits, predicateWord(t, p, word)),
        i64.const(elementBits(t, element)),
      ),
    ),
  );
  return counts.reduce((a, b) => i64.add(a, b));
}

function byPredicate(element: Element): Amount {
  const pattern = (opcode: string): string => `00100101 ${element.size} ${opcode} mmmm ddddd`;
  return {
    letter: 'p',
    operand: `, <Pm>.${element.T}`,
    details: {},
    count: (cpu, { m }) => readPredicate(cpu, m, element).filter(Boolean).length,
    translate: (t, { m }) => countBits(t, element, m),
    scalar: (D) => pattern(`10110${D} 10001 00`),
    vector: (D) => pattern(`10110${D} 10000 00`),
    saturatingScalar: (D, U, sf) => pattern(`1010${D}${U} 10001 ${sf}0`),
    saturatingVector: (D, U) => pattern(`1010${D}${U} 10000 00`),
  };
}

const STEPS = [
  { name: 'inc', D: 0, sign: 1n, wasm: 'add', summary: 'Increment' },
  { name: 'dec', D: 1, sign: -1n, wasm: 'sub', summary: 'Decrement' },
] as const;

function steps(element: Element, amount: Amount): ArmForm[] {
  const { letter, operand, details } = amount;
  return STEPS.flatMap(({ name, D, sign, wasm, summary: verb }) => {
    const summary = `${verb} by a count of elements`;
    const delta = (cpu: ArmCpu, fields: Fields): bigint => sign * BigInt(amount.count(cpu, fields));
    const stepLanes = (
      cpu: ArmCpu,
      fields: Fields,
      signed: boolean,
      fit = (lane: bigint, _bits: number): bigint => lane,
    ): void => {
      const lanes = readZ(cpu, fields.d, element, signed);
      writeZ(
        cpu,
        fields.d,
        element,
        lanes.map((lane, e) => {
          const result = fit(lane + delta(cpu, fields), element.bits);
          observer.active?.wrote(vectorName(cpu, fields.d), e, element.bits, [lane, delta(cpu, fields)]);
          return result;
        }),
      );
    };
    const scalars = [
      sve(`${name}${letter} <Xd>${operand}`, amount.scalar(D), {
        ...details,
        summary,
        run: (cpu, fields) => cpu.setX(fields.d, cpu.x(fields.d) + delta(cpu, fields)),
        translate: (t, fields) => t.setX(fields.d, i64[wasm](t.x(fields.d), amount.translate(t, fields))),
      }),
    ];
    const vectors = [
      sve(`${name}${letter} <Zd>.${element.T}${operand}`, amount.vector(D), {
        ...details,
        summary,
        run: (cpu, fields) => stepLanes(cpu, fields, false),
        translate(t, fields) {
          const v = new Segment(t, element.bits, false);
          const step = t.let(v.splat(truncate(i64.mul(amount.translate(t, fields), sign), element.bits)));
          for (const segment of segmentsOf(t)) t.setZ(fields.d, segment, v.add(t.z(fields.d, segment), step));
        },
      }),
    ];
    for (const [U, saturate] of [saturateSignedBig, saturateUnsignedBig].entries()) {
      const mnemonic = `${'su'[U]}q${name}${letter}`;
      const saturating = { ...details, summary: `${summary}, with ${U ? 'unsigned' : 'signed'} saturation` };
      // The signed 32-bit form names its register twice, since it sign-extends its result.
      const signed32 = letter === 'p' ? `<Xd>${operand}, <Wd>` : `<Xd>, <Wd>${operand}`;
      for (const [sf, syntax] of [U ? `<Wd>${operand}` : signed32, `<Xd>${operand}`].entries()) {
        const bits = 32 << sf;
        const run = (cpu: ArmCpu, fields: Fields): void => {
          const count = U ? cpu.x(fields.d, bits) : cpu.signedX(fields.d, bits);
          cpu.setX(fields.d, saturate(count + delta(cpu, fields), bits));
          observer.active?.wroteScalar(generalName(fields.d), [count, delta(cpu, fields)]);
        };
        scalars.push(sve(`${mnemonic} ${syntax}`, amount.saturatingScalar(D, U, sf), { ...saturating, run }));
      }
      const run = (cpu: ArmCpu, fields: Fields): void => stepLanes(cpu, fields, U === 0, saturate);
      vectors.push(
        sve(`${mnemonic} <Zd>.${element.T}${operand}`, amount.saturatingVector(D, U), { ...saturating, run }),
      );
    }
    return element.bits === 8 ? scalars : [...scalars, ...vectors];
  });
}

function elementCounts(element: Element): ArmForm[] {
  const { letter, size, T } = element;
  const amount = byPattern(element);
  return [
    sve(`cnt${letter} <Xd>${amount.operand}`, `00000100 ${size} 10 imm[3:0] 11100 0 pattern[4:0] ddddd`, {
      ...amount.details,
      summary: 'Set a register to a multiple of the element count',
      run: (cpu, fields) => cpu.setX(fields.d, BigInt(amount.count(cpu, fields))),
      translate: (t, fields) => t.setX(fields.d, amount.translate(t, fields)),
    }),
    sve(`cntp <Xd>, <Pg>, <Pn>.${T}`, `00100101 ${size} 100000 10 gggg 0 nnnn ddddd`, {
      summary: 'Count the true governed elements',
      run(cpu, { d, g, n }) {
        const governing = readPredicate(cpu, g, element);
        cpu.setX(
          d,
          BigInt(readPredicate(cpu, n, element).filter((value, e) => value && governing[e]).length),
        );
      },
      translate: (t, { d, g, n }) => t.setX(d, countBits(t, element, g, n)),
    }),
    ...steps(element, amount),
    ...steps(element, byPredicate(element)),
  ];
}

/** The `s` forms give the streaming length in either mode. */
function lengthArithmetic(isStreaming: boolean): ArmForm[] {
  const [s, bit, which] = isStreaming ? ['s', 1, 'streaming '] : ['', 0, ''];
  const define: Define = isStreaming
    ? (syntax, bits, details) => instruction(syntax, bits, { ...details, feature: 'sme' })
    : sve;
  const adds = [
    { name: 'vl', op: 0, divisor: 1, what: 'vector' },
    { name: 'pl', op: 1, divisor: 8, what: 'predicate' },
  ];
  return [
    define(`rd${s}vl <Xd>, #<imm>`, `00000100 101 11111 0101${bit} +-imm[5:0] ddddd`, {
      summary: `Read a multiple of the ${which}vector length in bytes`,
      run: (cpu, { d, imm }) => cpu.setX(d, BigInt(imm * (isStreaming ? cpu.za : cpu.z).bytes)),
      translate: (t, { d, imm }) =>
        t.setX(d, i64.const(imm * (isStreaming ? t.config.svl / 8 : t.vectorBytes))),
    }),
    ...adds.map(({ name, op, divisor, what }) =>
      define(
        `add${s}${name} <Xd|SP>, <Xn|SP>, #<imm>`,
        `00000100 0${op}1 nnnnn 0101${bit} +-imm[5:0] ddddd`,
        {
          summary: `Add a multiple of the ${which}${what} length in bytes`,
          run(cpu, { d, n, imm }) {
            const { bytes } = isStreaming ? cpu.za : cpu.z;
            cpu.setXOrSp(d, cpu.xOrSp(n) + BigInt((imm * bytes) / divisor));
          },
          translate(t, { d, n, imm }) {
            const bytes = isStreaming ? t.config.svl / 8 : t.vectorBytes;
            t.setXOrSp(d, i64.add(t.xOrSp(n), (imm * bytes) / divisor));
          },
        },
      ),
    ),
  ];
}

export function countInstructions(): ArmForm[] {
  return [...ELEMENTS.flatMap(elementCounts), ...lengthArithmetic(false), ...lengthArithmetic(true)];
}
