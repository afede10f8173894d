import { countLeadingZerosBig } from '@lanewise/numerics';
import { integerOps } from '@lanewise/toolkit/isa';
import { type HartForm, instruction, type Xlen } from '../../define.ts';
import { integerInstruction, type Operation, unsigned } from '../../integer-forms.ts';
import { numberOperand } from '../../syntax/operands.ts';
import { ORC_B, REV8, ROR } from '../zbb/index.ts';
import { EXTRACT } from '../zbs/index.ts';
import { CUSTOM_0 } from './encoding.ts';

const FIND_ONE: Operation = {
  summary: 'Count the zeros above the highest one',
  compute: (a, _, bits) => countLeadingZerosBig(a, bits),
  translate: (a, _, ops) => ops.clz(a),
};

const FIND_ZERO: Operation = {
  summary: 'Count the ones above the highest zero',
  compute: (a, _, bits) => countLeadingZerosBig(~a, bits),
  translate: (a, _, ops) => ops.clz(ops.xor(a, -1)),
};

const ZERO_BYTES: Operation = {
  summary: 'Set each byte that is zero to all ones, and clear the others',
  compute: (a, b, bits) => ~BigInt(ORC_B.compute(a, b, bits)),
  translate: (a, b, ops, t) => ops.xor(ORC_B.translate(a, b, ops, t), -1),
};

/** A bit number of six bits, whose top one must be zero on RV32. */
const bitNumber = (field: string, bits: Xlen): string => (bits === 64 ? `${field}[5:0]` : `0 ${field}[4:0]`);

function unary(name: string, funct7: string, operation: Operation, bits: Xlen): HartForm {
  return integerInstruction(
    `th.${name} <rd>, <rs1>`,
    `${funct7} 00000 rs1 001 rd ${CUSTOM_0}`,
    operation,
    bits,
  );
}

function withBitNumber(name: string, funct6: string, operation: Operation, bits: Xlen): HartForm {
  const pattern = `${funct6} ${bitNumber('shamt', bits)} rs1 001 rd ${CUSTOM_0}`;
  return integerInstruction(`th.${name} <rd>, <rs1>, <shamt>`, pattern, operation, bits);
}

function extractField(xlen: Xlen, isSigned: boolean): HartForm {
  const pattern = `${bitNumber('msb', xlen)} ${bitNumber('lsb', xlen)} rs1 ${isSigned ? '010' : '011'} rd ${CUSTOM_0}`;
  return instruction(`th.${isSigned ? 'ext' : 'extu'} <rd>, <rs1>, <msb>, <lsb>`, pattern, {
    summary: `Extract bits msb to lsb, and ${isSigned ? 'sign' : 'zero'}-extend them`,
    operands: { msb: numberOperand('msb', 'the bit number'), lsb: numberOperand('lsb', 'the bit number') },
    run(hart, { rd, rs1, msb, lsb }) {
      if (msb < lsb) return;
      const field = unsigned(hart.x(rs1) >> BigInt(lsb), msb - lsb + 1);
      hart.setX(rd, isSigned ? BigInt.asIntN(msb - lsb + 1, field) : field);
    },
    translate(t, { rd, rs1, msb, lsb }) {
      if (msb < lsb) return;
      const ops = integerOps(xlen);
      const above = xlen - 1 - msb;
      t.setX(rd, (isSigned ? ops.shrS : ops.shrU)(ops.shl(t.integer(rs1, xlen), above), above + lsb));
    },
  });
}

export function basicBits(xlen: Xlen): HartForm[] {
  const onWord = (operation: Operation): Operation => ({
    ...operation,
    summary: `${operation.summary}, on 32 bits`,
  });
  const words = (): HartForm[] => [
    withBitNumber('srriw', '000101', onWord(ROR), 32),
    unary('revw', '1001000', onWord(REV8), 32),
  ];
  return [
    withBitNumber('srri', '000100', ROR, xlen),
    extractField(xlen, true),
    extractField(xlen, false),
    unary('tstnbz', '1000000', ZERO_BYTES, xlen),
    unary('rev', '1000001', REV8, xlen),
    unary('ff0', '1000010', FIND_ZERO, xlen),
    unary('ff1', '1000011', FIND_ONE, xlen),
    ...(xlen === 64 ? words() : []),
  ];
}

export function singleBit(xlen: Xlen): HartForm[] {
  return [withBitNumber('tst', '100010', EXTRACT, xlen)];
}
