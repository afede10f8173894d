import { alias, defineExtension, type HartForm, type Xlen } from '../../define.ts';
import {
  fullWidth,
  integerInstruction,
  OPCODE,
  type Operation,
  registerForm,
  unsigned,
} from '../../integer-forms.ts';
import { ADD, SLL } from '../i/operations.ts';

const LOW_WORD = 0xffff_ffff;

const SHIFTS = [
  { shift: 1, funct3: '010' },
  { shift: 2, funct3: '100' },
  { shift: 3, funct3: '110' },
];

function shiftAndAdd(shift: number): Operation {
  return {
    summary: `Shift rs1 left by ${shift} and add`,
    compute: (a, b) => (a << BigInt(shift)) + b,
    translate: (a, b, ops) => ops.add(ops.shl(a, shift), b),
  };
}

function onUnsignedWord({ summary, compute, translate }: Operation): Operation {
  return {
    summary: `${summary}, with the low 32 bits of rs1 zero-extended`,
    compute: (a, b, bits) => compute(unsigned(a, 32), b, bits),
    translate: (a, b, ops, t) => translate(ops.and(a, LOW_WORD), b, ops, t),
  };
}

function unsignedWordForms(): HartForm[] {
  const { op32, opImm32 } = OPCODE;
  const add = onUnsignedWord(ADD);
  return [
    integerInstruction('add.uw <rd>, <rs1>, <rs2>', `0000100 rs2 rs1 000 rd ${op32}`, add, 64),
    alias('zext.w <rd>, <rs1>', `0000100 00000 rs1 000 rd ${op32}`),
    integerInstruction(
      'slli.uw <rd>, <rs1>, <shamt>',
      `000010 shamt[5:0] rs1 001 rd ${opImm32}`,
      onUnsignedWord(SLL),
      64,
    ),
    ...SHIFTS.map(({ shift, funct3 }) =>
      integerInstruction(
        `sh${shift}add.uw <rd>, <rs1>, <rs2>`,
        `0010000 rs2 rs1 ${funct3} rd ${op32}`,
        onUnsignedWord(shiftAndAdd(shift)),
        64,
      ),
    ),
  ];
}

function instructions(xlen: Xlen): HartForm[] {
  return [
    ...SHIFTS.map(({ shift, funct3 }) =>
      registerForm(`sh${shift}add`, '0010000', funct3, shiftAndAdd(shift), fullWidth(xlen)),
    ),
    ...(xlen === 64 ? unsignedWordForms() : []),
  ];
}

export const zba = defineExtension({
  name: 'zba',
  summary: 'Address generation',
  ratified: '1.0',
  instructions: (_, { xlen }) => instructions(xlen),
});
