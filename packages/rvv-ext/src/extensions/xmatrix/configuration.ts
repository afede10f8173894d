import type { Fields } from '@lanewise/toolkit/isa';
import { type I32, i32, i64, select } from '@lanewise/toolkit/wasm';
import type { Hart } from '../../cpu.ts';
import type { Csr } from '../../csr.ts';
import { type HartForm, instruction } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import type { HartTranslator } from '../../translator.ts';
import { matrixInstruction, OPCODE } from './forms.ts';
import { xmatrix } from './index.ts';
import { type Dimension, largestTile, type MatrixLayout } from './layout.ts';
import { acceptedType, mtypeOf } from './mtype.ts';

function setType(hart: Hart, rd: number, requested: bigint): void {
  const unit = hart.stateOf(xmatrix);
  unit.typeIndex = acceptedType(requested, unit.layout.rlen);
  hart.setX(rd, mtypeOf(unit.typeIndex, hart.xlen));
}

const currentType = (t: HartTranslator, layout: MatrixLayout): bigint =>
  mtypeOf(layout.mode.read(t.mode), t.xlen);

function typeSetters(layout: MatrixLayout): HartForm[] {
  return [
    instruction('msettypei <rd>, <mtypei>', `0000 mtypei[12:0] 111 rd ${OPCODE}`, {
      summary: 'Set mtype from an immediate',
      run: (hart, { rd, mtypei }) => setType(hart, rd, BigInt(mtypei)),
      translate(t, { rd, mtypei }) {
        const index = acceptedType(BigInt(mtypei), layout.rlen);
        t.write(layout.type, i32.const(index));
        t.setMode(layout.mode.replace(t.mode, index));
        t.setX(rd, i64.const(mtypeOf(index, t.xlen)));
      },
    }),
    instruction('msettype <rd>, <rs1>', `0001 00000000 rs1 111 rd ${OPCODE}`, {
      summary: 'Set mtype from a register',
      run: (hart, { rd, rs1 }) => setType(hart, rd, hart.unsignedX(rs1)),
      translate(t, { rd, rs1 }) {
        t.bailIf(i64.ne(t.wrap(t.x(rs1)), currentType(t, layout)));
        t.setX(rd, t.x(rs1));
      },
    }),
  ];
}

/** x0 asks for the largest size, or for the present one if the result is discarded too. */
function requestOf({ rd, rs1, mleni }: Fields): number | 'register' | 'present' {
  if (rs1 === undefined) return mleni;
  if (rs1 !== 0) return 'register';
  return rd === 0 ? 'present' : Infinity;
}

function sizeSetter(plan: Plan, dimension: Dimension, syntax: string, bits: string): HartForm {
  return matrixInstruction(plan, syntax, `${bits} 111 rd ${OPCODE}`, {
    summary: `Set tile_${dimension} to a size, or to the largest that fits if that is less`,
    run(unit, fields, hart) {
      let request = requestOf(fields);
      if (request === 'register') request = Number(hart.unsignedX(fields.rs1));
      if (request === 'present') request = unit.size(dimension);
      const size = Math.min(request, largestTile(unit.layout, unit.type.sew, dimension));
      unit.setSize(dimension, size);
      hart.setX(fields.rd, size);
    },
    translate(unit, fields, t) {
      const largest = largestTile(unit.layout, unit.type.sew, dimension);
      const request = requestOf(fields);
      const limited = (): I32 => {
        if (typeof request === 'number') return i32.const(Math.min(request, largest));
        const wanted = request === 'present' ? i64.extendU(unit.size(dimension)) : t.x(fields.rs1);
        return select(i64.ltU(wanted, largest), i32.wrap(wanted), i32.const(largest));
      };
      const size = t.let(limited());
      t.write(unit.layout.tile[dimension], size);
      t.setX(fields.rd, size);
    },
  });
}

export function configuration(plan: Plan): HartForm[] {
  const codes = { m: '001', k: '010', n: '011' };
  const sizeSetters = (['m', 'k', 'n'] as const).flatMap((it) => [
    sizeSetter(plan, it, `msettile${it}i <rd>, <mleni>`, `${codes[it]}0 mleni[12:0]`),
    sizeSetter(plan, it, `msettile${it} <rd>, <rs1>`, `${codes[it]}1 00000000 rs1`),
  ]);
  return [...typeSetters(plan.layoutOf(xmatrix)), ...sizeSetters];
}

export function matrixCsrs(layout: MatrixLayout): Csr[] {
  const size = (dimension: Dimension, number: number): Csr => ({
    name: `tile_${dimension}`,
    number,
    read: (hart) => hart.stateOf(xmatrix).size(dimension),
    write: (hart, value) => hart.stateOf(xmatrix).setSize(dimension, Number(BigInt.asUintN(32, value))),
    translateRead: (t) => i64.extendU(t.read(layout.tile[dimension])),
  });
  const mlenb = layout.mlen / 8;
  return [
    size('m', 0xc40),
    size('n', 0xc41),
    size('k', 0xc42),
    {
      name: 'mtype',
      number: 0xc43,
      read: (hart) => mtypeOf(hart.stateOf(xmatrix).typeIndex, hart.xlen),
      write: (hart, value) => setType(hart, 0, value),
      translateRead: (t) => i64.const(currentType(t, layout)),
    },
    { name: 'mlenb', number: 0xc44, read: () => mlenb, translateRead: () => i64.const(mlenb) },
  ];
}
