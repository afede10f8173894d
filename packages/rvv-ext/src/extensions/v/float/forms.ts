import { type FloatBits, type FloatEnvironment, type FloatFormat, f16, f32, f64 } from '@lanewise/numerics';
import type { Fields } from '@lanewise/toolkit/isa';
import {
  type FloatLanes,
  type FloatOptions,
  floatLanes,
  type I64,
  i64x2,
  repeatedLanes,
  type V128,
  widenFloats,
} from '@lanewise/toolkit/wasm';
import { type Hart, illegal } from '../../../cpu.ts';
import type { HartForm } from '../../../define.ts';
import type { Plan } from '../../../plan.ts';
import { FloatTranslator, f, illegalWhenOff } from '../../f/index.ts';
import type { FloatWidth } from '../../f/translation.ts';
import { DYNAMIC } from '../../f/unit.ts';
import type { Chunk } from '../chunk.ts';
import { type VectorDetails, vectorInstruction } from '../forms.ts';
import type { Rules } from '../rules.ts';
import type { VectorTranslator } from '../translation.ts';
import type { VectorUnit } from '../unit.ts';

export const FORMATS: Readonly<Record<number, FloatFormat>> = { 16: f16, 32: f32, 64: f64 };

/** The extension that brings each width. */
const NEEDED: Readonly<Record<number, string>> = { 16: 'zvfh', 32: 'zve32f', 64: 'zve64d' };

export function requireFloat(plan: Plan, rules: Rules, bits: number, needed = NEEDED[bits]): void {
  if (!FORMATS[bits]) rules.refuse(`the elements would be ${bits}-bit floats, which do not exist`);
  if (!plan.has(needed)) rules.refuse(`${bits}-bit floats need the extension '${needed}'`);
}

/** The elements of a vector unit, as floats. */
export class Floats {
  readonly unit: VectorUnit;
  readonly sew: number;
  readonly env: FloatEnvironment;
  private readonly hart: Hart;

  /** Traps if frm is not a rounding mode, whether or not the instruction rounds. */
  constructor(unit: VectorUnit, hart: Hart) {
    this.unit = unit;
    this.sew = unit.type.sew;
    this.env = hart.stateOf(f).environment();
    this.hart = hart;
  }

  /** An element of `eew` bits, converted exactly to `width`. */
  get(register: number, index: number, eew: number, width = eew): FloatBits {
    return this.widen(FORMATS[eew].fromBits(this.unit.get(register, index, eew)), eew, width);
  }

  /** An f register, as SEW bits converted exactly to `width`. */
  scalar(n: number, width = this.sew): FloatBits {
    return this.widen(this.hart.stateOf(f).get(n, FORMATS[this.sew]), this.sew, width);
  }

  private widen(value: FloatBits, from: number, to: number): FloatBits {
    return from === to ? value : FORMATS[to].convertFrom(FORMATS[from], value, this.env);
  }
}

/** `Floats`, for translated code. */
export class FloatsTranslator {
  readonly unit: VectorTranslator;
  readonly sew: number;
  readonly scalars: FloatTranslator;

  constructor(unit: VectorTranslator) {
    const { t } = unit;
    const layout = t.layoutOf(f);
    this.unit = unit;
    this.sew = unit.type.sew;
    this.scalars = new FloatTranslator(t, layout);
    if (layout.mode.isOff.read(t.mode) || layout.mode.unusualRounding.read(t.mode)) t.decline();
  }

  options(count: number): FloatOptions {
    return this.scalars.options(DYNAMIC, count);
  }

  lanes(bits: number, count: number): FloatLanes {
    return floatLanes(this.unit.t, bits as FloatWidth, this.options(count));
  }

  /** The bits of an f register. One that is not NaN-boxed bails out. */
  scalar(n: number): I64 {
    return this.unit.t.let(i64x2.extract(this.scalars.get(n, this.sew as FloatWidth), 0));
  }

  /** Makes packed elements of `eew` bits into operands of the chunk's width. Inactive ones become 1. */
  operand(chunk: Chunk, packed: V128, eew: number): V128 {
    const harmless = chunk.whereActive(eew, packed, repeatedLanes(eew, FORMATS[eew].fromNumber(1)));
    return this.widen(harmless, eew, chunk.width, chunk.count);
  }

  read(chunk: Chunk, register: number, eew: number): V128 {
    return this.operand(chunk, chunk.packed(register, eew), eew);
  }

  widen(value: V128, from: number, to: number, count: number): V128 {
    if (from === to) return value;
    return widenFloats(this.unit.t, from === 16 ? 'f16' : 'f32', value, this.options(count));
  }
}

export interface FloatDetails extends Omit<VectorDetails, 'run' | 'translate'> {
  /** Set if `check` says which operands are floats. Otherwise SEW must be the width of one. */
  readonly converts?: boolean;
  run(floats: Floats, fields: Fields, hart: Hart): void;
  translate?(floats: FloatsTranslator, fields: Fields): void;
}

/** A vector instruction that also uses float state. */
export function floatInstruction(plan: Plan, syntax: string, bits: string, details: FloatDetails): HartForm {
  const { summary, startsAtZero, converts, check, run, translate } = details;
  return vectorInstruction(plan, syntax, bits, {
    summary,
    startsAtZero,
    feature: 'zve32f',
    check(rules, fields) {
      if (!converts) requireFloat(plan, rules, rules.sew);
      check?.(rules, fields);
    },
    run(unit, fields, hart) {
      const problem = illegalWhenOff(plan.layoutOf(f))(hart.mode);
      if (problem) throw illegal(problem);
      run(new Floats(unit, hart), fields, hart);
    },
    translate: translate && ((unit, fields) => translate(new FloatsTranslator(unit), fields)),
  });
}
