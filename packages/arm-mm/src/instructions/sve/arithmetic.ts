// Integer instructions whose operands all have one element size.

import type { ArmForm } from '../define.ts';
import * as arithmetic from '../simd/rules/arithmetic.ts';
import * as bitwise from '../simd/rules/bitwise.ts';
import { accumulating, type LaneRule, signed, unsigned } from '../simd/rules/rule.ts';
import * as saturating from '../simd/rules/saturating.ts';
import {
  BYTE,
  type Define,
  DOUBLEWORD,
  ELEMENTS,
  type Element,
  sve,
  sve2,
  WIDE_ELEMENTS,
  WORD,
} from './define.ts';
import { laneWise, MERGING } from './lane-wise.ts';
import { indexedBits, merging, shiftableImmediate, vectors } from './operands.ts';
import { integer, type Operation } from './operations.ts';
import * as rules from './rules.ts';
import { IMMEDIATE, INDEXED, pairMember, type Source, ZA, ZD, ZM, ZN } from './sources.ts';

const IN_ORDER = [ZD, ZM];
export const REVERSED = [ZM, ZD];
export const PAIRS = [pairMember(0), pairMember(1)];

/** `op Zdn, Pg/m, Zdn, Zm`. `encoding` is bits 31:24, 21:16 and 15:13. */
export function predicated(
  define: Define,
  name: string,
  encoding: string,
  operation: Operation,
  sources: readonly Source[] = IN_ORDER,
  elements: readonly Element[] = ELEMENTS,
): ArmForm[] {
  const [top, opcode, group] = encoding.split(' ');
  return elements.map((element) =>
    define(
      `${name} ${merging(element)}, ${vectors(element, 'dm')}`,
      `${top} ${element.size} ${opcode} ${group} ggg mmmmm ddddd`,
      laneWise(operation, element, sources, MERGING),
    ),
  );
}

/** `op Zd, Pg/m, Zn`, with the same `encoding`. */
export function unary(
  define: Define,
  name: string,
  encoding: string,
  operation: Operation,
  elements = ELEMENTS,
): ArmForm[] {
  const [top, opcode, group] = encoding.split(' ');
  return elements.map((element) =>
    define(
      `${name} ${merging(element)}, ${vectors(element, 'n')}`,
      `${top} ${element.size} ${opcode} ${group} ggg nnnnn ddddd`,
      laneWise(operation, element, [ZN], MERGING),
    ),
  );
}

/** `op Zd, Zn, Zm`. `encoding` is bits 31:24, 21 and 15:10. */
export function unpredicated(
  define: Define,
  name: string,
  encoding: string,
  operation: Operation,
  elements = ELEMENTS,
  sources = [ZN, ZM],
): ArmForm[] {
  const [top, bit21, opcode] = encoding.split(' ');
  return elements.map((element) =>
    define(
      `${name} ${vectors(element, 'dnm')}`,
      `${top} ${element.size} ${bit21} mmmmm ${opcode} nnnnn ddddd`,
      laneWise(operation, element, sources),
    ),
  );
}

/** `op Zd, Zn, Zm[index]`. `encoding` is bits 31:24 and 15:10. */
export function indexed(
  define: Define,
  name: string,
  encoding: string,
  operation: Operation,
  accumulates = false,
): ArmForm[] {
  const [top, opcode] = encoding.split(' ');
  return WIDE_ELEMENTS.map((element) =>
    define(
      `${name} ${vectors(element, 'dnm')}[<index>]`,
      `${top} ${indexedBits(element)} ${opcode} nnnnn ddddd`,
      laneWise(operation, element, accumulates ? [ZN, INDEXED, ZD] : [ZN, INDEXED]),
    ),
  );
}

/** The signed and the unsigned instruction of a rule. `make` gets the mnemonic's prefix and the `U` bit. */
export function bothSigns<M>(
  rule: LaneRule<M>,
  make: (s: string, U: number, rule: LaneRule<M>) => ArmForm[],
): ArmForm[] {
  return [...make('s', 0, signed(rule)), ...make('u', 1, unsigned(rule))];
}

const WORDS_AND_UP = [WORD, DOUBLEWORD];

function predicatedForms(): ArmForm[][] {
  const base = (
    name: string,
    opcode: string,
    rule: LaneRule,
    sources?: Source[],
    elements?: Element[],
  ): ArmForm[] => predicated(sve, name, `00000100 0${opcode} 000`, integer(rule), sources, elements);
  const second = (name: string, opcode: string, rule: LaneRule, sources?: Source[]): ArmForm[] =>
    predicated(sve2, name, `01000100 0${opcode} 100`, integer(rule), sources);
  const pairwise = (name: string, opcode: string, rule: LaneRule): ArmForm[] =>
    predicated(
      sve2,
      name,
      `01000100 010${opcode} 101`,
      integer({ ...rule, summary: `${rule.summary} pairwise` }),
      PAIRS,
    );
  const mixed = saturating.SATURATING_ACCUMULATE_MIXED;
  return [
    base('add', '00000', arithmetic.ADD),
    base('sub', '00001', arithmetic.SUBTRACT),
    base('subr', '00011', arithmetic.SUBTRACT, REVERSED),
    bothSigns(arithmetic.MAXIMUM, (s, U, rule) => base(`${s}max`, `0100${U}`, rule)),
    bothSigns(arithmetic.MINIMUM, (s, U, rule) => base(`${s}min`, `0101${U}`, rule)),
    bothSigns(arithmetic.ABSOLUTE_DIFFERENCE, (s, U, rule) => base(`${s}abd`, `0110${U}`, rule)),
    base('mul', '10000', arithmetic.MULTIPLY),
    bothSigns(rules.MULTIPLY_HIGH, (s, U, rule) => base(`${s}mulh`, `1001${U}`, rule)),
    bothSigns(rules.DIVIDE, (s, U, rule) => base(`${s}div`, `1010${U}`, rule, IN_ORDER, WORDS_AND_UP)),
    bothSigns(rules.DIVIDE, (s, U, rule) => base(`${s}divr`, `1011${U}`, rule, REVERSED, WORDS_AND_UP)),
    base('orr', '11000', bitwise.OR),
    base('eor', '11001', bitwise.EXCLUSIVE_OR),
    base('and', '11010', bitwise.AND),
    base('bic', '11011', bitwise.BIT_CLEAR),

    bothSigns(arithmetic.HALVING_ADD, (s, U, rule) => second(`${s}hadd`, `1000${U}`, rule)),
    bothSigns(arithmetic.HALVING_SUBTRACT, (s, U, rule) => second(`${s}hsub`, `1001${U}`, rule)),
    bothSigns(arithmetic.ROUNDING_HALVING_ADD, (s, U, rule) => second(`${s}rhadd`, `1010${U}`, rule)),
    bothSigns(arithmetic.HALVING_SUBTRACT, (s, U, rule) => second(`${s}hsubr`, `1011${U}`, rule, REVERSED)),
    bothSigns(saturating.SATURATING_ADD, (s, U, rule) => second(`${s}qadd`, `1100${U}`, rule)),
    bothSigns(saturating.SATURATING_SUBTRACT, (s, U, rule) => second(`${s}qsub`, `1101${U}`, rule)),
    bothSigns(saturating.SATURATING_SUBTRACT, (s, U, rule) =>
      second(`${s}qsubr`, `1111${U}`, rule, REVERSED),
    ),
    second('suqadd', '11100', unsigned(mixed), [ZM, ZM, ZD]),
    second('usqadd', '11101', signed(mixed), [ZM, ZM, ZD]),
    pairwise('addp', '001', arithmetic.ADD),
    bothSigns(arithmetic.MAXIMUM, (s, U, rule) => pairwise(`${s}maxp`, `10${U}`, rule)),
    bothSigns(arithmetic.MINIMUM, (s, U, rule) => pairwise(`${s}minp`, `11${U}`, rule)),
  ];
}

function unaryForms(): ArmForm[][] {
  const base = (name: string, opcode: string, rule: LaneRule, elements = ELEMENTS): ArmForm[] =>
    unary(sve, name, `00000100 01${opcode} 101`, integer(rule), elements);
  const reversals = ['b', 'h', 'w'].map((letter, scale) =>
    unary(
      sve,
      `rev${letter}`,
      `00000101 1001${ELEMENTS[scale].size} 100`,
      integer(rules.reversal(8 << scale)),
      ELEMENTS.slice(scale + 1),
    ),
  );
  const extensions = ['b', 'h', 'w'].flatMap((letter, scale) =>
    ['s', 'u'].map((s, U) =>
      base(
        `${s}xt${letter}`,
        `0${ELEMENTS[scale].size}${U}`,
        rules.extension(8 << scale, s === 's'),
        ELEMENTS.slice(scale + 1),
      ),
    ),
  );
  return [
    ...extensions,
    ...reversals,
    base('abs', '0110', signed(arithmetic.ABSOLUTE)),
    base('neg', '0111', arithmetic.NEGATE),
    base('cls', '1000', bitwise.COUNT_LEADING_SIGN_BITS),
    base('clz', '1001', bitwise.COUNT_LEADING_ZEROS),
    base('cnt', '1010', { ...bitwise.COUNT_ONES, translate: undefined }),
    base('cnot', '1011', rules.LOGICAL_NOT),
    base('not', '1110', bitwise.NOT),
    unary(sve, 'rbit', '00000101 100111 100', integer({ ...bitwise.REVERSE_BITS, translate: undefined })),
    unary(sve2, 'sqabs', '01000100 001000 101', integer(saturating.SATURATING_ABSOLUTE)),
    unary(sve2, 'sqneg', '01000100 001001 101', integer(saturating.SATURATING_NEGATE)),
  ];
}

function multiplyAdds(element: Element): ArmForm[] {
  return [arithmetic.MULTIPLY_ADD, arithmetic.MULTIPLY_SUBTRACT].flatMap((rule, op) => [
    sve(
      `${['mla', 'mls'][op]} ${merging(element)}, ${vectors(element, 'nm')}`,
      `00000100 ${element.size} 0 mmmmm 01${op} ggg nnnnn ddddd`,
      laneWise(integer(rule), element, [ZN, ZM, ZD], MERGING),
    ),
    sve(
      `${['mad', 'msb'][op]} ${merging(element)}, ${vectors(element, 'ma')}`,
      `00000100 ${element.size} 0 mmmmm 11${op} ggg aaaaa ddddd`,
      laneWise(integer(rule), element, [ZD, ZM, ZA], MERGING),
    ),
  ]);
}

/** AdvSIMD has no doubling multiplies of doublewords, so its translations do not cover them. */
function doubling(rule: LaneRule): Operation {
  const operation = integer(rule);
  return {
    ...operation,
    translate(t, element, operands, fields) {
      if (element.bits === 16 || element.bits === 32)
        return operation.translate?.(t, element, operands, fields) ?? operands[0];
      t.decline();
      return operands[0];
    },
  };
}

function unpredicatedForms(): ArmForm[][] {
  const base = (name: string, opcode: string, rule: LaneRule): ArmForm[] =>
    unpredicated(sve, name, `00000100 1 ${opcode}`, integer(rule));
  const accumulates = [ZN, ZM, ZD];
  const highHalves = [saturating.DOUBLING_MULTIPLY_HIGH, saturating.ROUNDING_DOUBLING_MULTIPLY_HIGH].flatMap(
    (rule, R) => [
      unpredicated(sve2, `sq${R ? 'r' : ''}dmulh`, `00000100 1 01110${R}`, doubling(rule)),
      indexed(sve2, `sq${R ? 'r' : ''}dmulh`, `01000100 11110${R}`, doubling(rule)),
    ],
  );
  const accumulated = [
    saturating.ROUNDING_DOUBLING_MULTIPLY_ADD_HIGH,
    saturating.ROUNDING_DOUBLING_MULTIPLY_SUBTRACT_HIGH,
  ].flatMap((rule, S) => [
    unpredicated(sve2, `sqrdml${'as'[S]}h`, `01000100 0 01110${S}`, doubling(rule), ELEMENTS, accumulates),
    indexed(sve2, `sqrdml${'as'[S]}h`, `01000100 00010${S}`, doubling(rule), true),
  ]);
  return [
    base('add', '000000', arithmetic.ADD),
    base('sub', '000001', arithmetic.SUBTRACT),
    bothSigns(saturating.SATURATING_ADD, (s, U, rule) => base(`${s}qadd`, `00010${U}`, rule)),
    bothSigns(saturating.SATURATING_SUBTRACT, (s, U, rule) => base(`${s}qsub`, `00011${U}`, rule)),
    unpredicated(sve2, 'mul', '00000100 1 011000', integer(arithmetic.MULTIPLY)),
    unpredicated(sve2, 'pmul', '00000100 1 011001', integer(arithmetic.POLYNOMIAL_MULTIPLY), [BYTE]),
    bothSigns(rules.MULTIPLY_HIGH, (s, U, rule) =>
      unpredicated(sve2, `${s}mulh`, `00000100 1 01101${U}`, integer(rule)),
    ),
    bothSigns(accumulating(arithmetic.ABSOLUTE_DIFFERENCE), (s, U, rule) =>
      unpredicated(sve2, `${s}aba`, `01000101 0 11111${U}`, integer(rule), ELEMENTS, accumulates),
    ),
    indexed(sve2, 'mul', '01000100 111110', integer(arithmetic.MULTIPLY)),
    indexed(sve2, 'mla', '01000100 000010', integer(arithmetic.MULTIPLY_ADD), true),
    indexed(sve2, 'mls', '01000100 000011', integer(arithmetic.MULTIPLY_SUBTRACT), true),
    ...highHalves,
    ...accumulated,
  ];
}

function immediateForms(element: Element): ArmForm[] {
  const { size, bits } = element;
  const syntax = `${vectors(element, 'dd')}, #<imm>`;
  const shiftable = (name: string, opc: string, rule: LaneRule, sources = [ZD, IMMEDIATE]): ArmForm[] => [
    sve(`${name} ${syntax}`, `00100101 ${size} 100${opc} 11 ${bits === 8 ? 0 : 'h'} imm[7:0] ddddd`, {
      ...laneWise(integer(rule), element, sources),
      operands: { imm: shiftableImmediate(element, false) },
    }),
  ];
  // The immediate is unsigned even where the lanes are signed.
  const positive = (rule: LaneRule): LaneRule =>
    rule.signed
      ? {
          ...rule,
          exact: (lane) => rule.exact({ ...lane, m: BigInt.asUintN(bits, lane.m) }),
          translate: undefined,
        }
      : rule;
  const plain = (name: string, opc: string, rule: LaneRule): ArmForm[] => [
    sve(
      `${name} ${syntax}`,
      `00100101 ${size} ${opc} 110 ${rule.signed ? '+-' : ''}imm[7:0] ddddd`,
      laneWise(integer(rule), element, [ZD, IMMEDIATE]),
    ),
  ];
  return [
    shiftable('add', '000', arithmetic.ADD),
    shiftable('sub', '001', arithmetic.SUBTRACT),
    shiftable('subr', '011', arithmetic.SUBTRACT, [IMMEDIATE, ZD]),
    bothSigns(saturating.SATURATING_ADD, (s, U, rule) => shiftable(`${s}qadd`, `10${U}`, positive(rule))),
    bothSigns(saturating.SATURATING_SUBTRACT, (s, U, rule) =>
      shiftable(`${s}qsub`, `11${U}`, positive(rule)),
    ),
    bothSigns(arithmetic.MAXIMUM, (s, U, rule) => plain(`${s}max`, `10100${U}`, rule)),
    bothSigns(arithmetic.MINIMUM, (s, U, rule) => plain(`${s}min`, `10101${U}`, rule)),
    plain('mul', '110000', signed(arithmetic.MULTIPLY)),
  ].flat();
}

export function arithmeticInstructions(): ArmForm[] {
  return [
    ...predicatedForms().flat(),
    ...unaryForms().flat(),
    ...ELEMENTS.flatMap(multiplyAdds),
    ...unpredicatedForms().flat(),
    ...ELEMENTS.flatMap(immediateForms),
  ];
}
