import {
  createFloatEnvironment,
  type FloatBits,
  type FloatEnvironment,
  FloatFlag,
  type FloatFormat,
} from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { Slot } from '@lanewise/toolkit/isa';
import type { IntegralRounding } from '@lanewise/toolkit/wasm';
import { type Hart, illegal } from '../../cpu.ts';
import type { Planner } from '../../plan.ts';
import type { ModeField } from '../../state.ts';

/** By the value of `rm` or `frm`. */
export const ROUNDING_MODES: readonly IntegralRounding[] = [
  'half-even',
  'toward-zero',
  'floor',
  'ceiling',
  'half-away',
];

/** The `rm` that stands for `frm`. */
export const DYNAMIC = 7;

export interface FloatLayout {
  readonly flen: 32 | 64;
  /**
   * The offset of f0. Each register has eight bytes, and with F alone the top four are all ones.
   * @internal
   */
  readonly registers: number;
  /** @internal fflags, whose bits are numerics' `FloatFlag`. */
  readonly flags: Slot<'i32'>;
  /** @internal */
  readonly frm: Slot<'i32'>;
  /** @internal The offset of a word that is 1 while mstatus.FS is Off. */
  readonly off: number;
  /** @internal */
  readonly mode: {
    readonly isOff: ModeField;
    /** The inexact flag is already set, so translated code need not work out whether a result is exact. */
    readonly inexactSet: ModeField;
    /** frm is not round to nearest even. */
    readonly unusualRounding: ModeField;
  };
}

export function layOutFloats(planner: Planner): FloatLayout {
  return {
    flen: planner.has('d') ? 64 : 32,
    registers: planner.reserve(32 * 8),
    flags: planner.slot('i32'),
    frm: planner.slot('i32'),
    off: planner.reserve(4),
    mode: {
      isOff: planner.modeField(1),
      inexactSet: planner.modeField(1),
      unusualRounding: planner.modeField(1),
    },
  };
}

/** The `illegalIn` of anything that uses float state. */
export function illegalWhenOff({ mode }: FloatLayout): (mode: number) => string | undefined {
  return (bits) => (mode.isOff.read(bits) ? 'floating point is switched off: mstatus.FS is Off' : undefined);
}

/** The bits above a narrower value, which must all be ones for it to count. */
export const boxAbove = (bits: number): bigint => BigInt.asUintN(64, -1n << BigInt(bits));

/** The f registers, fflags and frm of one hart. */
export class FloatUnit {
  readonly layout: FloatLayout;
  private readonly hart: Hart;
  private readonly registers: BigUint64Array;
  private readonly words: Uint32Array;
  private readonly shared: FloatEnvironment;

  /** @internal */
  constructor(hart: Hart, layout: FloatLayout) {
    const { words } = hart;
    const flags = layout.flags.offset / 4;
    this.hart = hart;
    this.layout = layout;
    this.words = words;
    this.registers = new BigUint64Array(words.buffer, layout.registers, 32);
    this.shared = {
      ...createFloatEnvironment(),
      get flags() {
        return words[flags];
      },
      set flags(value) {
        words[flags] = value;
        hart.onWrite?.(layout.flags.offset);
      },
    };
  }

  reset(): void {
    this.registers.fill(boxAbove(this.layout.flen));
  }

  get mode(): number {
    const { mode, off } = this.layout;
    return (
      mode.isOff.place(this.words[off / 4]) |
      mode.inexactSet.place((this.flags & FloatFlag.inexact) !== 0) |
      mode.unusualRounding.place(this.frm !== 0)
    );
  }

  get flags(): number {
    return this.words[this.layout.flags.offset / 4];
  }

  set flags(flags: number) {
    this.words[this.layout.flags.offset / 4] = flags;
    this.hart.onWrite?.(this.layout.flags.offset);
  }

  get frm(): number {
    return this.words[this.layout.frm.offset / 4];
  }

  set frm(frm: number) {
    this.words[this.layout.frm.offset / 4] = frm;
  }

  /**
   * What numerics needs: it rounds as `rm` says, and its flags are fflags. It holds until the next
   * call. An operation that never rounds passes 0, since a bad frm traps.
   */
  environment(rm = DYNAMIC): FloatEnvironment {
    const rounding = ROUNDING_MODES[rm === DYNAMIC ? this.frm : rm];
    if (!rounding) throw illegal(`frm is ${this.frm}, which is not a rounding mode`);
    this.shared.rounding = rounding;
    return this.shared;
  }

  /** A register as an operand. A value that is not NaN-boxed reads as the canonical NaN. */
  get<Bits extends FloatBits>(n: number, format: FloatFormat<Bits>): Bits {
    const bits = this.registers[n];
    return bits >= boxAbove(format.width) ? format.fromBits(bits) : format.defaultNaN();
  }

  set<Bits extends FloatBits>(n: number, format: FloatFormat<Bits>, value: Bits): void {
    observer.active?.wroteScalar(`f${n}`);
    this.setBoxed(n, BigInt(value), format.width);
  }

  /** All 64 bits of a register, as moves and stores see them. */
  raw(n: number): bigint {
    return this.registers[n];
  }

  /** Sets a register to the low `bits` of a value, NaN-boxed. */
  setBoxed(n: number, value: bigint, bits: number): void {
    this.registers[n] = value | boxAbove(bits);
    this.hart.onWrite?.(this.layout.registers + 8 * n);
  }
}
