import { pseudo } from '@lanewise/toolkit/isa';
import { i64 } from '@lanewise/toolkit/wasm';
import { alias, type Definition, INPUT_ONLY, instruction, type Xlen } from '../../define.ts';
import {
  fullWidth,
  immediateForms,
  OPCODE,
  registerForm,
  shiftForms,
  widthsOf,
} from '../../integer-forms.ts';
import { upperOperand } from '../../syntax/operands.ts';
import { ADD, AND, OR, SLL, SLT, SLTU, SRA, SRL, SUB, XOR } from './operations.ts';
import { IGNORED_SYMBOL, pcRelativePair } from './symbols.ts';

const SHIFTS = [
  ['sll', '0000000', '001', SLL],
  ['srl', '0000000', '101', SRL],
  ['sra', '0100000', '101', SRA],
] as const;

const FULL_WIDTH_ONLY = [
  ['slt', '010', SLT],
  ['sltu', '011', SLTU],
  ['xor', '100', XOR],
  ['or', '110', OR],
  ['and', '111', AND],
] as const;

function operations(xlen: Xlen): Definition[] {
  return [
    ...widthsOf(xlen).flatMap((width) => [
      registerForm('add', '0000000', '000', ADD, width),
      registerForm('sub', '0100000', '000', SUB, width),
      ...immediateForms('add', '000', ADD, width),
      ...SHIFTS.flatMap(([name, funct7, funct3, operation]) => [
        registerForm(name, funct7, funct3, operation, width),
        ...shiftForms(name, funct7, funct3, operation, width),
      ]),
    ]),
    ...FULL_WIDTH_ONLY.flatMap(([name, funct3, operation]) => [
      registerForm(name, '0000000', funct3, operation, fullWidth(xlen)),
      ...immediateForms(name, funct3, operation, fullWidth(xlen)),
    ]),
  ];
}

function upperImmediates(xlen: Xlen): Definition[] {
  const operands = { imm: upperOperand(xlen) };
  return [
    instruction('lui <rd>, <imm>', '+-imm[31:12] rd 0110111', {
      summary: 'Load upper immediate',
      operands,
      run: (hart, { rd, imm }) => hart.setX(rd, imm),
      translate: (t, { rd, imm }) => t.setX(rd, i64.const(imm)),
    }),
    instruction('auipc <rd>, <imm>', '+-imm[31:12] rd 0010111', {
      summary: 'Add upper immediate to pc',
      operands,
      run: (hart, { rd, imm }) => hart.setX(rd, hart.pc + imm),
      translate: (t, { rd, imm }) => t.setX(rd, i64.const(t.pc + imm)),
    }),
  ];
}

function aliases(xlen: Xlen): Definition[] {
  const { op, op32, opImm, opImm32 } = OPCODE;
  const onlyRv64 = [
    alias('negw <rd>, <rs2>', `0100000 rs2 00000 000 rd ${op32}`),
    alias('sext.w <rd>, <rs1>', `0*12 rs1 000 rd ${opImm32}`),
  ];
  return [
    alias('nop', `0*12 00000 000 00000 ${opImm}`),
    alias('li <rd>, <imm>', `+-imm[11:0] 00000 000 rd ${opImm}`),
    alias('mv <rd>, <rs1>', `0*12 rs1 000 rd ${opImm}`),
    alias('move <rd>, <rs1>', `0*12 rs1 000 rd ${opImm}`, INPUT_ONLY),
    alias('not <rd>, <rs1>', `1*12 rs1 100 rd ${opImm}`),
    alias('neg <rd>, <rs2>', `0100000 rs2 00000 000 rd ${op}`),
    alias('zext.b <rd>, <rs1>', `0000 1*8 rs1 111 rd ${opImm}`),
    alias('seqz <rd>, <rs1>', `0*11 1 rs1 011 rd ${opImm}`),
    alias('snez <rd>, <rs2>', `0000000 rs2 00000 011 rd ${op}`),
    alias('sltz <rd>, <rs1>', `0000000 00000 rs1 010 rd ${op}`),
    alias('sgtz <rd>, <rs2>', `0000000 rs2 00000 010 rd ${op}`),
    alias('sgt <rd>, <rs2>, <rs1>', `0000000 rs2 rs1 010 rd ${op}`, INPUT_ONLY),
    alias('sgtu <rd>, <rs2>, <rs1>', `0000000 rs2 rs1 011 rd ${op}`, INPUT_ONLY),
    ...(xlen === 64 ? onlyRv64 : []),
  ];
}

/** Zba and Zbb have one instruction for each of these, which the assembler prefers. */
function extensions(xlen: Xlen): Definition[] {
  const widths = [
    { name: 'sext.b', bits: 8, shiftRight: 'srai' },
    { name: 'sext.h', bits: 16, shiftRight: 'srai' },
    { name: 'zext.h', bits: 16, shiftRight: 'srli' },
    { name: 'zext.w', bits: 32, shiftRight: 'srli' },
  ];
  return widths
    .filter(({ bits }) => bits < xlen)
    .map(({ name, bits, shiftRight }) =>
      pseudo(`${name} <rd>, <rs1>`, {
        summary: `Extend the low ${bits} bits, by two shifts`,
        expand: ({ rd, rs1 }) => [
          `slli x${rd}, x${rs1}, ${xlen - bits}`,
          `${shiftRight} x${rd}, x${rd}, ${xlen - bits}`,
        ],
      }),
    );
}

function addresses(): Definition[] {
  // Every symbol's address is known, so none needs a global offset table. Also tp is 0.
  const loads = ['lla', 'la', 'lga', 'la.tls.ie'].map((name) =>
    pseudo(`${name} <rd>, <symbol>`, {
      summary: "Load a symbol's address",
      expand: ({ rd, offset }) => pcRelativePair(rd, offset, (low) => `addi x${rd}, x${rd}, ${low}`),
    }),
  );
  const threadLocal = alias(
    'add <rd>, <rs1>, <rs2>, %tprel_add(<ignored>)',
    `0000000 rs2 rs1 000 rd ${OPCODE.op}`,
    {
      ...INPUT_ONLY,
      operands: { ignored: IGNORED_SYMBOL },
    },
  );
  return [...loads, threadLocal];
}

export function arithmeticInstructions(xlen: Xlen): Definition[] {
  return [
    ...operations(xlen),
    ...upperImmediates(xlen),
    ...aliases(xlen),
    ...extensions(xlen),
    ...addresses(),
  ];
}
