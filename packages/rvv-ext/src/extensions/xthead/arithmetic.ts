import { observer } from '@lanewise/numerics/internal';
import { integerOps } from '@lanewise/toolkit/isa';
import { i64, select } from '@lanewise/toolkit/wasm';
import { type HartForm, instruction, type Xlen } from '../../define.ts';
import type { Integer } from '../../translator.ts';
import { CUSTOM_0 } from './encoding.ts';

export function addressCalculation(): HartForm[] {
  return [
    instruction('th.addsl <rd>, <rs1>, <rs2>, <shamt>', `00000 shamt[1:0] rs2 rs1 001 rd ${CUSTOM_0}`, {
      summary: 'Add rs2, shifted left, to rs1',
      run: (hart, { rd, rs1, rs2, shamt }) => hart.setX(rd, hart.x(rs1) + (hart.x(rs2) << BigInt(shamt))),
      translate: (t, { rd, rs1, rs2, shamt }) => t.setX(rd, i64.add(t.x(rs1), i64.shl(t.x(rs2), shamt))),
    }),
  ];
}

function conditionalMove(name: string, funct7: string, movesOnZero: boolean): HartForm {
  return instruction(`th.${name} <rd>, <rs1>, <rs2>`, `${funct7} rs2 rs1 001 rd ${CUSTOM_0}`, {
    summary: `Move rs1 if rs2 is ${movesOnZero ? 'zero' : 'not zero'}`,
    run(hart, { rd, rs1, rs2 }) {
      if ((hart.x(rs2) === 0n) === movesOnZero) hart.setX(rd, hart.x(rs1));
    },
    translate(t, { rd, rs1, rs2 }) {
      const moves = (movesOnZero ? i64.eq : i64.ne)(t.x(rs2), 0);
      t.setX(rd, select(moves, t.x(rs1), t.x(rd)));
    },
  });
}

export function conditionalMoves(): HartForm[] {
  return [conditionalMove('mveqz', '0100000', true), conditionalMove('mvnez', '0100001', false)];
}

interface Size {
  readonly suffix: string;
  /** funct7, but for the bit that says to subtract. */
  readonly funct6: string;
  readonly factorBits: number;
  readonly sumBits: Xlen;
}

function multiplyAccumulate({ suffix, funct6, factorBits, sumBits }: Size, subtracts: boolean): HartForm {
  const syntax = `th.mul${subtracts ? 's' : 'a'}${suffix} <rd>, <rs1>, <rs2>`;
  return instruction(syntax, `${funct6} ${Number(subtracts)} rs2 rs1 001 rd ${CUSTOM_0}`, {
    summary: `Multiply ${factorBits} bits, and ${subtracts ? 'subtract from' : 'add to'} ${sumBits} bits of rd`,
    run(hart, { rd, rs1, rs2 }) {
      const product = BigInt.asIntN(factorBits, hart.x(rs1)) * BigInt.asIntN(factorBits, hart.x(rs2));
      const addend = subtracts ? -product : product;
      // Compilers use the forms that do not widen for addresses and hashes.
      if (factorBits < sumBits)
        observer.active?.accumulation(hart.x(rd), addend, { bits: sumBits, signed: true });
      observer.active?.wroteScalar(`x${rd}`);
      hart.setX(rd, BigInt.asIntN(sumBits, hart.x(rd) + addend));
    },
    translate(t, { rd, rs1, rs2 }) {
      const ops = integerOps(sumBits);
      const factor = (n: number): Integer =>
        factorBits === 16 ? ops.extend16S(t.w(n)) : t.integer(n, sumBits);
      t.setX(rd, (subtracts ? ops.sub : ops.add)(t.integer(rd, sumBits), ops.mul(factor(rs1), factor(rs2))));
    },
  });
}

export function multiplyAccumulates(xlen: Xlen): HartForm[] {
  const sizes: Size[] = [
    { suffix: '', funct6: '001000', factorBits: xlen, sumBits: xlen },
    { suffix: 'h', funct6: '001010', factorBits: 16, sumBits: 32 },
  ];
  if (xlen === 64) sizes.push({ suffix: 'w', funct6: '001001', factorBits: 32, sumBits: 32 });
  return sizes.flatMap((size) => [multiplyAccumulate(size, false), multiplyAccumulate(size, true)]);
}
