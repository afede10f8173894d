// SME2's arithmetic, conversions and permutes on lists of Z registers.

import { bf16, f16, f32 } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { type Fields, type Operand, Trap } from '@lanewise/toolkit/isa';
import { i32x4, type V128, v128 } from '@lanewise/toolkit/wasm';
import { vectorName } from '../../observed.ts';
import type { ArmForm, Details } from '../define.ts';
import * as floatRules from '../float/rules.ts';
import { ADD, MAXIMUM, MINIMUM } from '../simd/rules/arithmetic.ts';
import { signed, unsigned } from '../simd/rules/rule.ts';
import { DOUBLING_MULTIPLY_HIGH } from '../simd/rules/saturating.ts';
import { ROUNDING_SHIFT } from '../simd/rules/shifts.ts';
import { indices, unzip } from '../simd/shuffles.ts';
import { precision } from '../sve/convert.ts';
import {
  DOUBLEWORD,
  ELEMENTS,
  type Element,
  HALFWORD,
  narrower,
  sve2p1,
  sve2p1OrSme,
  WIDE_ELEMENTS,
  WORD,
} from '../sve/define.ts';
import { segmentsOf } from '../sve/fast-predicates.ts';
import { laneWise } from '../sve/lane-wise.ts';
import { list, vectors } from '../sve/operands.ts';
import { float, integer, type Operation } from '../sve/operations.ts';
import { translatePick } from '../sve/permute.ts';
import { byWholeCount, CLAMP } from '../sve/rules.ts';
import { listed, single, ZD, ZM, ZN } from '../sve/sources.ts';
import { laneCount, makeLanes, readZ, writeZ } from '../sve/vectors.ts';
import { sme2 } from './define.ts';
import { GROUPS, type Group } from './vector-groups.ts';

function lists(count: number, element: Pick<Element, 'T'>): Record<string, Operand> {
  return {
    results: list('d', count, element),
    first: list('n', count, element),
    second: list('m', count, element),
  };
}

/** The bits of a destination list, whose lowest bit is an opcode. */
const destination = ({ isFour }: Group, bit: number | string): string =>
  isFour ? `d[4:2] 0 ${bit}` : `d[4:1] ${bit}`;

/** `opcode` is bits 10:5, and `bit` is bit 0. */
const BINARY: readonly {
  name: string;
  opcode: string;
  bit: number;
  operation: Operation;
  isFloat?: boolean;
}[] = [
  { name: 'smax', opcode: '000000', bit: 0, operation: integer(signed(MAXIMUM)) },
  { name: 'umax', opcode: '000000', bit: 1, operation: integer(unsigned(MAXIMUM)) },
  { name: 'smin', opcode: '000001', bit: 0, operation: integer(signed(MINIMUM)) },
  { name: 'umin', opcode: '000001', bit: 1, operation: integer(unsigned(MINIMUM)) },
  { name: 'fmax', opcode: '001000', bit: 0, operation: float(floatRules.FMAX), isFloat: true },
  { name: 'fmin', opcode: '001000', bit: 1, operation: float(floatRules.FMIN), isFloat: true },
  { name: 'fmaxnm', opcode: '001001', bit: 0, operation: float(floatRules.FMAXNM), isFloat: true },
  { name: 'fminnm', opcode: '001001', bit: 1, operation: float(floatRules.FMINNM), isFloat: true },
  { name: 'srshl', opcode: '010001', bit: 0, operation: integer(byWholeCount(signed(ROUNDING_SHIFT))) },
  { name: 'urshl', opcode: '010001', bit: 1, operation: integer(byWholeCount(unsigned(ROUNDING_SHIFT))) },
  { name: 'sqdmulh', opcode: '100000', bit: 0, operation: integer(DOUBLING_MULTIPLY_HIGH) },
  { name: 'add', opcode: '011000', bit: 0, operation: integer(ADD) },
];

function binaryForms(group: Group): ArmForm[] {
  const { count, isFour, aligned } = group;
  return BINARY.flatMap(({ name, opcode, bit, operation, isFloat }) =>
    (isFloat ? WIDE_ELEMENTS : ELEMENTS).flatMap((element) => {
      const operands = lists(count, element);
      const low = `${isFour} ${opcode} ${destination(group, bit)}`;
      const bySingle = sme2(
        `${name} <results>, <results>, <Zm>.${element.T}`,
        `11000001 ${element.size} 10 mmmm 1010 ${low}`,
        {
          ...laneWise(operation, element, [ZD, ZM], { count }),
          operands,
        },
      );
      if (name === 'add') return [bySingle];
      const byList = sme2(
        `${name} <results>, <results>, <second>`,
        `11000001 ${element.size} 1 ${aligned('m')} 1011 ${low}`,
        {
          ...laneWise(operation, element, [ZD, listed('m')], { count }),
          operands,
        },
      );
      return [bySingle, byList];
    }),
  );
}

const FCLAMP: floatRules.FastRule = {
  summary: 'Floating-point clamp between two vectors',
  run: (format, env, low, high, value) => format.minNum(format.maxNum(low, value, env), high, env),
  translate: (lanes, low, high, value) => lanes.minimum(lanes.maximum(low, value), high),
};

/** `one` is bits 31:24, 21 and 15:10 of the form with one vector. */
const CLAMPS = [
  { name: 'sclamp', operation: integer(signed(CLAMP)), one: '01000100 0 110000', isInteger: 1, U: 0 },
  { name: 'uclamp', operation: integer(unsigned(CLAMP)), one: '01000100 0 110001', isInteger: 1, U: 1 },
  { name: 'fclamp', operation: float(FCLAMP), one: '01100100 1 001001', isInteger: 0, U: 0 },
];

function clampForms(): ArmForm[] {
  const sources = [single('n'), ZM, ZD];
  return CLAMPS.flatMap(({ name, operation, one, isInteger, U }) =>
    (isInteger ? ELEMENTS : WIDE_ELEMENTS).flatMap((element) => {
      const [top, bit21, opcode] = one.split(' ');
      // The integer clamps of one vector came with SME itself.
      const define = isInteger ? sve2p1OrSme : sve2p1;
      return [
        define(
          `${name} ${vectors(element, 'dnm')}`,
          `${top} ${element.size} ${bit21} mmmmm ${opcode} nnnnn ddddd`,
          laneWise(operation, element, sources),
        ),
        ...GROUPS.map((group) =>
          sme2(
            `${name} <results>, ${vectors(element, 'nm')}`,
            `11000001 ${element.size} 1 mmmmm 1100 ${group.isFour}${isInteger} nnnnn ${destination(group, U)}`,
            {
              ...laneWise(operation, element, sources, { count: group.count }),
              operands: lists(group.count, element),
            },
          ),
        ),
      ];
    }),
  );
}

/** `opcode` is bits 23:22 and 19:16. */
const UNARY = [
  { name: 'fcvtzs', opcode: '00 0001', U: 0, rule: floatRules.convertToInteger(true, 'toward-zero') },
  { name: 'fcvtzu', opcode: '00 0001', U: 1, rule: floatRules.convertToInteger(false, 'toward-zero') },
  { name: 'scvtf', opcode: '00 0010', U: 0, rule: floatRules.convertFromInteger(true) },
  { name: 'ucvtf', opcode: '00 0010', U: 1, rule: floatRules.convertFromInteger(false) },
  { name: 'frintn', opcode: '10 1000', U: 0, rule: floatRules.FRINTN },
  { name: 'frintp', opcode: '10 1001', U: 0, rule: floatRules.FRINTP },
  { name: 'frintm', opcode: '10 1010', U: 0, rule: floatRules.FRINTM },
  { name: 'frinta', opcode: '10 1100', U: 0, rule: floatRules.FRINTA },
];

function unaryForms({ count, isFour, aligned }: Group): ArmForm[] {
  return UNARY.map(({ name, opcode, U, rule }) => {
    const [size, low] = opcode.split(' ');
    return sme2(
      `${name} <results>, <first>`,
      `11000001 ${size} 1${isFour} ${low} 111000 ${isFour ? 'n[4:2] 0' : 'n[4:1]'} ${U} ${aligned('d')}`,
      {
        ...laneWise(float(rule), WORD, [ZN], { count }),
        operands: lists(count, WORD),
      },
    );
  });
}

/** Two vectors of singles become one of 16-bit floats, one after the other or, with `N`, interleaved. */
function narrowingForms(): ArmForm[] {
  return [f16, bf16].flatMap((format, isBfloat) =>
    [0, 1].map((N) => {
      const operation = precision(f32, format);
      return sme2(
        `${isBfloat ? 'b' : ''}fcvt${N ? 'n' : ''} <Zd>.h, <first>`,
        `11000001 0${isBfloat} 100000 111000 n[4:1] ${N} ddddd`,
        {
          summary: `${operation.summary}, from two vectors`,
          operands: lists(2, WORD),
          run(cpu, fields) {
            const convert = operation.prepare(cpu, WORD, fields);
            const [low, high] = [0, 1].map((r) => readZ(cpu, fields.n + r, WORD));
            const singles = N ? low.flatMap((lane, e) => [lane, high[e]]) : [...low, ...high];
            const results = singles.map((single, e) => {
              const result = convert(single);
              observer.active?.wrote(vectorName(cpu, fields.d), e, HALFWORD.bits);
              return result;
            });
            writeZ(cpu, fields.d, HALFWORD, results);
          },
          translate(t, fields) {
            const converted = [0, 1].flatMap((r) =>
              segmentsOf(t).map((s) =>
                t.let(operation.translate?.(t, WORD, [t.z(fields.n + r, s)], fields) as V128),
              ),
            );
            for (const s of segmentsOf(t)) {
              const interleaved = v128.or(converted[s], i32x4.shl(converted[s + segmentsOf(t).length], 16));
              t.setZ(fields.d, s, N ? interleaved : unzip(16, converted[2 * s], converted[2 * s + 1], 0));
            }
          },
        },
      );
    }),
  );
}

/** Interleaves `count` vectors, or takes them apart again. Lanes move in runs of `unit`. */
function interleaving(
  element: Element,
  count: number,
  unzips: number,
  sourcesOf: (fields: Fields) => number[],
  unit = 1,
): Details {
  const pick =
    (r: number) =>
    (e: number, lanes: number): number => {
      const [run, runs] = [Math.floor(e / unit), lanes / unit];
      const position = r * runs + run;
      const from = unzips ? run * count + r : (position % count) * runs + Math.floor(position / count);
      return from * unit + (e % unit);
    };
  return {
    summary: `${unzips ? 'De-interleave' : 'Interleave'} ${count} vectors`,
    operands: lists(count, unit === 1 ? element : { T: 'q' }),
    run(cpu, fields) {
      if (laneCount(cpu, element) < count * unit)
        throw new Trap('illegal-instruction', `it needs vectors of at least ${count} elements`);
      const lanes = sourcesOf(fields).flatMap((n) => readZ(cpu, n, element));
      for (const r of indices(count))
        writeZ(
          cpu,
          fields.d + r,
          element,
          makeLanes(cpu, element, (e) => lanes[pick(r)(e, laneCount(cpu, element))]),
        );
    },
    translate(t, fields) {
      if (t.vectorBytes / element.bytes < count * unit) t.decline();
      for (const r of indices(count)) {
        for (const segment of segmentsOf(t))
          t.setZ(fields.d + r, segment, translatePick(t, element, sourcesOf(fields), pick(r), segment));
      }
    },
  };
}

function permuteForms(element: Element): ArmForm[] {
  return ['zip', 'uzp'].flatMap((name, op) => [
    sme2(
      `${name} <results>, ${vectors(element, 'nm')}`,
      `11000001 ${element.size} 1 mmmmm 110100 nnnnn d[4:1] ${op}`,
      interleaving(element, 2, op, ({ n, m }) => [n, m]),
    ),
    sme2(
      `${name} <results>, <first>`,
      `11000001 ${element.size} 110110 111000 n[4:2] 00 d[4:2] ${op}0`,
      interleaving(element, 4, op, ({ n }) => indices(4).map((r) => n + r)),
    ),
  ]);
}

function quadwordPermutes(): ArmForm[] {
  return ['zip', 'uzp'].flatMap((name, op) => [
    sme2(
      `${name} <results>, <Zn>.q, <Zm>.q`,
      `11000001 00 1 mmmmm 110101 nnnnn d[4:1] ${op}`,
      interleaving(DOUBLEWORD, 2, op, ({ n, m }) => [n, m], 2),
    ),
    sme2(
      `${name} <results>, <first>`,
      `11000001 00 110111 111000 n[4:2] 00 d[4:2] ${op}0`,
      interleaving(DOUBLEWORD, 4, op, ({ n }) => indices(4).map((r) => n + r), 2),
    ),
  ]);
}

function unpackForms(element: Element, group: Group): ArmForm[] {
  const { count, isFour } = group;
  const half = narrower(element);
  return [0, 1].map((U) =>
    sme2(
      `${'su'[U]}unpk <results>, ${isFour ? '<pair>' : `<Zn>.${half.T}`}`,
      `11000001 ${element.size} 1${isFour} 0101 111000 ${isFour ? 'n[4:1] 0' : 'nnnnn'} ${destination(group, U)}`,
      {
        summary: `${U ? 'Zero' : 'Sign'}-extend elements into ${count} vectors`,
        operands: { ...lists(count, element), pair: list('n', 2, half) },
        run(cpu, { d, n }) {
          const lanes = indices(count / 2).flatMap((r) => readZ(cpu, n + r, half, U === 0));
          for (const r of indices(count))
            writeZ(cpu, d + r, element, lanes.splice(0, laneCount(cpu, element)));
        },
      },
    ),
  );
}

export function multiVectorInstructions(): ArmForm[] {
  return [
    ...GROUPS.flatMap((group) => [
      ...binaryForms(group),
      ...unaryForms(group),
      ...WIDE_ELEMENTS.flatMap((element) => unpackForms(element, group)),
    ]),
    ...clampForms(),
    ...narrowingForms(),
    ...ELEMENTS.flatMap(permuteForms),
    ...quadwordPermutes(),
  ];
}
