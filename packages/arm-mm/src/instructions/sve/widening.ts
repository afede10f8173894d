// SVE2's long, wide and narrow integer instructions, which work on the bottom or top half of each lane.

import { shiftRightBig } from '@lanewise/numerics';
import type { ArmForm, Details } from '../define.ts';
import * as arithmetic from '../simd/rules/arithmetic.ts';
import { accumulating, type LaneRule, signed, summing, unsigned } from '../simd/rules/rule.ts';
import * as saturating from '../simd/rules/saturating.ts';
import * as shifts from '../simd/rules/shifts.ts';
import { bothSigns } from './arithmetic.ts';
import { type Element, narrower, sve2, WIDE_ELEMENTS } from './define.ts';
import { laneWise, MERGING } from './lane-wise.ts';
import { constantShift, merging } from './operands.ts';
import { integer, narrowing, type Operation, type Saturation, shifting } from './operations.ts';
import { INDEXED, widened, ZD, ZM, ZN } from './sources.ts';

/** `part` is also the `T` bit of the encoding. */
function longForms(element: Element, part: number): ArmForm[] {
  const { T, size, bits } = element;
  const half = narrower(element);
  const suffix = 'bt'[part];
  const details = (rule: LaneRule, second = ZM, first = widened(ZN)): Details =>
    laneWise(
      integer({ ...rule, summary: `${rule.summary} long (${part ? 'top' : 'bottom'})` }),
      element,
      [first, widened(second), ZD],
      { part },
    );
  const pattern = (top: string, opcode: string): string =>
    `${top} ${size} 0 mmmmm ${opcode}${part} nnnnn ddddd`;
  const long = (name: string, top: string, opcode: string, rule: LaneRule): ArmForm[] => [
    sve2(`${name}${suffix} <Zd>.${T}, <Zn>.${half.T}, <Zm>.${half.T}`, pattern(top, opcode), details(rule)),
  ];
  const wide = (name: string, opcode: string, rule: LaneRule): ArmForm[] => [
    sve2(
      `${name}${suffix} <Zd>.${T}, <Zn>.${T}, <Zm>.${half.T}`,
      pattern('01000101', opcode),
      details(summing(rule), ZM, ZN),
    ),
  ];
  const indexBits = bits === 32 ? '10 1 index[2:1] mmm' : '11 1 index[1] mmmm';
  const indexed = (name: string, opcode: string, rule: LaneRule): ArmForm[] =>
    bits === 16
      ? []
      : [
          sve2(
            `${name}${suffix} <Zd>.${T}, <Zn>.${half.T}, <Zm>.${half.T}[<index>]`,
            `01000100 ${indexBits} ${opcode} index[0] ${part} nnnnn ddddd`,
            details(rule, INDEXED),
          ),
        ];
  const shift = constantShift(half, false);

  return [
    bothSigns(arithmetic.ADD, (s, U, rule) => [
      ...long(`${s}addl`, '01000101', `0000${U}`, rule),
      ...wide(`${s}addw`, `0100${U}`, rule),
    ]),
    bothSigns(arithmetic.SUBTRACT, (s, U, rule) => [
      ...long(`${s}subl`, '01000101', `0001${U}`, rule),
      ...wide(`${s}subw`, `0101${U}`, rule),
    ]),
    bothSigns(arithmetic.ABSOLUTE_DIFFERENCE, (s, U, rule) => long(`${s}abdl`, '01000101', `0011${U}`, rule)),
    bothSigns(accumulating(arithmetic.ABSOLUTE_DIFFERENCE), (s, U, rule) =>
      long(`${s}abal`, '01000101', `1100${U}`, rule),
    ),
    bothSigns(arithmetic.MULTIPLY, (s, U, rule) => [
      ...long(`${s}mull`, '01000101', `0111${U}`, rule),
      ...indexed(`${s}mull`, `110${U}`, rule),
    ]),
    ...[arithmetic.MULTIPLY_ADD, arithmetic.MULTIPLY_SUBTRACT].map((accumulation, S) =>
      bothSigns(accumulation, (s, U, rule) => [
        ...long(`${s}ml${'as'[S]}l`, '01000100', `010${S}${U}`, rule),
        ...indexed(`${s}ml${'as'[S]}l`, `10${S}${U}`, rule),
      ]),
    ),
    // There is no product of halfwords.
    bits === 32 ? [] : long('pmull', '01000101', '01101', arithmetic.POLYNOMIAL_MULTIPLY),
    long('sqdmull', '01000101', '01100', saturating.DOUBLING_MULTIPLY),
    indexed('sqdmull', '1110', saturating.DOUBLING_MULTIPLY),
    ...[saturating.DOUBLING_MULTIPLY_ADD, saturating.DOUBLING_MULTIPLY_SUBTRACT].flatMap((rule, S) => [
      long(`sqdml${'as'[S]}l`, '01000100', `0110${S}`, rule),
      indexed(`sqdml${'as'[S]}l`, `001${S}`, rule),
    ]),
    bothSigns(shifts.SHIFT_LEFT, (s, U, rule) => [
      sve2(
        `${s}shll${suffix} <Zd>.${T}, <Zn>.${half.T}, #<amount>`,
        `01000101 ${shift.tszh} 0 ${shift.low} 1010${U}${part} nnnnn ddddd`,
        laneWise(shifting(rule, shift.amountOf), element, [widened(ZN)], { part }),
      ),
    ]),
  ].flat();
}

function pairwiseAccumulations(element: Element): ArmForm[] {
  return bothSigns(accumulating(arithmetic.ADD), (s, U, rule) => [
    sve2(
      `${s}adalp ${merging(element)}, <Zn>.${narrower(element).T}`,
      `01000100 ${element.size} 00010${U} 101 ggg nnnnn ddddd`,
      laneWise(
        integer(rule),
        element,
        [widened(ZN, 2, { part: 0 }), widened(ZN, 2, { part: 1 }), ZD],
        MERGING,
      ),
    ),
  ]);
}

/** By the `op` and `U` bits of a shift, and the `opc` bits of an extract. */
const NARROWINGS: readonly {
  prefix: string;
  infix: string;
  opU: string;
  opc?: string;
  isSigned: boolean;
  saturation: Saturation;
}[] = [
  { prefix: 'sq', infix: 'u', opU: '00', opc: '10', isSigned: true, saturation: 'unsigned' },
  { prefix: '', infix: '', opU: '01', isSigned: false, saturation: 'none' },
  { prefix: 'sq', infix: '', opU: '10', opc: '00', isSigned: true, saturation: 'signed' },
  { prefix: 'uq', infix: '', opU: '11', opc: '01', isSigned: false, saturation: 'unsigned' },
];

function highHalf(sign: bigint, rounds: boolean): Operation {
  return {
    summary: `${rounds ? 'Rounded high' : 'High'} half of a ${sign > 0n ? 'sum' : 'difference'}`,
    prepare:
      (_, { bits }) =>
      (n, m) =>
        shiftRightBig(n + sign * m, bits / 2, rounds ? 'half-up' : 'floor'),
  };
}

function narrowForms(element: Element, top: number): ArmForm[] {
  const half = narrower(element);
  const start = `${'bt'[top]} <Zd>.${half.T}, <Zn>.${element.T}`;
  const { tszh, low, operands, amountOf } = constantShift(half, true);
  const narrow = (wide: Operation, saturation: Saturation, sources = [ZN]): Details =>
    laneWise(narrowing(wide, saturation, top === 1), element, [...sources, ZD]);
  const sizeBits = `0 ${Number(half.bits === 32)} 1 ${Number(half.bits === 16)}${Number(half.bits === 8)} 000`;
  return [
    ...NARROWINGS.flatMap(({ prefix, infix, opU, opc, isSigned, saturation }) => {
      const withSign = isSigned ? signed : unsigned;
      const shifted = [shifts.SHIFT_RIGHT, shifts.ROUNDING_SHIFT_RIGHT].map((rule, R) =>
        sve2(
          `${prefix}${R ? 'r' : ''}shr${infix}n${start}, #<amount>`,
          `01000101 ${tszh} 1 ${low} 00${opU}${R}${top} nnnnn ddddd`,
          {
            ...narrow(shifting(withSign(rule), amountOf), saturation),
            operands,
          },
        ),
      );
      if (!opc) return shifted;
      const extract = narrow(integer(withSign(arithmetic.COPY)), saturation);
      return [
        ...shifted,
        sve2(`${prefix}xt${infix}n${start}`, `01000101 ${sizeBits} 010${opc}${top} nnnnn ddddd`, extract),
      ];
    }),
    ...['add', 'sub'].flatMap((name, S) =>
      [0, 1].map((R) =>
        sve2(
          `${R ? 'r' : ''}${name}hn${start}, <Zm>.${element.T}`,
          `01000101 ${element.size} 1 mmmmm 011${S}${R}${top} nnnnn ddddd`,
          narrow(highHalf(S ? -1n : 1n, R === 1), 'none', [ZN, ZM]),
        ),
      ),
    ),
  ];
}

export function wideningInstructions(): ArmForm[] {
  return WIDE_ELEMENTS.flatMap((element) => [
    ...[0, 1].flatMap((part) => [...longForms(element, part), ...narrowForms(element, part)]),
    ...pairwiseAccumulations(element),
  ]);
}
