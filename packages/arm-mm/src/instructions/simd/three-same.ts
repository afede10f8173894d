// Instructions whose three registers have the same shape.

import { type ArmForm, alias, INPUT_ONLY } from '../define.ts';
import { type Shape, vectorShape } from '../shapes.ts';
import {
  ALL,
  ALL_16_32,
  BYTES,
  laneInstruction,
  splitEncoding,
  VECTORS,
  VECTORS_AND_D,
  VECTORS_TO_32,
} from './lane-forms.ts';
import * as arithmetic from './rules/arithmetic.ts';
import * as bitwise from './rules/bitwise.ts';
import * as compare from './rules/comparisons.ts';
import { accumulating, type LaneRule, signed, unsigned } from './rules/rule.ts';
import * as saturating from './rules/saturating.ts';
import * as shifts from './rules/shifts.ts';
import { pairMember, register } from './sources.ts';

function syntax(mnemonic: string, shape: Shape): string {
  return `${mnemonic} ${shape.register('d')}, ${shape.register('n')}, ${shape.register('m')}`;
}

function pattern(encoding: string, shape: Shape, size = shape.size): string {
  const [U, opcode] = splitEncoding(encoding);
  return `${shape.top(U)} 1110 ${size} 1 mmmmm ${opcode} 1 nnnnn ddddd`;
}

function same(mnemonic: string, encoding: string, shapes: Shape[], rule: LaneRule): ArmForm[] {
  return shapes.map((shape) =>
    laneInstruction(syntax(mnemonic, shape), pattern(encoding, shape), {
      rule,
      shape,
      n: register('n', shape.bits),
      m: register('m', shape.bits),
    }),
  );
}

function pairwise(mnemonic: string, encoding: string, shapes: Shape[], rule: LaneRule): ArmForm[] {
  return shapes.map((shape) =>
    laneInstruction(syntax(mnemonic, shape), pattern(encoding, shape), {
      rule,
      qualifier: 'pairwise',
      shape,
      n: pairMember(shape, 0),
      m: pairMember(shape, 1),
    }),
  );
}

/** LLVM also takes the opposite comparison, and swaps its sources. */
function ordering(mnemonic: string, opposite: string, encoding: string, rule: LaneRule): ArmForm[] {
  const swapped = VECTORS_AND_D.map((shape) =>
    alias(
      `${opposite} ${shape.register('d')}, ${shape.register('m')}, ${shape.register('n')}`,
      pattern(encoding, shape),
      INPUT_ONLY,
    ),
  );
  return [...same(mnemonic, encoding, VECTORS_AND_D, rule), ...swapped];
}

/** The `size` bits pick the operation. Lanes make no difference, so it works on the widest. */
function logical(mnemonic: string, encoding: string, rule: LaneRule): ArmForm[] {
  const [U, size] = splitEncoding(encoding);
  return BYTES.map((shape) =>
    laneInstruction(syntax(mnemonic, shape), pattern(`${U} 00011`, shape, size), {
      rule,
      shape: vectorShape(64, shape.Q),
      n: register('n', 64),
      m: register('m', 64),
    }),
  );
}

/** `orr` of a register with itself. LLVM takes any arrangement. */
function moves(): ArmForm[] {
  return [...VECTORS, vectorShape(64, 0)].map((shape) =>
    alias(
      `mov ${shape.register('d')}, ${shape.register('n')}`,
      `${shape.top(0)} 1110 10 1 n[4:0] 00011 1 n[4:0] ddddd`,
      { preferred: shape.bits === 8 },
    ),
  );
}

function roundingDoubling(mnemonic: string, opcode: string, rule: LaneRule): ArmForm[] {
  return ALL_16_32.map((shape) =>
    laneInstruction(
      syntax(mnemonic, shape),
      `${shape.top(1)} 1110 ${shape.size} 0 mmmmm 1 ${opcode} 1 nnnnn ddddd`,
      {
        rule,
        feature: 'rdm',
        shape,
        n: register('n', shape.bits),
        m: register('m', shape.bits),
      },
    ),
  );
}

export function threeSameInstructions(): ArmForm[] {
  return [
    same('shadd', '0 00000', VECTORS_TO_32, signed(arithmetic.HALVING_ADD)),
    same('uhadd', '1 00000', VECTORS_TO_32, unsigned(arithmetic.HALVING_ADD)),
    same('sqadd', '0 00001', ALL, signed(saturating.SATURATING_ADD)),
    same('uqadd', '1 00001', ALL, unsigned(saturating.SATURATING_ADD)),
    same('srhadd', '0 00010', VECTORS_TO_32, signed(arithmetic.ROUNDING_HALVING_ADD)),
    same('urhadd', '1 00010', VECTORS_TO_32, unsigned(arithmetic.ROUNDING_HALVING_ADD)),
    same('shsub', '0 00100', VECTORS_TO_32, signed(arithmetic.HALVING_SUBTRACT)),
    same('uhsub', '1 00100', VECTORS_TO_32, unsigned(arithmetic.HALVING_SUBTRACT)),
    same('sqsub', '0 00101', ALL, signed(saturating.SATURATING_SUBTRACT)),
    same('uqsub', '1 00101', ALL, unsigned(saturating.SATURATING_SUBTRACT)),
    ordering('cmgt', 'cmlt', '0 00110', signed(compare.GREATER)),
    ordering('cmhi', 'cmlo', '1 00110', unsigned(compare.GREATER)),
    ordering('cmge', 'cmle', '0 00111', signed(compare.AT_LEAST)),
    ordering('cmhs', 'cmls', '1 00111', unsigned(compare.AT_LEAST)),
    same('sshl', '0 01000', VECTORS_AND_D, signed(shifts.SHIFT)),
    same('ushl', '1 01000', VECTORS_AND_D, unsigned(shifts.SHIFT)),
    same('sqshl', '0 01001', ALL, signed(shifts.SATURATING_SHIFT)),
    same('uqshl', '1 01001', ALL, unsigned(shifts.SATURATING_SHIFT)),
    same('srshl', '0 01010', VECTORS_AND_D, signed(shifts.ROUNDING_SHIFT)),
    same('urshl', '1 01010', VECTORS_AND_D, unsigned(shifts.ROUNDING_SHIFT)),
    same('sqrshl', '0 01011', ALL, signed(shifts.SATURATING_ROUNDING_SHIFT)),
    same('uqrshl', '1 01011', ALL, unsigned(shifts.SATURATING_ROUNDING_SHIFT)),
    same('smax', '0 01100', VECTORS_TO_32, signed(arithmetic.MAXIMUM)),
    same('umax', '1 01100', VECTORS_TO_32, unsigned(arithmetic.MAXIMUM)),
    same('smin', '0 01101', VECTORS_TO_32, signed(arithmetic.MINIMUM)),
    same('umin', '1 01101', VECTORS_TO_32, unsigned(arithmetic.MINIMUM)),
    same('sabd', '0 01110', VECTORS_TO_32, signed(arithmetic.ABSOLUTE_DIFFERENCE)),
    same('uabd', '1 01110', VECTORS_TO_32, unsigned(arithmetic.ABSOLUTE_DIFFERENCE)),
    same('saba', '0 01111', VECTORS_TO_32, signed(accumulating(arithmetic.ABSOLUTE_DIFFERENCE))),
    same('uaba', '1 01111', VECTORS_TO_32, unsigned(accumulating(arithmetic.ABSOLUTE_DIFFERENCE))),
    same('add', '0 10000', VECTORS_AND_D, arithmetic.ADD),
    same('sub', '1 10000', VECTORS_AND_D, arithmetic.SUBTRACT),
    same('cmtst', '0 10001', VECTORS_AND_D, compare.TEST_BITS),
    same('cmeq', '1 10001', VECTORS_AND_D, compare.EQUAL),
    same('mla', '0 10010', VECTORS_TO_32, arithmetic.MULTIPLY_ADD),
    same('mls', '1 10010', VECTORS_TO_32, arithmetic.MULTIPLY_SUBTRACT),
    same('mul', '0 10011', VECTORS_TO_32, arithmetic.MULTIPLY),
    same('pmul', '1 10011', BYTES, arithmetic.POLYNOMIAL_MULTIPLY),
    same('sqdmulh', '0 10110', ALL_16_32, saturating.DOUBLING_MULTIPLY_HIGH),
    same('sqrdmulh', '1 10110', ALL_16_32, saturating.ROUNDING_DOUBLING_MULTIPLY_HIGH),

    pairwise('smaxp', '0 10100', VECTORS_TO_32, signed(arithmetic.MAXIMUM)),
    pairwise('umaxp', '1 10100', VECTORS_TO_32, unsigned(arithmetic.MAXIMUM)),
    pairwise('sminp', '0 10101', VECTORS_TO_32, signed(arithmetic.MINIMUM)),
    pairwise('uminp', '1 10101', VECTORS_TO_32, unsigned(arithmetic.MINIMUM)),
    pairwise('addp', '0 10111', VECTORS, arithmetic.ADD),

    logical('and', '0 00', bitwise.AND),
    logical('bic', '0 01', bitwise.BIT_CLEAR),
    logical('orr', '0 10', bitwise.OR),
    logical('orn', '0 11', bitwise.OR_NOT),
    logical('eor', '1 00', bitwise.EXCLUSIVE_OR),
    logical('bsl', '1 01', bitwise.SELECT),
    logical('bit', '1 10', bitwise.INSERT_IF_TRUE),
    logical('bif', '1 11', bitwise.INSERT_IF_FALSE),
    moves(),

    roundingDoubling('sqrdmlah', '0000', saturating.ROUNDING_DOUBLING_MULTIPLY_ADD_HIGH),
    roundingDoubling('sqrdmlsh', '0001', saturating.ROUNDING_DOUBLING_MULTIPLY_SUBTRACT_HIGH),
  ].flat();
}
