import { rangeOperand } from '@lanewise/toolkit/isa';
import { type ArmForm, alias, binary } from '../define.ts';
import type { ElementBits, Shape } from '../shapes.ts';
import {
  ALL,
  ALL_TO_32,
  laneInstruction,
  splitEncoding,
  VECTORS_AND_D,
  VECTORS_TO_32,
  widened,
  withHalf,
} from './lane-forms.ts';
import { narrow, saturatingNarrow, saturatingNarrowUnsigned } from './rules/narrowing.ts';
import { accumulating, type LaneRule, signed, unsigned } from './rules/rule.ts';
import * as shifts from './rules/shifts.ts';
import { amount, extended, register, type Source } from './sources.ts';

type ShiftRule = LaneRule<number>;

/** `immh:immb`. Its top set bit gives the element size, and the bits below hold the shift. */
const IMMEDIATE_BITS: Readonly<Record<ElementBits, string>> = {
  8: '0001 amount[2:0]',
  16: '001 amount[3:0]',
  32: '01 amount[4:0]',
  64: '1 amount[5:0]',
};

const LEFT_AMOUNT = amount((fields) => fields.amount);

/** A shift right is held as the element size minus the amount. */
function rightAmount(bits: number): { m: Source<number>; operands: ArmForm['details']['operands'] } {
  const operand = rangeOperand({
    what: 'shift',
    min: 1,
    max: bits,
    toFields: (value) => ({ amount: bits - value }),
    fromFields: (fields) => bits - fields.amount,
  });
  return { m: amount((fields) => bits - fields.amount), operands: { amount: operand } };
}

const RIGHT_AMOUNTS = { 8: rightAmount(8), 16: rightAmount(16), 32: rightAmount(32), 64: rightAmount(64) };

function syntax(mnemonic: string, d: Shape, n = d): string {
  return `${mnemonic} ${d.register('d')}, ${n.register('n')}, #<amount>`;
}

function pattern(encoding: string, shape: Shape, immediate = IMMEDIATE_BITS[shape.bits]): string {
  const [U, opcode] = splitEncoding(encoding);
  return `${shape.top(U)} 11110 ${immediate} ${opcode} 1 nnnnn ddddd`;
}

function left(mnemonic: string, encoding: string, shapes: Shape[], rule: ShiftRule): ArmForm[] {
  return shapes.map((shape) =>
    laneInstruction(syntax(mnemonic, shape), pattern(encoding, shape), {
      rule,
      shape,
      n: register('n', shape.bits),
      m: LEFT_AMOUNT,
    }),
  );
}

function right(mnemonic: string, encoding: string, rule: ShiftRule): ArmForm[] {
  return VECTORS_AND_D.map((shape) => {
    const { m, operands } = RIGHT_AMOUNTS[shape.bits];
    const n = register('n', shape.bits);
    return laneInstruction(syntax(mnemonic, shape), pattern(encoding, shape), {
      rule,
      shape,
      n,
      m,
      operands,
    });
  });
}

function narrowing(mnemonic: string, encoding: string, shapes: Shape[], rule: ShiftRule): ArmForm[] {
  return shapes.map((half) => {
    const shape = widened(half);
    const { m, operands } = RIGHT_AMOUNTS[half.bits];
    return laneInstruction(syntax(withHalf(mnemonic, half), half, shape), pattern(encoding, half), {
      rule,
      shape,
      narrowsTo: half,
      n: register('n', shape.bits),
      m,
      operands,
    });
  });
}

/** `extension` is the name for a shift by zero. */
function long(mnemonic: string, extension: string, encoding: string, rule: ShiftRule): ArmForm[] {
  return VECTORS_TO_32.flatMap((half) => {
    const shape = widened(half);
    const noShift = binary(half.bits, 7);
    return [
      laneInstruction(syntax(withHalf(mnemonic, half), shape, half), pattern(encoding, half), {
        rule,
        qualifier: 'long',
        shape,
        n: extended(register('n', half.bits), half),
        m: LEFT_AMOUNT,
      }),
      alias(
        `${withHalf(extension, half)} ${shape.register('d')}, ${half.register('n')}`,
        pattern(encoding, half, noShift),
      ),
    ];
  });
}

export function shiftImmediateInstructions(): ArmForm[] {
  const { SHIFT_LEFT, SHIFT_RIGHT, ROUNDING_SHIFT_RIGHT } = shifts;
  return [
    right('sshr', '0 00000', signed(SHIFT_RIGHT)),
    right('ushr', '1 00000', unsigned(SHIFT_RIGHT)),
    right('ssra', '0 00010', signed(accumulating(SHIFT_RIGHT))),
    right('usra', '1 00010', unsigned(accumulating(SHIFT_RIGHT))),
    right('srshr', '0 00100', signed(ROUNDING_SHIFT_RIGHT)),
    right('urshr', '1 00100', unsigned(ROUNDING_SHIFT_RIGHT)),
    right('srsra', '0 00110', signed(accumulating(ROUNDING_SHIFT_RIGHT))),
    right('ursra', '1 00110', unsigned(accumulating(ROUNDING_SHIFT_RIGHT))),
    right('sri', '1 01000', shifts.SHIFT_RIGHT_INSERT),

    left('shl', '0 01010', VECTORS_AND_D, SHIFT_LEFT),
    left('sli', '1 01010', VECTORS_AND_D, shifts.SHIFT_LEFT_INSERT),
    left('sqshlu', '1 01100', ALL, shifts.SATURATING_SHIFT_LEFT_UNSIGNED),
    left('sqshl', '0 01110', ALL, signed(shifts.SATURATING_SHIFT_LEFT)),
    left('uqshl', '1 01110', ALL, unsigned(shifts.SATURATING_SHIFT_LEFT)),

    narrowing('shrn', '0 10000', VECTORS_TO_32, narrow(SHIFT_RIGHT)),
    narrowing('sqshrun', '1 10000', ALL_TO_32, saturatingNarrowUnsigned(SHIFT_RIGHT)),
    narrowing('rshrn', '0 10001', VECTORS_TO_32, narrow(ROUNDING_SHIFT_RIGHT)),
    narrowing('sqrshrun', '1 10001', ALL_TO_32, saturatingNarrowUnsigned(ROUNDING_SHIFT_RIGHT)),
    narrowing('sqshrn', '0 10010', ALL_TO_32, signed(saturatingNarrow(SHIFT_RIGHT))),
    narrowing('uqshrn', '1 10010', ALL_TO_32, unsigned(saturatingNarrow(SHIFT_RIGHT))),
    narrowing('sqrshrn', '0 10011', ALL_TO_32, signed(saturatingNarrow(ROUNDING_SHIFT_RIGHT))),
    narrowing('uqrshrn', '1 10011', ALL_TO_32, unsigned(saturatingNarrow(ROUNDING_SHIFT_RIGHT))),

    long('sshll', 'sxtl', '0 10100', signed(SHIFT_LEFT)),
    long('ushll', 'uxtl', '1 10100', unsigned(SHIFT_LEFT)),
  ].flat();
}
