import { defineExtension } from '../../define.ts';
import { fullWidth, type Operation, registerForm, shiftAmount, shiftForms } from '../../integer-forms.ts';

const bit = (index: bigint, bits: number): bigint => 1n << shiftAmount(index, bits);

const CLEAR: Operation = {
  summary: 'Clear a bit',
  compute: (a, b, bits) => a & ~bit(b, bits),
  translate: (a, b, ops) => ops.and(a, ops.rotl(~1, b)),
};

/** @internal */
export const EXTRACT: Operation = {
  summary: 'Extract a bit',
  compute: (a, b, bits) => (a >> shiftAmount(b, bits)) & 1n,
  translate: (a, b, ops) => ops.and(ops.shrU(a, b), 1),
};

const INVERT: Operation = {
  summary: 'Invert a bit',
  compute: (a, b, bits) => a ^ bit(b, bits),
  translate: (a, b, ops) => ops.xor(a, ops.shl(1, b)),
};

const SET: Operation = {
  summary: 'Set a bit',
  compute: (a, b, bits) => a | bit(b, bits),
  translate: (a, b, ops) => ops.or(a, ops.shl(1, b)),
};

const OPERATIONS = [
  ['bclr', '0100100', '001', CLEAR],
  ['bext', '0100100', '101', EXTRACT],
  ['binv', '0110100', '001', INVERT],
  ['bset', '0010100', '001', SET],
] as const;

export const zbs = defineExtension({
  name: 'zbs',
  summary: 'Single-bit instructions',
  ratified: '1.0',
  instructions: (_, { xlen }) =>
    OPERATIONS.flatMap(([name, funct7, funct3, operation]) => [
      registerForm(name, funct7, funct3, operation, fullWidth(xlen)),
      ...shiftForms(name, funct7, funct3, operation, fullWidth(xlen)),
    ]),
});
