import type { Fields } from '@lanewise/toolkit/isa';
import type { HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { OP } from '../v/encoding.ts';
import { UNMASKED } from '../v/index.ts';
import { ANY_WIDTH, WORDS, zvwInstruction } from './forms.ts';
import { PARTS, SHIFT_MASK } from './layout.ts';
import { PART_BITS, pack, unpack } from './sc16.ts';
import type { ZvwUnit } from './unit.ts';

/** The sum of `term` for the active elements from `start` up to `end`. It is below 2^53, so exact. */
function sum(
  { vector }: ZvwUnit,
  vm: number,
  start: number,
  end: number,
  term: (index: number) => number,
): number {
  let total = 0;
  for (let index = start; index < end; index++) if (vector.isActive(vm, index)) total += term(index);
  return total;
}

/** Each run of `length` elements gives one element of vd. */
function sumRuns(unit: ZvwUnit, { vd, vs2, vm }: Fields, length: number): void {
  const { vl } = unit.vector;
  for (let start = 0; start < vl; start += length) {
    const total = sum(unit, vm, start, Math.min(start + length, vl), (index) => unit.get(vs2, index));
    unit.set(vd, start / length, unit.scale(total, unit.control('accsft'), unit.sew));
  }
}

function sumComplex(unit: ZvwUnit, { vd, vs2, vm }: Fields): void {
  const { vl } = unit.vector;
  const [re, im] = PARTS.map((part) => {
    const total = sum(unit, vm, 0, vl, (index) => unpack(unit.get(vs2, index))[part]);
    return unit.scale(total, unit.control('accsft'), PART_BITS);
  });
  if (vl > 0) unit.set(vd, 0, pack(re, im));
}

function extremeWithIndex(plan: Plan, name: 'max' | 'min', funct6: string): HartForm {
  const beats = (a: number, b: number): boolean => (name === 'max' ? a > b : a < b);
  return zvwInstruction(plan, `vred${name}i.vv <vd>, <vs2>, <vs1>`, `${funct6} vm vs2 vs1 ${OP.MVV} vd`, {
    summary: `Take the ${name}imum out of vs2, with its index from vs1, so that a repeat finds the next`,
    widths: ANY_WIDTH,
    isReduction: true,
    check(rules, { vs1, vs2, vm }) {
      if (vm !== UNMASKED && (vs1 === 0 || vs2 === 0))
        rules.refuse('a source, which is also written, is the mask in v0');
    },
    run(unit, { vd, vs1, vs2, vm }) {
      if (unit.vector.vl === 0) return;
      const limit = 2 ** (unit.sew - 1);
      const worst = name === 'max' ? -limit : limit - 1;
      let best = -1;
      unit.vector.forEachActive(vm, (index) => {
        if (best < 0 || beats(unit.get(vs2, index), unit.get(vs2, best))) best = index;
      });
      const [value, label] = best < 0 ? [worst, 0] : [unit.get(vs2, best), unit.get(vs1, best)];
      unit.set(vd, 0, value);
      unit.set(vd, 1, label);
      if (best < 0) return;
      unit.set(vs1, best, worst);
      unit.set(vs2, best, worst);
    },
  });
}

export function reductions(plan: Plan): HartForm[] {
  return [
    zvwInstruction(plan, 'vdsredsum.v <vd>, <vs2>', `010101 vm vs2 00000 ${OP.MVV} vd`, {
      summary: 'Sum, round by accsft and saturate',
      widths: ANY_WIDTH,
      isReduction: true,
      run: (unit, fields) => sumRuns(unit, fields, unit.vector.vl),
    }),
    zvwInstruction(plan, 'vdscredsum.v <vd>, <vs2>', `001101 vm vs2 00000 ${OP.MVV} vd`, {
      summary: 'Sum complex numbers, round by accsft and saturate',
      widths: WORDS,
      isReduction: true,
      run: sumComplex,
    }),
    zvwInstruction(plan, 'vdsredsumn.vs <vd>, <vs2>, <rs1>', `001101 vm vs2 rs1 ${OP.IVX} vd`, {
      summary: 'Sum each run of 2^rs1 elements, round by accsft and saturate',
      widths: ANY_WIDTH,
      run: (unit, fields, hart) => sumRuns(unit, fields, 2 ** (Number(hart.x(fields.rs1)) & SHIFT_MASK)),
    }),
    zvwInstruction(plan, 'vdsredsumn.vi <vd>, <vs2>, <uimm>', `001101 vm vs2 uimm[4:0] ${OP.IVI} vd`, {
      summary: 'Sum each run of 2^uimm elements, round by accsft and saturate',
      widths: ANY_WIDTH,
      run: (unit, fields) => sumRuns(unit, fields, 2 ** fields.uimm),
    }),
    extremeWithIndex(plan, 'max', '010011'),
    extremeWithIndex(plan, 'min', '010110'),
  ];
}
