// Multiplies whose second source is one lane of a register.

import type { Feature } from '../../config.ts';
import type { ArmForm } from '../define.ts';
import { indexedElement, type Shape } from '../shapes.ts';
import { ALL_16_32, laneInstruction, splitEncoding, VECTORS_16_32, widened, withHalf } from './lane-forms.ts';
import * as arithmetic from './rules/arithmetic.ts';
import { type LaneRule, signed, unsigned } from './rules/rule.ts';
import * as saturating from './rules/saturating.ts';
import { element, extended, register } from './sources.ts';

function syntax(mnemonic: string, d: Shape, n: Shape): string {
  return `${mnemonic} ${d.register('d')}, ${n.register('n')}, ${indexedElement(n.bits as 16 | 32).operand}`;
}

function pattern(encoding: string, shape: Shape): string {
  const [U, opcode] = splitEncoding(encoding);
  const { LMRm, H } = indexedElement(shape.bits as 16 | 32);
  return `${shape.top(U)} 1111 ${shape.size} ${LMRm} ${opcode} ${H} 0 nnnnn ddddd`;
}

function same(
  mnemonic: string,
  encoding: string,
  shapes: Shape[],
  rule: LaneRule,
  feature?: Feature,
): ArmForm[] {
  return shapes.map((shape) =>
    laneInstruction(syntax(mnemonic, shape, shape), pattern(encoding, shape), {
      rule,
      qualifier: '(by element)',
      feature,
      shape,
      n: register('n', shape.bits),
      m: element(shape.bits),
    }),
  );
}

function long(mnemonic: string, encoding: string, shapes: Shape[], rule: LaneRule): ArmForm[] {
  return shapes.map((half) =>
    laneInstruction(syntax(withHalf(mnemonic, half), widened(half), half), pattern(encoding, half), {
      rule,
      qualifier: 'long (by element)',
      shape: widened(half),
      n: extended(register('n', half.bits), half),
      m: extended(element(half.bits), half),
    }),
  );
}

export function byElementInstructions(): ArmForm[] {
  return [
    same('mla', '1 0000', VECTORS_16_32, arithmetic.MULTIPLY_ADD),
    same('mls', '1 0100', VECTORS_16_32, arithmetic.MULTIPLY_SUBTRACT),
    same('mul', '0 1000', VECTORS_16_32, arithmetic.MULTIPLY),
    same('sqdmulh', '0 1100', ALL_16_32, saturating.DOUBLING_MULTIPLY_HIGH),
    same('sqrdmulh', '0 1101', ALL_16_32, saturating.ROUNDING_DOUBLING_MULTIPLY_HIGH),
    same('sqrdmlah', '1 1101', ALL_16_32, saturating.ROUNDING_DOUBLING_MULTIPLY_ADD_HIGH, 'rdm'),
    same('sqrdmlsh', '1 1111', ALL_16_32, saturating.ROUNDING_DOUBLING_MULTIPLY_SUBTRACT_HIGH, 'rdm'),

    long('smlal', '0 0010', VECTORS_16_32, signed(arithmetic.MULTIPLY_ADD)),
    long('umlal', '1 0010', VECTORS_16_32, unsigned(arithmetic.MULTIPLY_ADD)),
    long('sqdmlal', '0 0011', ALL_16_32, saturating.DOUBLING_MULTIPLY_ADD),
    long('smlsl', '0 0110', VECTORS_16_32, signed(arithmetic.MULTIPLY_SUBTRACT)),
    long('umlsl', '1 0110', VECTORS_16_32, unsigned(arithmetic.MULTIPLY_SUBTRACT)),
    long('sqdmlsl', '0 0111', ALL_16_32, saturating.DOUBLING_MULTIPLY_SUBTRACT),
    long('smull', '0 1010', VECTORS_16_32, signed(arithmetic.MULTIPLY)),
    long('umull', '1 1010', VECTORS_16_32, unsigned(arithmetic.MULTIPLY)),
    long('sqdmull', '0 1011', ALL_16_32, saturating.DOUBLING_MULTIPLY),
  ].flat();
}
