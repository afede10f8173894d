import { FloatFlag } from '@lanewise/numerics';
import type { Slot } from '@lanewise/toolkit/isa';
import {
  type F64,
  type FloatLanes,
  type FloatOptions,
  f64,
  f64x2,
  floatLanes,
  type I64,
  type IntegralRounding,
  i32,
  i64,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import type { HartTranslator } from '../../translator.ts';
import { boxAbove, DYNAMIC, type FloatLayout, ROUNDING_MODES } from './unit.ts';

export type FloatWidth = 16 | 32 | 64;

/** @internal `FloatUnit`, for translated code. */
export class FloatTranslator {
  private readonly t: HartTranslator;
  private readonly layout: FloatLayout;

  constructor(t: HartTranslator, layout: FloatLayout) {
    this.t = t;
    this.layout = layout;
  }

  /** How `rm` rounds. If that depends on an frm other than nearest even, the translation is declined. */
  rounding(rm = DYNAMIC): IntegralRounding {
    if (rm !== DYNAMIC) return ROUNDING_MODES[rm];
    if (this.layout.mode.unusualRounding.read(this.t.mode)) this.t.decline();
    return 'half-even';
  }

  /** The options for toolkit's exact operations. Unless `rm` is nearest even, the translation is declined. */
  options(rm = DYNAMIC, count = 1): FloatOptions {
    const { t, layout } = this;
    if (this.rounding(rm) !== 'half-even') t.decline();
    return {
      count,
      inexactSet: layout.mode.inexactSet.read(t.mode) === 1,
      underflowSet: i32.and(i32.load(0, layout.flags.offset), FloatFlag.underflow),
    };
  }

  lanes(bits: FloatWidth, rm = DYNAMIC, count = 1): FloatLanes {
    return floatLanes(this.t, bits, this.options(rm, count));
  }

  /** A register as an operand, in lane 0. One that is not NaN-boxed bails out. */
  get(n: number, bits: FloatWidth): V128 {
    if (bits < 64) this.t.bailIf(i64.ltU(this.raw(n), boxAbove(bits)));
    return f64x2.splat(this.double(n));
  }

  /** Sets a register from lane 0. */
  set(n: number, bits: FloatWidth, value: V128): void {
    const boxed = bits < 64 ? v128.or(value, v128.const(boxAbove(bits))) : value;
    this.t.write(this.slot(n), f64x2.extract(boxed, 0));
  }

  raw(n: number): I64 {
    return i64.reinterpret(this.double(n));
  }

  setBoxed(n: number, value: I64, bits: FloatWidth): void {
    this.setDouble(n, f64.reinterpret(bits < 64 ? i64.or(value, boxAbove(bits)) : value));
  }

  double(n: number): F64 {
    return this.t.read(this.slot(n));
  }

  setDouble(n: number, value: F64): void {
    this.t.write(this.slot(n), value);
  }

  /** Registers stay in the host's float registers. Moving a double there keeps every bit of a NaN. */
  private slot(n: number): Slot<'f64'> {
    return { type: 'f64', offset: this.layout.registers + 8 * n };
  }
}
