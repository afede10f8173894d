import type { Fields } from '@lanewise/toolkit/isa';
import { type I64, i32, i64, select } from '@lanewise/toolkit/wasm';
import type { Hart } from '../../cpu.ts';
import { type HartForm, instruction } from '../../define.ts';
import type { HartTranslator } from '../../translator.ts';
import { OP_V } from './encoding.ts';
import { zve32x } from './index.ts';
import { acceptedType, illegalWhenOff, SHAPE_MASK, UNTYPED, type VectorLayout } from './layout.ts';

/** With x0 as the length, an instruction asks for VLMAX, or to keep vl if it has no destination either. */
function requestedLength(hart: Hart, { rd, rs1, uimm }: Fields): number {
  if (rs1 === undefined) return uimm;
  if (rs1 !== 0) return Number(hart.unsignedX(rs1));
  return rd === 0 ? hart.stateOf(zve32x).vl : Infinity;
}

function configure(hart: Hart, fields: Fields): void {
  const unit = hart.stateOf(zve32x);
  const length = requestedLength(hart, fields);
  const vtype = fields.rs2 === undefined ? BigInt(fields.vtypei) : hart.unsignedX(fields.rs2);
  hart.words[unit.layout.vtype.offset / 4] = acceptedType(unit.layout, vtype);
  unit.vl = Math.min(length, unit.validType?.vlmax ?? 0);
  unit.vstart = 0;
  hart.setX(fields.rd, unit.vl);
}

function translateConfigure(t: HartTranslator, { rd, rs1, uimm, vtypei }: Fields): void {
  const layout = t.layoutOf(zve32x);
  const { shape } = layout.mode;
  if (shape.read(t.mode) === UNTYPED.irregular) t.decline();
  const vtype = acceptedType(layout, BigInt(vtypei));
  const vlmax = layout.types[vtype & SHAPE_MASK]?.vlmax ?? 0;
  const requested = (): I64 => {
    if (rs1 === undefined) return i64.const(uimm);
    if (rs1 !== 0) return t.wrap(t.x(rs1));
    return rd === 0 ? i64.extendU(t.read(layout.vl)) : i64.const(vlmax);
  };
  const vl = t.let(select(i64.ltU(requested(), vlmax), i32.wrap(requested()), i32.const(vlmax)));
  t.write(layout.vl, vl);
  t.write(layout.vtype, i32.const(vtype));
  t.setX(rd, vl);
  t.setMode(shape.replace(t.mode, vtype & SHAPE_MASK));
}

export function configuration(layout: VectorLayout): HartForm[] {
  const shared = { illegalIn: illegalWhenOff(layout), run: configure };
  return [
    instruction('vsetvli <rd>, <rs1>, <vtypei>', `0 vtypei[10:0] rs1 111 rd ${OP_V}`, {
      ...shared,
      summary: 'Set vtype, and set vl from a length in a register',
      translate: translateConfigure,
    }),
    instruction('vsetivli <rd>, <uimm>, <vtypei>', `11 vtypei[9:0] uimm[4:0] 111 rd ${OP_V}`, {
      ...shared,
      summary: 'Set vtype, and set vl from an immediate length',
      translate: translateConfigure,
    }),
    instruction('vsetvl <rd>, <rs1>, <rs2>', `1000000 rs2 rs1 111 rd ${OP_V}`, {
      ...shared,
      summary: 'Set vtype and vl from registers',
    }),
  ];
}
