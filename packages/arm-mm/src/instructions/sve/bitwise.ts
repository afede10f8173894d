// Logical instructions on whole vectors, and shifts.

import { type Fields, hex, mappedOperand, type Operand } from '@lanewise/toolkit/isa';
import { type V128, v128 } from '@lanewise/toolkit/wasm';
import { encodeBitmask, fitBits, rotateRight } from '../../syntax/bitmask.ts';
import { bitmaskOf, reservedBitmask } from '../base/logical.ts';
import { type ArmForm, alias, INPUT_ONLY } from '../define.ts';
import * as bitwise from '../simd/rules/bitwise.ts';
import { accumulating, type LaneRule, signed, unsigned } from '../simd/rules/rule.ts';
import * as shifts from '../simd/rules/shifts.ts';
import { bothSigns, predicated, REVERSED } from './arithmetic.ts';
import { type Define, DOUBLEWORD, ELEMENTS, type Element, sve, sve2 } from './define.ts';
import { laneWise, MERGING } from './lane-wise.ts';
import { type ConstantShift, constantShift, merging, vectors } from './operands.ts';
import { integer, MOVE, type Operation, shifting } from './operations.ts';
import * as rules from './rules.ts';
import { constant, OVERLAPPING_DOUBLEWORD, ZA, ZD, ZM, ZN } from './sources.ts';

/** Element size makes no difference, so the instruction is `.d` and the other sizes are spellings of it. */
function anySize(
  syntax: (element: Element) => string,
  pattern: string,
  form: (syntax: string, pattern: string) => ArmForm,
): ArmForm[] {
  return ELEMENTS.map((element) =>
    element === DOUBLEWORD ? form(syntax(element), pattern) : alias(syntax(element), pattern, INPUT_ONLY),
  );
}

const LOGICAL = [
  { name: 'and', opc: '00', immediateOpc: '10', inverted: 'bic', rule: bitwise.AND },
  { name: 'orr', opc: '01', immediateOpc: '00', inverted: 'orn', rule: bitwise.OR },
  { name: 'eor', opc: '10', immediateOpc: '01', inverted: 'eon', rule: bitwise.EXCLUSIVE_OR },
  { name: 'bic', opc: '11', rule: bitwise.BIT_CLEAR },
];

function maskOperand({ bits }: Element, inverts = false): Operand {
  return mappedOperand({
    encode(value, parser, at) {
      const mask = fitBits(inverts ? ~value : value, bits);
      const fields = mask === undefined ? undefined : encodeBitmask(mask, bits);
      if (!fields) parser.reject(`${value} is not a logical immediate: a repeating, rotated run of ones`, at);
      for (const [name, field] of Object.entries(fields ?? {})) parser.set(name, field, at);
    },
    print: (fields) => hex(bitmaskOf(fields, bits)),
  });
}

const MASK = constant((fields: Fields) => bitmaskOf(fields, 64));

function withMask(
  name: string,
  registers: string,
  opc: string,
  operation?: Operation,
  inverts = false,
): ArmForm[] {
  const pattern = `00000101 ${opc} 0000 N immr[5:0] imms[5:0] ddddd`;
  return ELEMENTS.map((element) => {
    const syntax = `${name} ${vectors(element, registers)}, #<imm>`;
    const operands = { imm: maskOperand(element, inverts) };
    if (!operation || element !== DOUBLEWORD) return alias(syntax, pattern, { ...INPUT_ONLY, operands });
    const sources = registers === 'd' ? [MASK] : [ZD, MASK];
    return sve(syntax, pattern, {
      ...laneWise(operation, element, sources),
      operands,
      reserved: reservedBitmask,
    });
  });
}

function logicalForms(): ArmForm[] {
  return [
    ...LOGICAL.flatMap(({ name, opc, immediateOpc, inverted, rule }) => [
      ...anySize(
        (element) => `${name} ${vectors(element, 'dnm')}`,
        `00000100 ${opc} 1 mmmmm 001100 nnnnn ddddd`,
        (syntax, pattern) => sve(syntax, pattern, laneWise(integer(rule), DOUBLEWORD, [ZN, ZM])),
      ),
      ...(immediateOpc ? withMask(name, 'dd', immediateOpc, integer(rule)) : []),
      ...(immediateOpc ? withMask(inverted, 'dd', immediateOpc, undefined, true) : []),
    ]),
    ...withMask('dupm', 'd', '11', MOVE),
    ...withMask('mov', 'd', '11'),
    alias('mov <Zd>.d, <Zn>.d', '00000100 01 1 n[4:0] 001100 n[4:0] ddddd'),
  ];
}

const select = (a: bigint, b: bigint, k: bigint): bigint => (a & k) | (b & ~k);

function ternary(
  name: string,
  opc: string,
  o2: number,
  summary: string,
  exact: typeof select,
  translate: (a: V128, b: V128, k: V128) => V128,
): ArmForm[] {
  const operation: Operation = {
    summary,
    prepare: () => exact,
    translate: (_t, _element, [a, b, k]) => translate(a, b, k),
  };
  return anySize(
    (element) => `${name} ${vectors(element, 'ddma')}`,
    `00000100 ${opc} 1 mmmmm 00111${o2} aaaaa ddddd`,
    (syntax, pattern) => sve2(syntax, pattern, laneWise(operation, DOUBLEWORD, [ZD, ZM, ZA])),
  );
}

function ternaryForms(): ArmForm[][] {
  const { bitselect, not, xor, andNot } = v128;
  return [
    ternary(
      'eor3',
      '00',
      0,
      'Exclusive OR of three vectors',
      (a, b, k) => a ^ b ^ k,
      (a, b, k) => xor(xor(a, b), k),
    ),
    ternary(
      'bcax',
      '01',
      0,
      'Bit clear and exclusive OR',
      (a, b, k) => a ^ (b & ~k),
      (a, b, k) => xor(a, andNot(b, k)),
    ),
    ternary('bsl', '00', 1, 'Bitwise select', select, bitselect),
    ternary(
      'bsl1n',
      '01',
      1,
      'Bitwise select, inverting the first',
      (a, b, k) => select(~a, b, k),
      (a, b, k) => bitselect(not(a), b, k),
    ),
    ternary(
      'bsl2n',
      '10',
      1,
      'Bitwise select, inverting the second',
      (a, b, k) => select(a, ~b, k),
      (a, b, k) => bitselect(a, not(b), k),
    ),
    ternary(
      'nbsl',
      '11',
      1,
      'Inverted bitwise select',
      (a, b, k) => ~select(a, b, k),
      (a, b, k) => not(bitselect(a, b, k)),
    ),
  ];
}

function constantShifts(element: Element): ArmForm[] {
  const [left, right] = [constantShift(element, false), constantShift(element, true)];
  const inPlace = (
    define: Define,
    name: string,
    opc: string,
    shift: ConstantShift,
    rule: LaneRule<number>,
  ): ArmForm[] => [
    define(
      `${name} ${merging(element)}, ${vectors(element, 'd')}, #<amount>`,
      `00000100 ${shift.tszh} 00 ${opc} 100 ggg ${shift.low} ddddd`,
      {
        ...laneWise(shifting(rule, shift.amountOf), element, [ZD], MERGING),
        operands: shift.operands,
      },
    ),
  ];
  const plain = (
    define: Define,
    name: string,
    encoding: string,
    shift: ConstantShift,
    rule: LaneRule<number>,
  ): ArmForm[] => {
    const [top, bit21, opcode] = encoding.split(' ');
    return [
      define(
        `${name} ${vectors(element, 'dn')}, #<amount>`,
        `${top} ${shift.tszh} ${bit21} ${shift.low} ${opcode} nnnnn ddddd`,
        {
          ...laneWise(shifting(rule, shift.amountOf), element, rule.readsDestination ? [ZN, ZD] : [ZN]),
          operands: shift.operands,
        },
      ),
    ];
  };
  const rotation: Operation = {
    summary: 'Exclusive OR and rotate right',
    prepare:
      (_, { bits }, fields) =>
      (a, b) =>
        rotateRight(a ^ b, right.amountOf(fields), bits),
  };
  return [
    inPlace(sve, 'asr', '0000', right, signed(shifts.SHIFT_RIGHT)),
    inPlace(sve, 'lsr', '0001', right, unsigned(shifts.SHIFT_RIGHT)),
    inPlace(sve, 'lsl', '0011', left, shifts.SHIFT_LEFT),
    inPlace(sve, 'asrd', '0100', right, rules.DIVIDE_BY_POWER_OF_TWO),
    bothSigns(shifts.SATURATING_SHIFT_LEFT, (s, U, rule) => inPlace(sve2, `${s}qshl`, `011${U}`, left, rule)),
    bothSigns(shifts.ROUNDING_SHIFT_RIGHT, (s, U, rule) => inPlace(sve2, `${s}rshr`, `110${U}`, right, rule)),
    inPlace(sve2, 'sqshlu', '1111', left, shifts.SATURATING_SHIFT_LEFT_UNSIGNED),
    plain(sve, 'asr', '00000100 1 100100', right, signed(shifts.SHIFT_RIGHT)),
    plain(sve, 'lsr', '00000100 1 100101', right, unsigned(shifts.SHIFT_RIGHT)),
    plain(sve, 'lsl', '00000100 1 100111', left, shifts.SHIFT_LEFT),
    bothSigns(accumulating(shifts.SHIFT_RIGHT), (s, U, rule) =>
      plain(sve2, `${s}sra`, `01000101 0 11100${U}`, right, rule),
    ),
    bothSigns(accumulating(shifts.ROUNDING_SHIFT_RIGHT), (s, U, rule) =>
      plain(sve2, `${s}rsra`, `01000101 0 11101${U}`, right, rule),
    ),
    plain(sve2, 'sri', '01000101 0 111100', right, shifts.SHIFT_RIGHT_INSERT),
    plain(sve2, 'sli', '01000101 0 111101', left, shifts.SHIFT_LEFT_INSERT),
    sve2(
      `xar ${vectors(element, 'ddm')}, #<amount>`,
      `00000100 ${right.tszh} 1 ${right.low} 001101 mmmmm ddddd`,
      {
        ...laneWise(rotation, element, [ZD, ZM]),
        operands: right.operands,
      },
    ),
  ].flat();
}

const VECTOR_SHIFTS = [
  { name: 'asr', LU: '00', rule: signed(rules.SHIFT_RIGHT_BY_LANES) },
  { name: 'lsr', LU: '01', rule: unsigned(rules.SHIFT_RIGHT_BY_LANES) },
  { name: 'lsl', LU: '11', rule: rules.SHIFT_LEFT_BY_LANES },
];

/** `Q` says saturating and `N` rounding. */
const SIGNED_COUNT_SHIFTS = [
  { name: 'rshl', Q: 0, N: 1, rule: shifts.ROUNDING_SHIFT },
  { name: 'qshl', Q: 1, N: 0, rule: shifts.SATURATING_SHIFT },
  { name: 'qrshl', Q: 1, N: 1, rule: shifts.SATURATING_ROUNDING_SHIFT },
];

function vectorShifts(): ArmForm[] {
  return [
    ...VECTOR_SHIFTS.flatMap(({ name, LU, rule }) => [
      ...predicated(sve, name, `00000100 0100${LU} 100`, integer(rule)),
      ...predicated(sve, `${name}r`, `00000100 0101${LU} 100`, integer(rule), REVERSED),
      ...ELEMENTS.slice(0, -1).flatMap((element) => [
        sve(
          `${name} ${merging(element)}, ${vectors(element, 'd')}, <Zm>.d`,
          `00000100 ${element.size} 0110${LU} 100 ggg mmmmm ddddd`,
          laneWise(integer(rule), element, [ZD, OVERLAPPING_DOUBLEWORD], MERGING),
        ),
        sve(
          `${name} ${vectors(element, 'dn')}, <Zm>.d`,
          `00000100 ${element.size} 1 mmmmm 1000${LU} nnnnn ddddd`,
          laneWise(integer(rule), element, [ZN, OVERLAPPING_DOUBLEWORD]),
        ),
      ]),
    ]),
    ...SIGNED_COUNT_SHIFTS.flatMap(({ name, Q, N, rule: shift }) =>
      bothSigns(rules.byWholeCount(shift), (s, U, rule) => [
        ...predicated(sve2, `${s}${name}`, `01000100 00${Q}0${N}${U} 100`, integer(rule)),
        ...predicated(sve2, `${s}${name}r`, `01000100 00${Q}1${N}${U} 100`, integer(rule), REVERSED),
      ]),
    ),
  ];
}

export function bitwiseInstructions(): ArmForm[] {
  return [
    ...logicalForms(),
    ...ternaryForms().flat(),
    ...ELEMENTS.flatMap(constantShifts),
    ...vectorShifts(),
  ];
}
