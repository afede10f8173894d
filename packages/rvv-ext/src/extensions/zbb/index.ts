import { countLeadingZerosBig, countTrailingZerosBig, populationCountBig } from '@lanewise/numerics';
import { bytesToValue, valueToBytes } from '@lanewise/toolkit/isa';
import { defineExtension, type HartForm, type Xlen } from '../../define.ts';
import {
  bitsOf,
  fullWidth,
  integerInstruction,
  OPCODE,
  type Operation,
  registerForm,
  shiftAmount,
  shiftForms,
  unaryForm,
  unsigned,
  widthsOf,
} from '../../integer-forms.ts';
import { MAX, MAXU, MIN, MINU } from '../i/operations.ts';

function withInverted(name: 'and' | 'or' | 'xor', compute: (a: bigint, b: bigint) => bigint): Operation {
  return {
    summary: `${name.toUpperCase()} with rs2 inverted`,
    compute: (a, b) => compute(a, ~b),
    translate: (a, b, ops) => ops[name](a, ops.xor(b, -1)),
  };
}

function count(
  summary: string,
  exact: (value: bigint, bits: number) => number,
  fast: 'clz' | 'ctz' | 'popcnt',
): Operation {
  return {
    summary: `Count ${summary}`,
    compute: (a, _, bits) => exact(a, bits),
    translate: (a, _, ops) => ops[fast](a),
  };
}

function signExtend(bits: 8 | 16): Operation {
  return {
    summary: `Sign-extend the low ${bits} bits`,
    compute: (a) => BigInt.asIntN(bits, a),
    translate: (a, _, ops) => ops[`extend${bits}S`](a),
  };
}

const ZERO_EXTEND: Operation = {
  summary: 'Zero-extend the low 16 bits',
  compute: (a) => unsigned(a, 16),
  translate: (a, _, ops) => ops.and(a, 0xffff),
};

function rotateRight(a: bigint, by: bigint, bits: number): bigint {
  const amount = shiftAmount(by, bits);
  return (unsigned(a, bits) >> amount) | (a << (BigInt(bits) - amount));
}

/** @internal */
export const ROR: Operation = {
  summary: 'Rotate right',
  compute: rotateRight,
  translate: (a, b, ops) => ops.rotr(a, b),
};

const ROL: Operation = {
  summary: 'Rotate left',
  compute: (a, b, bits) => rotateRight(a, -b, bits),
  translate: (a, b, ops) => ops.rotl(a, b),
};

const LOW_SEVEN_BITS = 0x7f7f_7f7f_7f7f_7f7fn;

/** @internal */
export const ORC_B: Operation = {
  summary: 'Set each byte that is not zero to all ones',
  compute: (a, _, bits) => bytesToValue(valueToBytes(a, bits / 8).map((byte) => (byte === 0 ? 0 : 0xff))),
  translate(a, _, ops) {
    // Adding 0x7f to a byte's low seven bits carries into its top bit unless they are all clear.
    const carried = ops.add(ops.and(a, LOW_SEVEN_BITS), LOW_SEVEN_BITS);
    const topBits = ops.and(ops.or(carried, a), ~LOW_SEVEN_BITS);
    return ops.mul(ops.shrU(topBits, 7), 0xff);
  },
};

/** The low half of every 16 bits, and of every 32. */
const LOW_HALVES = { 8: 0x00ff_00ff_00ff_00ffn, 16: 0x0000_ffff_0000_ffffn };

/** @internal */
export const REV8: Operation = {
  summary: 'Reverse the bytes',
  compute: (a, _, bits) => bytesToValue(valueToBytes(a, bits / 8).reverse()),
  translate(a, _, ops, t) {
    let value = a;
    for (const half of [8, 16] as const) {
      const mask = LOW_HALVES[half];
      value = t.let(ops.or(ops.shl(ops.and(value, mask), half), ops.and(ops.shrU(value, half), mask)));
    }
    return bitsOf(ops) === 64 ? ops.rotl(value, 32) : value;
  },
};

function instructions(xlen: Xlen): HartForm[] {
  const full = fullWidth(xlen);
  return [
    registerForm(
      'andn',
      '0100000',
      '111',
      withInverted('and', (a, b) => a & b),
      full,
    ),
    registerForm(
      'orn',
      '0100000',
      '110',
      withInverted('or', (a, b) => a | b),
      full,
    ),
    registerForm(
      'xnor',
      '0100000',
      '100',
      withInverted('xor', (a, b) => a ^ b),
      full,
    ),
    registerForm('min', '0000101', '100', MIN, full),
    registerForm('minu', '0000101', '101', MINU, full),
    registerForm('max', '0000101', '110', MAX, full),
    registerForm('maxu', '0000101', '111', MAXU, full),
    ...widthsOf(xlen).flatMap((width) => [
      unaryForm('clz', '0110000 00000', '001', count('leading zeros', countLeadingZerosBig, 'clz'), width),
      unaryForm('ctz', '0110000 00001', '001', count('trailing zeros', countTrailingZerosBig, 'ctz'), width),
      unaryForm('cpop', '0110000 00010', '001', count('set bits', populationCountBig, 'popcnt'), width),
      registerForm('rol', '0110000', '001', ROL, width),
      registerForm('ror', '0110000', '101', ROR, width),
      ...shiftForms('ror', '0110000', '101', ROR, width),
    ]),
    unaryForm('sext.b', '0110000 00100', '001', signExtend(8), full),
    unaryForm('sext.h', '0110000 00101', '001', signExtend(16), full),
    integerInstruction(
      'zext.h <rd>, <rs1>',
      `0000100 00000 rs1 100 rd ${xlen === 64 ? OPCODE.op32 : OPCODE.op}`,
      ZERO_EXTEND,
      xlen,
    ),
    unaryForm('orc.b', '0010100 00111', '101', ORC_B, full),
    unaryForm('rev8', xlen === 64 ? '0110101 11000' : '0110100 11000', '101', REV8, full),
  ];
}

export const zbb = defineExtension({
  name: 'zbb',
  summary: 'Basic bit manipulation',
  ratified: '1.0',
  instructions: (_, { xlen }) => instructions(xlen),
});
