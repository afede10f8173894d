// Lane-by-lane instructions with one source register.

import { type ArmForm, alias } from '../define.ts';
import type { Shape } from '../shapes.ts';
import {
  ALL,
  ALL_TO_32,
  BYTES,
  laneInstruction,
  splitEncoding,
  VECTORS_AND_D,
  VECTORS_TO_32,
  widened,
  withHalf,
} from './lane-forms.ts';
import * as arithmetic from './rules/arithmetic.ts';
import * as bitwise from './rules/bitwise.ts';
import * as compare from './rules/comparisons.ts';
import { narrow, saturatingNarrow, saturatingNarrowUnsigned } from './rules/narrowing.ts';
import { type LaneRule, signed, unsigned } from './rules/rule.ts';
import * as saturating from './rules/saturating.ts';
import { SHIFT_LEFT } from './rules/shifts.ts';
import { amount, extended, register, ZEROS } from './sources.ts';

export function twoRegisterSyntax(mnemonic: string, d: Shape, n = d): string {
  return `${mnemonic} ${d.register('d')}, ${n.register('n')}`;
}

export function twoRegisterPattern(encoding: string, shape: Shape, size = shape.size): string {
  const [U, opcode] = splitEncoding(encoding);
  return `${shape.top(U)} 1110 ${size} 10000 ${opcode} 10 nnnnn ddddd`;
}

function unary(
  mnemonic: string,
  encoding: string,
  shapes: Shape[],
  rule: LaneRule,
  size?: string,
): ArmForm[] {
  return shapes.map((shape) =>
    laneInstruction(twoRegisterSyntax(mnemonic, shape), twoRegisterPattern(encoding, shape, size), {
      rule,
      shape,
      n: register('n', shape.bits),
      m: ZEROS,
    }),
  );
}

function withZero(mnemonic: string, encoding: string, rule: LaneRule): ArmForm[] {
  return VECTORS_AND_D.map((shape) =>
    laneInstruction(`${twoRegisterSyntax(mnemonic, shape)}, #0`, twoRegisterPattern(encoding, shape), {
      rule,
      qualifier: '(with zero)',
      shape,
      n: register('n', shape.bits),
      m: ZEROS,
    }),
  );
}

function narrowing(mnemonic: string, encoding: string, shapes: Shape[], rule: LaneRule): ArmForm[] {
  return shapes.map((half) => {
    const shape = widened(half);
    const syntax = twoRegisterSyntax(withHalf(mnemonic, half), half, shape);
    return laneInstruction(syntax, twoRegisterPattern(encoding, half), {
      rule,
      shape,
      narrowsTo: half,
      n: register('n', shape.bits),
      m: ZEROS,
    });
  });
}

function shiftByWidth(mnemonic: string, encoding: string): ArmForm[] {
  return VECTORS_TO_32.map((half) => {
    const shape = widened(half);
    const syntax = `${twoRegisterSyntax(withHalf(mnemonic, half), shape, half)}, #${half.bits}`;
    return laneInstruction(syntax, twoRegisterPattern(encoding, half), {
      rule: SHIFT_LEFT,
      qualifier: 'long (by element size)',
      shape,
      n: extended(register('n', half.bits), half),
      m: amount(() => half.bits),
    });
  });
}

export function twoRegisterInstructions(): ArmForm[] {
  return [
    unary('suqadd', '0 00011', ALL, unsigned(saturating.SATURATING_ACCUMULATE_MIXED)),
    unary('usqadd', '1 00011', ALL, signed(saturating.SATURATING_ACCUMULATE_MIXED)),
    unary('cls', '0 00100', VECTORS_TO_32, bitwise.COUNT_LEADING_SIGN_BITS),
    unary('clz', '1 00100', VECTORS_TO_32, bitwise.COUNT_LEADING_ZEROS),
    unary('cnt', '0 00101', BYTES, bitwise.COUNT_ONES),
    unary('not', '1 00101', BYTES, bitwise.NOT),
    BYTES.map((shape) => alias(twoRegisterSyntax('mvn', shape), twoRegisterPattern('1 00101', shape))),
    unary('rbit', '1 00101', BYTES, bitwise.REVERSE_BITS, '01'),
    unary('sqabs', '0 00111', ALL, saturating.SATURATING_ABSOLUTE),
    unary('sqneg', '1 00111', ALL, saturating.SATURATING_NEGATE),
    unary('abs', '0 01011', VECTORS_AND_D, arithmetic.ABSOLUTE),
    unary('neg', '1 01011', VECTORS_AND_D, arithmetic.NEGATE),

    withZero('cmgt', '0 01000', signed(compare.GREATER)),
    withZero('cmge', '1 01000', signed(compare.AT_LEAST)),
    withZero('cmeq', '0 01001', compare.EQUAL),
    withZero('cmle', '1 01001', signed(compare.AT_MOST)),
    withZero('cmlt', '0 01010', signed(compare.LESS)),

    narrowing('xtn', '0 10010', VECTORS_TO_32, narrow(arithmetic.COPY)),
    narrowing('sqxtun', '1 10010', ALL_TO_32, saturatingNarrowUnsigned(arithmetic.COPY)),
    narrowing('sqxtn', '0 10100', ALL_TO_32, signed(saturatingNarrow(arithmetic.COPY))),
    narrowing('uqxtn', '1 10100', ALL_TO_32, unsigned(saturatingNarrow(arithmetic.COPY))),
    shiftByWidth('shll', '1 10011'),
  ].flat();
}
