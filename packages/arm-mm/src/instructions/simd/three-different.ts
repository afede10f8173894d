// Long, wide and narrow instructions on three registers.

import type { ArmForm } from '../define.ts';
import type { Shape } from '../shapes.ts';
import {
  ALL_16_32,
  BYTES,
  laneInstruction,
  splitEncoding,
  VECTORS_TO_32,
  widened,
  withHalf,
} from './lane-forms.ts';
import * as arithmetic from './rules/arithmetic.ts';
import { highNarrow } from './rules/narrowing.ts';
import { accumulating, type LaneRule, signed, summing, unsigned } from './rules/rule.ts';
import * as saturating from './rules/saturating.ts';
import { extended, register } from './sources.ts';

function syntax(mnemonic: string, d: Shape, n: Shape, m: Shape): string {
  return `${mnemonic} ${d.register('d')}, ${n.register('n')}, ${m.register('m')}`;
}

function pattern(encoding: string, half: Shape): string {
  const [U, opcode] = splitEncoding(encoding);
  return `${half.top(U)} 1110 ${half.size} 1 mmmmm ${opcode} 00 nnnnn ddddd`;
}

function long(mnemonic: string, encoding: string, shapes: Shape[], rule: LaneRule): ArmForm[] {
  return shapes.map((half) => {
    const shape = widened(half);
    return laneInstruction(syntax(withHalf(mnemonic, half), shape, half, half), pattern(encoding, half), {
      rule,
      qualifier: 'long',
      shape,
      n: extended(register('n', half.bits), half),
      m: extended(register('m', half.bits), half),
    });
  });
}

function wide(mnemonic: string, encoding: string, rule: LaneRule): ArmForm[] {
  return VECTORS_TO_32.map((half) => {
    const shape = widened(half);
    return laneInstruction(syntax(withHalf(mnemonic, half), shape, shape, half), pattern(encoding, half), {
      rule: summing(rule),
      qualifier: 'wide',
      shape,
      n: register('n', shape.bits),
      m: extended(register('m', half.bits), half),
    });
  });
}

function narrowing(mnemonic: string, encoding: string, rule: LaneRule): ArmForm[] {
  return VECTORS_TO_32.map((half) => {
    const shape = widened(half);
    return laneInstruction(syntax(withHalf(mnemonic, half), half, shape, shape), pattern(encoding, half), {
      rule,
      shape,
      narrowsTo: half,
      n: register('n', shape.bits),
      m: register('m', shape.bits),
    });
  });
}

export function threeDifferentInstructions(): ArmForm[] {
  return [
    long('saddl', '0 0000', VECTORS_TO_32, signed(arithmetic.ADD)),
    long('uaddl', '1 0000', VECTORS_TO_32, unsigned(arithmetic.ADD)),
    long('ssubl', '0 0010', VECTORS_TO_32, signed(arithmetic.SUBTRACT)),
    long('usubl', '1 0010', VECTORS_TO_32, unsigned(arithmetic.SUBTRACT)),
    long('sabal', '0 0101', VECTORS_TO_32, signed(accumulating(arithmetic.ABSOLUTE_DIFFERENCE))),
    long('uabal', '1 0101', VECTORS_TO_32, unsigned(accumulating(arithmetic.ABSOLUTE_DIFFERENCE))),
    long('sabdl', '0 0111', VECTORS_TO_32, signed(arithmetic.ABSOLUTE_DIFFERENCE)),
    long('uabdl', '1 0111', VECTORS_TO_32, unsigned(arithmetic.ABSOLUTE_DIFFERENCE)),
    long('smlal', '0 1000', VECTORS_TO_32, signed(arithmetic.MULTIPLY_ADD)),
    long('umlal', '1 1000', VECTORS_TO_32, unsigned(arithmetic.MULTIPLY_ADD)),
    long('sqdmlal', '0 1001', ALL_16_32, saturating.DOUBLING_MULTIPLY_ADD),
    long('smlsl', '0 1010', VECTORS_TO_32, signed(arithmetic.MULTIPLY_SUBTRACT)),
    long('umlsl', '1 1010', VECTORS_TO_32, unsigned(arithmetic.MULTIPLY_SUBTRACT)),
    long('sqdmlsl', '0 1011', ALL_16_32, saturating.DOUBLING_MULTIPLY_SUBTRACT),
    long('smull', '0 1100', VECTORS_TO_32, signed(arithmetic.MULTIPLY)),
    long('umull', '1 1100', VECTORS_TO_32, unsigned(arithmetic.MULTIPLY)),
    long('sqdmull', '0 1101', ALL_16_32, saturating.DOUBLING_MULTIPLY),
    long('pmull', '0 1110', BYTES, arithmetic.POLYNOMIAL_MULTIPLY),

    wide('saddw', '0 0001', signed(arithmetic.ADD)),
    wide('uaddw', '1 0001', unsigned(arithmetic.ADD)),
    wide('ssubw', '0 0011', signed(arithmetic.SUBTRACT)),
    wide('usubw', '1 0011', unsigned(arithmetic.SUBTRACT)),

    narrowing('addhn', '0 0100', highNarrow(arithmetic.ADD, 'floor')),
    narrowing('raddhn', '1 0100', highNarrow(arithmetic.ADD, 'half-up')),
    narrowing('subhn', '0 0110', highNarrow(arithmetic.SUBTRACT, 'floor')),
    narrowing('rsubhn', '1 0110', highNarrow(arithmetic.SUBTRACT, 'half-up')),
  ].flat();
}
