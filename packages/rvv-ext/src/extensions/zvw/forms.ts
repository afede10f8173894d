import type { Fields } from '@lanewise/toolkit/isa';
import type { Hart } from '../../cpu.ts';
import type { HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { OP, OP_V } from '../v/encoding.ts';
import { type Rules, UNMASKED, type VectorTranslator, vectorInstruction } from '../v/index.ts';
import { zvw } from './index.ts';
import type { ZvwUnit } from './unit.ts';

export const ANY_WIDTH = [8, 16, 32];
export const WORDS = [32];

export interface ZvwDetails {
  readonly summary: string;
  /** The values that SEW may have. */
  readonly widths: readonly number[];
  /** vd is one register whatever LMUL is, as a reduction's or a MAC's is. */
  readonly writesOneRegister?: boolean;
  /** It may write v0 while that is its mask. */
  readonly isReduction?: boolean;
  /** Only element 0 of vs1 is read, so that is no group. */
  readonly broadcasts?: boolean;
  /** Rules of its own. */
  check?(rules: Rules, fields: Fields): void;
  run(unit: ZvwUnit, fields: Fields, hart: Hart): void;
  translate?(unit: VectorTranslator, fields: Fields): void;
}

export function requireWidth(rules: Rules, widths: readonly number[]): void {
  if (!widths.includes(rules.sew)) rules.refuse(`this instruction needs SEW ${widths.join(' or ')}`);
}

function checkOperands(rules: Rules, fields: Fields, details: ZvwDetails): void {
  const { vd, vs1, vs2, vm = UNMASKED } = fields;
  requireWidth(rules, details.widths);
  if (vs2 !== undefined) rules.group(vs2);
  if (vs1 !== undefined && !details.broadcasts) rules.group(vs1);
  if (vd !== undefined && !details.isReduction) {
    if (details.writesOneRegister)
      rules.apartFromMask({ register: vd, count: 1, eew: rules.sew, emul: 1 }, vm);
    else rules.destination(vd, vm);
  }
  details.check?.(rules, fields);
}

/** An instruction in OP-V. `bits` leaves out the opcode. */
export function zvwInstruction(plan: Plan, syntax: string, bits: string, details: ZvwDetails): HartForm {
  return vectorInstruction(plan, syntax, `${bits} ${OP_V}`, {
    summary: details.summary,
    startsAtZero: true,
    check: (rules, fields) => checkOperands(rules, fields, details),
    run: (_, fields, hart) => details.run(hart.stateOf(zvw), fields, hart),
    translate: details.translate,
  });
}

/** The second operand of each element. */
export type Second = (index: number) => number;

export interface PairDetails extends Omit<ZvwDetails, 'run' | 'translate' | 'broadcasts'> {
  readonly name: string;
  readonly funct6: string;
  /** Which pair of funct3 values it has. */
  readonly category: 'I' | 'M';
  /** What is in the place of vd, if it has none. */
  readonly fixedVd?: string;
  run(unit: ZvwUnit, fields: Fields, second: Second): void;
  translate?(unit: VectorTranslator, fields: Fields, broadcasts: boolean): void;
}

/** A `.vv` form, and a `.vs` form whose second operand is element 0 of vs1. */
export function pairOfForms(plan: Plan, details: PairDetails): HartForm[] {
  const { name, funct6, category, fixedVd, summary, run, translate } = details;
  return [false, true].map((broadcasts) => {
    const funct3 = OP[`${category}${broadcasts ? 'VX' : 'VV'}`];
    const syntax = `${name}.${broadcasts ? 'vs' : 'vv'} ${fixedVd ? '' : '<vd>, '}<vs2>, <vs1>`;
    return zvwInstruction(plan, syntax, `${funct6} vm vs2 vs1 ${funct3} ${fixedVd ?? 'vd'}`, {
      ...details,
      summary: broadcasts ? `${summary}, with element 0 of vs1` : summary,
      broadcasts,
      run(unit, fields) {
        const first = unit.get(fields.vs1, 0);
        run(unit, fields, broadcasts ? () => first : (index) => unit.get(fields.vs1, index));
      },
      translate: translate && ((unit, fields) => translate(unit, fields, broadcasts)),
    });
  });
}

/** Sets each active element of vd. */
export function setEach(
  unit: ZvwUnit,
  { vd, vm = UNMASKED }: Fields,
  compute: (index: number) => number,
): void {
  unit.vector.setEach(vd, unit.sew, vm, compute);
}
