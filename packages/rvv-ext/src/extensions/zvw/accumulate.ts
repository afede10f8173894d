import { shiftRightBig } from '@lanewise/numerics';
import type { Fields } from '@lanewise/toolkit/isa';
import { type I32, type I64, i32, i64 } from '@lanewise/toolkit/wasm';
import type { Hart } from '../../cpu.ts';
import type { HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { OP } from '../v/encoding.ts';
import type { VectorTranslator } from '../v/index.ts';
import { ANY_WIDTH, pairOfForms, type Second, zvwInstruction } from './forms.ts';
import { zvw } from './index.ts';
import { SHIFT_MASK } from './layout.ts';
import type { ZvwUnit } from './unit.ts';

/** A register group folds onto the accumulators of one register. Gives the lanes that were reached. */
export function accumulateEach(
  unit: ZvwUnit,
  vm: number,
  add: (index: number, lane: number) => void,
): Set<number> {
  const { lanes } = unit;
  const reached = new Set<number>();
  unit.vector.forEachActive(vm, (index) => {
    add(index, index % lanes);
    reached.add(index % lanes);
  });
  return reached;
}

function multiplyAccumulate(unit: ZvwUnit, { vs2, vm }: Fields, second: Second): Set<number> {
  return accumulateEach(unit, vm, (index, lane) => {
    const exact = BigInt(unit.get(vs2, index)) * BigInt(second(index));
    const term = shiftRightBig(exact, unit.productShifts[index], unit.vector.rounding);
    unit.addToAccumulator(lane, term);
  });
}

function shiftOf(unit: ZvwUnit, { vs2, rs1, uimm }: Fields, hart: Hart, index: number): number {
  if (vs2 !== undefined) return unit.get(vs2, index);
  return uimm ?? Number(hart.x(rs1));
}

function translateShiftOf(unit: VectorTranslator, { vs2, rs1, uimm }: Fields, index: I32): I64 {
  if (vs2 !== undefined) return unit.get(vs2, index, unit.type.sew);
  return uimm === undefined ? unit.t.x(rs1) : i64.const(uimm);
}

function initialisation(plan: Plan, syntax: string, bits: string): HartForm {
  const { productShifts } = plan.layoutOf(zvw);
  return zvwInstruction(plan, syntax, `010101 vm ${bits} 00000`, {
    summary: "Set the shift of each element's products in a MAC",
    widths: ANY_WIDTH,
    run: (unit, fields, hart) =>
      unit.vector.forEachActive(fields.vm, (index) => {
        unit.productShifts[index] = shiftOf(unit, fields, hart, index) & SHIFT_MASK;
      }),
    translate: (unit, fields) =>
      unit.forEachActive(fields.vm, (index) => {
        const shift = i32.and(i32.wrap(translateShiftOf(unit, fields, index)), SHIFT_MASK);
        unit.t.store(i32.store8(index, productShifts, shift));
      }),
  });
}

export function realAccumulation(plan: Plan): HartForm[] {
  return [
    initialisation(plan, 'vdsmacini.v <vs2>', `vs2 00000 ${OP.IVV}`),
    initialisation(plan, 'vdsmacini.s <rs1>', `00000 rs1 ${OP.IVX}`),
    initialisation(plan, 'vdsmacini.i <uimm>', `00000 uimm[4:0] ${OP.IVI}`),
    ...pairOfForms(plan, {
      name: 'vdsmac',
      funct6: '000001',
      category: 'I',
      fixedVd: '00000',
      summary: 'Multiply, round and accumulate in 80 bits',
      widths: ANY_WIDTH,
      run: multiplyAccumulate,
    }),
    ...pairOfForms(plan, {
      name: 'vdsmaco',
      funct6: '101010',
      category: 'M',
      summary: 'Multiply and accumulate, then output the sum, rounded by accsft, and clear it',
      widths: ANY_WIDTH,
      writesOneRegister: true,
      run(unit, fields, second) {
        for (const lane of multiplyAccumulate(unit, fields, second)) {
          unit.set(fields.vd, lane, unit.scale(unit.accumulator(lane), unit.control('accsft'), unit.sew));
          unit.setAccumulator(lane, 0n);
        }
      },
    }),
  ];
}
