import { type Fields, type FormDetails, Trap } from '@lanewise/toolkit/isa';
import { type Hart, illegal } from '../../cpu.ts';
import { alias, type HartForm, instruction } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import type { HartTranslator } from '../../translator.ts';
import { zve32x } from './index.ts';
import { illegalWhenOff, type VectorLayout } from './layout.ts';
import { Rules } from './rules.ts';
import { VectorTranslator } from './translation.ts';
import { UNMASKED, type VectorUnit } from './unit.ts';

export interface VectorDetails extends FormDetails {
  readonly summary: string;
  /** It cannot be resumed, so it is illegal unless vstart is 0. */
  readonly startsAtZero?: boolean;
  /** Traps if the operands do not suit vtype. */
  check?(rules: Rules, fields: Fields): void;
  run(unit: VectorUnit, fields: Fields, hart: Hart): void;
  /** It is used only while vtype is valid, `check` passes and vstart is 0. */
  translate?(unit: VectorTranslator, fields: Fields, t: HartTranslator): void;
}

const WITHOUT_MASK = { vm: UNMASKED };

const withMask = (syntax: string, bits: string): string =>
  bits.includes(' vm ') ? `${syntax}{, <vm>}` : syntax;

function isLegal(layout: VectorLayout, t: HartTranslator, fields: Fields, { check }: VectorDetails): boolean {
  const type = layout.types[layout.mode.shape.read(t.mode)];
  try {
    if (type) check?.(new Rules(layout, type), fields);
    return !!type;
  } catch (error) {
    if (error instanceof Trap) return false;
    throw error;
  }
}

/**
 * An instruction that depends on vtype: it is illegal while vill is set, and it clears vstart. If
 * `bits` has the field `vm`, the syntax gains an optional `v0.t`.
 */
export function vectorInstruction(
  plan: Plan,
  syntax: string,
  bits: string,
  details: VectorDetails,
): HartForm {
  const { summary, feature, operands, reserved, defaults, startsAtZero, check, run, translate } = details;
  const layout = plan.layoutOf(zve32x);
  return instruction(withMask(syntax, bits), bits, {
    summary,
    feature,
    operands,
    reserved,
    defaults: defaults ? { ...WITHOUT_MASK, ...defaults } : WITHOUT_MASK,
    illegalIn: illegalWhenOff(layout),
    run(hart, fields) {
      const unit = hart.stateOf(zve32x);
      const rules = new Rules(layout, unit.type);
      check?.(rules, fields);
      if (startsAtZero && unit.vstart !== 0) {
        throw illegal(`vstart is ${unit.vstart}, but this instruction must start at element 0`);
      }
      run(unit, fields, hart);
      unit.vstart = 0;
    },
    translate:
      translate &&
      ((t, fields) => {
        if (isLegal(layout, t, fields, details)) translate(new VectorTranslator(t, layout), fields, t);
        else t.decline();
      }),
  });
}

/** Another spelling, with `v0.t` as for `vectorInstruction`. */
export function vectorAlias(syntax: string, bits: string, preferred = true): HartForm {
  return alias(withMask(syntax, bits), bits, { defaults: WITHOUT_MASK, preferred });
}
