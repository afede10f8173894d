import { type FloatFormat, f16, f32, f64 } from '@lanewise/numerics';
import { type Fields, Names } from '@lanewise/toolkit/isa';
import type { Hart } from '../../cpu.ts';
import { type HartForm, instruction } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import type { HartTranslator } from '../../translator.ts';
import { f } from './index.ts';
import { FloatTranslator, type FloatWidth } from './translation.ts';
import { DYNAMIC, type FloatUnit, illegalWhenOff, ROUNDING_MODES } from './unit.ts';

export const OP_FP = '1010011';

/** A float format, and how instructions spell and encode it. */
export interface Precision {
  readonly format: FloatFormat;
  readonly bits: FloatWidth;
  /** As in `fadd.s`. */
  readonly suffix: string;
  /** As in `flw` and `fmv.x.w`. */
  readonly size: string;
  readonly fmt: string;
  /** The `width` field of loads and stores. */
  readonly width: string;
}

export const HALF: Precision = { format: f16, bits: 16, suffix: 'h', size: 'h', fmt: '10', width: '001' };
export const SINGLE: Precision = { format: f32, bits: 32, suffix: 's', size: 'w', fmt: '00', width: '010' };
export const DOUBLE: Precision = { format: f64, bits: 64, suffix: 'd', size: 'd', fmt: '01', width: '011' };

export interface FloatDetails {
  readonly summary: string;
  readonly feature?: string;
  /** Assemblers encode an operation that is always exact with `rne`, unless told otherwise. */
  readonly isExact?: boolean;
  run(unit: FloatUnit, fields: Fields, hart: Hart): void;
  translate?(unit: FloatTranslator, fields: Fields, t: HartTranslator): void;
}

export function roundingNames(): Names {
  return new Names('a rounding mode', ['rne', 'rtz', 'rdn', 'rup', 'rmm', undefined, undefined, 'dyn']);
}

function reservedRounding({ rm }: Fields): string | undefined {
  return rm >= ROUNDING_MODES.length && rm !== DYNAMIC ? `${rm} is not a rounding mode` : undefined;
}

/** An instruction that uses float state. If `bits` has the field `rm`, the syntax gains that operand. */
export function floatInstruction(plan: Plan, syntax: string, bits: string, details: FloatDetails): HartForm {
  const { summary, feature, isExact, run, translate } = details;
  const layout = plan.layoutOf(f);
  const rounds = bits.includes(' rm ');
  return instruction(rounds ? `${syntax}{, <rm>}` : syntax, bits, {
    summary,
    feature,
    defaults: rounds ? { rm: isExact ? 0 : DYNAMIC } : undefined,
    reserved: rounds ? reservedRounding : undefined,
    illegalIn: illegalWhenOff(layout),
    run: (hart, fields) => run(hart.stateOf(f), fields, hart),
    translate: translate && ((t, fields) => translate(new FloatTranslator(t, layout), fields, t)),
  });
}
