// SME2's dot products, multiply-adds and additions into groups of ZA vectors.

import { bf16, f16 } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { Fields } from '@lanewise/toolkit/isa';
import { type V128, v128 } from '@lanewise/toolkit/wasm';
import type { Feature } from '../../config.ts';
import type { ArmTranslator } from '../../translator.ts';
import type { ArmForm } from '../define.ts';
import { FADD, FMLA, FMLS, FSUB } from '../float/rules.ts';
import { ADD, MULTIPLY_ADD, MULTIPLY_SUBTRACT, SUBTRACT } from '../simd/rules/arithmetic.ts';
import { SIGNS, type Signs } from '../simd/rules/products.ts';
import { summing } from '../simd/rules/rule.ts';
import { gatherBytes, indices, SEGMENT_BYTES } from '../simd/shuffles.ts';
import { BYTE, DOUBLEWORD, type Element, HALFWORD, WORD } from '../sve/define.ts';
import { segmentsOf } from '../sve/fast-predicates.ts';
import { placeOf } from '../sve/lane-wise.ts';
import { list } from '../sve/operands.ts';
import { float, integer, type Operation, observeLane } from '../sve/operations.ts';
import {
  BFLOAT_DOT,
  describeSigns,
  halfDot,
  integerDot,
  longMultiplyAdd,
} from '../sve/product-operations.ts';
import { INDEXED, listed, type Place, type Source, widened, ZM, ZN } from '../sve/sources.ts';
import { readVector, readZ, writeVector } from '../sve/vectors.ts';
import { onZa } from './define.ts';
import { GROUPS, groupVector, offsetRange, translateGroup, VECTOR_SELECT } from './vector-groups.ts';

type Sources = readonly Required<Source>[];

interface Accumulation {
  readonly name: string;
  /** Takes the sources, and then the element of ZA. */
  readonly operation: Operation;
  readonly wide: Element;
  readonly narrow: Element;
  /** How many neighbouring vectors of ZA one source vector fills. */
  readonly span?: number;
  readonly signs?: Signs;
  readonly feature?: Feature;
}

/** `rest` is the syntax after the ZA operand. */
function intoZa(
  accumulation: Accumulation,
  count: number,
  rest: string,
  pattern: string,
  plainSources: Sources,
): ArmForm {
  const { name, operation, wide, narrow, span = 1, signs, feature } = accumulation;
  const signed = [signs?.n ?? false, signs?.m ?? false];
  const sources =
    span === 1 ? plainSources : plainSources.map((source, i) => widened(source, span, { signed: signed[i] }));
  const placesFor = (fields: Fields): Place[] =>
    indices(count).flatMap((r) =>
      indices(span).map((part) => placeOf({ operation, element: wide, sources }, fields, r, part)),
    );

  function translate(t: ArmTranslator, fields: Fields): void {
    const { base, offsetOf } = translateGroup(t, fields, count, span);
    const results = placesFor(fields).flatMap((place) =>
      segmentsOf(t).map((segment) => {
        const offset = offsetOf(place.r, segment) + place.part * t.vectorBytes;
        const operands = [
          ...sources.map((source) => source.segment(t, place, segment)),
          v128.load(base, offset),
        ];
        return {
          offset,
          value: t.let(
            operation.translate?.(
              t,
              wide,
              operands.map((it) => t.let(it)),
              fields,
            ) as V128,
          ),
        };
      }),
    );
    for (const { offset, value } of results) t.store(v128.store(base, offset, value));
  }

  return onZa(`${name} za.${wide.T}[<Wv>, <offset>${count > 1 ? `{, vgx${count}}` : ''}], ${rest}`, pattern, {
    feature: feature ? ['sme2', feature] : 'sme2',
    summary: `${operation.summary} into ZA`,
    operands: {
      Wv: VECTOR_SELECT,
      offset: offsetRange(span),
      first: list('n', count, narrow),
      second: list('m', count, narrow),
    },
    run(cpu, fields) {
      const apply = operation.prepare(cpu, wide, fields);
      for (const place of placesFor(fields)) {
        const vector = groupVector(cpu, fields, count, place.r, span) + place.part;
        const offset = cpu.za.offsetOf(vector);
        const operands = [
          ...sources.map((source) => source.lanes(cpu, place)),
          readVector(cpu, offset, wide),
        ];
        const results = operands[operands.length - 1].map((sum, e) => {
          const result = apply(...operands.map((lanes) => lanes[e]));
          if (observer.active) observeLane(observer.active, operation, wide, `za${vector}`, e, sum, result);
          return result;
        });
        writeVector(cpu, offset, wide, results);
      }
    },
    translate: operation.translate && translate,
  });
}

/** The parts of a family's encodings. `low` is all that follows Zn. A form that is left out does not exist. */
interface Encodings {
  /** Bit 22. */
  readonly sz: number;
  /** Bits 12:10. */
  readonly opcode: string;
  readonly single?: string;
  readonly multiple?: string;
  /** Bits 23:20, 12:10 and 5:0. With four vectors, bit 6 is zero. */
  readonly indexed?: readonly [string, string, string];
}

function groupForms(
  accumulation: Accumulation,
  { sz, opcode, single, multiple, indexed }: Encodings,
  first: Required<Source> = ZN,
  counts = [2, 4],
): ArmForm[] {
  const Zm = `<Zm>.${accumulation.narrow.T}`;
  return GROUPS.filter(({ count }) => counts.includes(count)).flatMap(({ count, isFour, aligned }) => {
    const halved = (field: string): string => (isFour ? `${field}[4:2] 0` : `${field}[4:1]`);
    const forms: ArmForm[] = [];
    const add = (rest: string, bits: string, second: Required<Source>): void => {
      forms.push(intoZa(accumulation, count, `<first>, ${rest}`, `11000001 ${bits}`, [first, second]));
    };
    if (single) add(Zm, `0${sz}1${isFour} mmmm 0 vv ${opcode} nnnnn ${single}`, ZM);
    if (multiple)
      add(
        '<second>',
        `1${sz}1 ${halved('m')} ${isFour} 0 vv ${opcode} ${aligned('n')} ${multiple}`,
        listed('m'),
      );
    if (indexed)
      add(
        `${Zm}[<index>]`,
        `${indexed[0]} mmmm ${isFour} vv ${indexed[1]} ${halved('n')} ${indexed[2]}`,
        INDEXED,
      );
    return forms;
  });
}

const OFFSET = 'offset[2:0]';

/** The two bits that tell the 4-way products apart. */
const SIGN_BITS = { s: '00', us: '01', u: '10', su: '11' };

/** Lane e holds narrow element r of lane e of each register of the list. */
function vertical(ways: number): Required<Source> {
  return {
    lanes(cpu, { fields, element, r }) {
      const narrowBits = element.bits / ways;
      const registers = indices(ways).map((i) => readZ(cpu, fields.n + i, element));
      return registers[0].map((_, e) =>
        registers.reduce(
          (lane, lanes, i) =>
            lane | (BigInt.asUintN(narrowBits, lanes[e] >> BigInt(r * narrowBits)) << BigInt(i * narrowBits)),
          0n,
        ),
      );
    },
    segment(t, { fields, element: { bytes }, r }, segment) {
      const narrowBytes = bytes / ways;
      const picks = indices(SEGMENT_BYTES).map((byte) => {
        const register = Math.floor((byte % bytes) / narrowBytes);
        return register * SEGMENT_BYTES + byte - (byte % bytes) + r * narrowBytes + (byte % narrowBytes);
      });
      return gatherBytes(
        indices(ways).map((i) => t.z(fields.n + i, segment)),
        picks,
      );
    },
  };
}

/** A dot product, and its `vdot` twin if `verticalBits` gives that one's indexed encoding. */
function dots(
  accumulation: Accumulation,
  encodings: Encodings,
  verticalBits: Encodings['indexed'],
): ArmForm[] {
  const ways = accumulation.wide.bytes / accumulation.narrow.bytes;
  const twin = { ...accumulation, name: accumulation.name.replace('dot', 'vdot') };
  return [
    ...groupForms(accumulation, encodings),
    ...groupForms(twin, { sz: 0, opcode: '', indexed: verticalBits }, vertical(ways), [ways]),
  ];
}

function dotForms(): ArmForm[] {
  const integers = Object.entries(SIGNS).flatMap(([prefix, signs]) => {
    const name = `${prefix}dot`;
    const op = SIGN_BITS[prefix as keyof typeof SIGNS];
    const low = `${op} ${OFFSET}`;
    const bytes = dots(
      { name, operation: integerDot(signs, 4), wide: WORD, narrow: BYTE },
      // With two lists, SUDOT would only be USDOT with its sources swapped.
      {
        sz: 0,
        opcode: '101',
        single: low,
        multiple: prefix === 'su' ? undefined : low,
        indexed: ['0101', '1 index[1:0]', `1 ${low}`],
      },
      ['0101', '0 index[1:0]', `1 ${low}`],
    );
    if (signs.n !== signs.m) return bytes;
    const [even, odd] = [0, 1].map((bit) => `${op[0]}${bit} ${OFFSET}`);
    return [
      ...bytes,
      ...dots(
        { name, operation: integerDot(signs, 4), wide: DOUBLEWORD, narrow: HALFWORD, feature: 'sme-i16i64' },
        { sz: 1, opcode: '101', single: even, multiple: even, indexed: ['1101', '00 index[0]', `0 ${odd}`] },
        ['1101', '01 index[0]', `0 ${odd}`],
      ),
      ...dots(
        { name, operation: integerDot(signs, 2), wide: WORD, narrow: HALFWORD },
        { sz: 1, opcode: '101', single: odd, multiple: odd, indexed: ['0101', '1 index[1:0]', `0 ${even}`] },
        ['0101', '0 index[1:0]', `1 ${even}`],
      ),
    ];
  });
  const floats = [halfDot(true), BFLOAT_DOT].flatMap((operation, isBfloat) => {
    const [even, odd] = [0, 1].map((bit) => `${isBfloat}${bit} ${OFFSET}`);
    return dots(
      { name: isBfloat ? 'bfdot' : 'fdot', operation, wide: WORD, narrow: HALFWORD },
      { sz: 0, opcode: '100', single: even, multiple: even, indexed: ['0101', '1 index[1:0]', `0 ${odd}`] },
      ['0101', '0 index[1:0]', `0 ${odd}`],
    );
  });
  return [...integers, ...floats];
}

function sameWidthForms(wide: Element, S: number): ArmForm[] {
  const sz = Number(wide === DOUBLEWORD);
  const floats = { wide, narrow: wide, feature: sz ? 'sme-f64f64' : undefined } as const;
  const integers = {
    wide,
    narrow: wide,
    feature: sz ? 'sme-i16i64' : undefined,
    name: ['add', 'sub'][S],
    operation: integer([ADD, SUBTRACT][S]),
  } as const;
  const [fusedLow, sumLow] = [0, 1].map((bit) => `${bit}${S} ${OFFSET}`);
  const indexed = [`${sz}101`, sz ? '00 index[0]' : '0 index[1:0]', `0 ${S}0 ${OFFSET}`] as const;
  const inPlace = [
    { ...floats, name: `f${integers.name}`, operation: float([FADD, FSUB][S], true) },
    { ...integers, operation: integer(summing([ADD, SUBTRACT][S])) },
  ].flatMap((accumulation, isInteger) => {
    const { prepare, translate } = accumulation.operation;
    // Here ZA is the first operand.
    const operation: Operation = {
      ...accumulation.operation,
      prepare(...context) {
        const apply = prepare(...context);
        return (n, sum) => apply(sum, n);
      },
      translate: translate && ((t, element, [n, sum], fields) => translate(t, element, [sum, n], fields)),
    };
    return GROUPS.map(({ count, isFour, aligned }) =>
      intoZa(
        { ...accumulation, operation },
        count,
        '<first>',
        `11000001 1${sz}1 0000${isFour} 0 vv 111 ${aligned('n')} ${isInteger}${S} ${OFFSET}`,
        [ZN],
      ),
    );
  });
  return [
    ...groupForms(
      { ...floats, name: `fml${'as'[S]}`, operation: float([FMLA, FMLS][S], true) },
      { sz, opcode: '110', single: fusedLow, multiple: fusedLow, indexed },
    ),
    ...groupForms(integers, { sz, opcode: '110', single: sumLow, multiple: sumLow }),
    ...inPlace,
  ];
}

function integerProduct(signs: Signs, S: number): Operation {
  const rule = { ...[MULTIPLY_ADD, MULTIPLY_SUBTRACT][S], signed: signs.n || signs.m };
  return { ...integer(rule), summary: `${describeSigns(signs)} ${rule.summary.toLowerCase()} long` };
}

/** The forms with one source vector, given their bits after the top byte. */
function oneVectorForms(accumulation: Accumulation, single: string | undefined, indexed: string): ArmForm[] {
  const registers = `<Zn>.${accumulation.narrow.T}, <Zm>.${accumulation.narrow.T}`;
  const byIndex = intoZa(accumulation, 1, `${registers}[<index>]`, `11000001 ${indexed}`, [ZN, INDEXED]);
  return single ? [intoZa(accumulation, 1, registers, `11000001 ${single}`, [ZN, ZM]), byIndex] : [byIndex];
}

/** Each source vector fills two of ZA. */
function longForms(S: number): ArmForm[] {
  const families = [
    { prefix: 'f', sz: 0, op: 0, operation: longMultiplyAdd(f16, S === 1, true) },
    { prefix: 'bf', sz: 0, op: 1, operation: longMultiplyAdd(bf16, S === 1, true) },
    { prefix: 's', sz: 1, op: 0, operation: integerProduct(SIGNS.s, S), signs: SIGNS.s },
    { prefix: 'u', sz: 1, op: 1, operation: integerProduct(SIGNS.u, S), signs: SIGNS.u },
  ];
  return families.flatMap(({ prefix, sz, op, operation, signs }) => {
    const accumulation = {
      name: `${prefix}ml${'as'[S]}l`,
      operation,
      wide: WORD,
      narrow: HALFWORD,
      span: 2,
      signs,
    };
    const low = `${op}${S} 0 offset[2:1]`;
    return [
      ...oneVectorForms(
        accumulation,
        `0${sz}10 mmmm 0 vv 011 nnnnn ${op}${S} offset[3:1]`,
        `1${sz}00 mmmm index[2] vv 1 index[1:0] nnnnn ${op}${S} offset[3:1]`,
      ),
      ...groupForms(accumulation, {
        sz,
        opcode: '010',
        single: low,
        multiple: low,
        indexed: [`1${sz}01`, '1 index[2:1]', `0 ${op}${S} index[0] offset[2:1]`],
      }),
    ];
  });
}

/** Each source vector fills four of ZA. */
function longLongForms(prefix: keyof typeof SIGNS, S: number, wide: Element): ArmForm[] {
  const signs = SIGNS[prefix];
  const [U, mixed] = SIGN_BITS[prefix];
  const sz = Number(wide === DOUBLEWORD);
  if (mixed === '1' && (S || sz)) return [];
  const accumulation: Accumulation = {
    name: `${prefix}ml${'as'[S]}ll`,
    operation: integerProduct(signs, S),
    wide,
    narrow: sz ? HALFWORD : BYTE,
    span: 4,
    signs,
    feature: sz ? 'sme-i16i64' : undefined,
  };
  const op = `${U}${S}${mixed}`;
  const low = `${op} 0 offset[2]`;
  const unlessSu = (bits: string): string | undefined => (prefix === 'su' ? undefined : bits);
  const oneIndex = sz ? 'index[2] vv 0 index[1:0]' : 'index[3] vv index[2:0]';
  const indexed = [
    `${sz}001`,
    sz ? '00 index[2]' : '0 index[3:2]',
    `${mixed}${U}${S} index[1:0] offset[2]`,
  ] as const;
  return [
    ...oneVectorForms(
      accumulation,
      unlessSu(`0${sz}10 mmmm 0 vv 001 nnnnn ${op} offset[3:2]`),
      `${sz}000 mmmm ${oneIndex} nnnnn ${op} offset[3:2]`,
    ),
    ...groupForms(accumulation, { sz, opcode: '000', single: low, multiple: unlessSu(low), indexed }),
  ];
}

export function accumulateInstructions(): ArmForm[] {
  const prefixes = Object.keys(SIGNS) as (keyof typeof SIGNS)[];
  return [
    ...dotForms(),
    ...[0, 1].flatMap((S) => [
      ...longForms(S),
      ...[WORD, DOUBLEWORD].flatMap((wide) => [
        ...sameWidthForms(wide, S),
        ...prefixes.flatMap((prefix) => longLongForms(prefix, S, wide)),
      ]),
    ]),
  ];
}
