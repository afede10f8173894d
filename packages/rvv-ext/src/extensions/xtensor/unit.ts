import type { Rounding } from '@lanewise/numerics';
import { type Hart, illegal } from '../../cpu.ts';
import type { Planner } from '../../plan.ts';
import { Arena } from './arena.ts';
import { LANE_BYTES, LANES } from './geometry.ts';
import { SCRATCH_BYTES, SimdMultiplier } from './kernel.ts';
import { ROUND_MODE, ROUNDINGS, unpack } from './words.ts';

/** The words of a descriptor. A CR has only the first. */
export const PARTS = ['config', 'shape', 'hwstride', 'ncstride'] as const;
export type Part = (typeof PARTS)[number];

/** Registers are numbered `ca0` to `ca7`, `ta8` to `ta31`, and then `ga0` to `ga7`. */
export const FIRST_LOCAL = 8;
export const FIRST_GLOBAL = 32;
export const REGISTER_COUNT = 40;

/** Each is set by the `cfg.` instruction of its name, but for `count`, which is the CSR `tcount`. */
export const CONTROLS = [
  'round_mode',
  'satu',
  'rsqrt_iter',
  'pad',
  'insrt',
  'stencil',
  'quant',
  'kzp',
  'dmaidx',
  'count',
] as const;
export type Control = (typeof CONTROLS)[number];

/** What one instruction may ask of the host. Without these, zero strides could describe 2^64 elements. */
export const LIMITS = { elements: 2 ** 24, 'integer products': 2 ** 32, steps: 2 ** 28 } as const;

/** After about this many elements or products, the run loop gets a chance to pause. */
const WORK_PER_SLICE = 2 ** 24;

/** Offsets in linear memory. */
export interface TensorLayout {
  readonly descriptors: number;
  readonly controls: number;
  /** Lane 0 of local memory. The others follow, so a local address is an offset from here. */
  readonly local: number;
  readonly scratch: number;
}

export function layOutTensors(planner: Planner): TensorLayout {
  return {
    descriptors: planner.reserve(8 * PARTS.length * REGISTER_COUNT),
    controls: planner.reserve(8 * CONTROLS.length),
    local: planner.reserve(LANES * LANE_BYTES),
    scratch: planner.reserve(SCRATCH_BYTES),
  };
}

export function registerName(register: number): string {
  if (register >= FIRST_GLOBAL) return `ga${register - FIRST_GLOBAL}`;
  return `${register < FIRST_LOCAL ? 'ca' : 'ta'}${register}`;
}

/** The descriptors, control words and local memory of one hart. */
export class TensorUnit {
  readonly hart: Hart;
  readonly layout: TensorLayout;
  /** Undefined on the reference engine. */
  readonly simd: SimdMultiplier | undefined;
  readonly arena = new Arena();
  private workInSlice = 0;

  constructor(hart: Hart, layout: TensorLayout) {
    this.hart = hart;
    this.layout = layout;
    this.simd = hart.system.engine === 'jit' ? new SimdMultiplier(hart.memory, layout.scratch) : undefined;
  }

  /** Tells any hooks of a write to local memory, given as a range of linear memory within one lane. */
  noteWrite(start: number, size: number): void {
    const address = start - this.layout.local;
    this.hart.memory.onAccess?.(
      address % LANE_BYTES,
      size,
      'write',
      `lane${Math.floor(address / LANE_BYTES)}`,
    );
  }

  descriptorOffset(register: number, part: Part = 'config'): number {
    return this.layout.descriptors + 8 * (PARTS.length * register + PARTS.indexOf(part));
  }

  descriptor(register: number, part: Part): bigint {
    return this.hart.doublewords[this.descriptorOffset(register, part) / 8];
  }

  /** A write to `ca0` is discarded. */
  setDescriptor(register: number, part: Part, word: bigint): void {
    if (register !== 0) this.hart.doublewords[this.descriptorOffset(register, part) / 8] = word;
  }

  controlOffset(name: Control): number {
    return this.layout.controls + 8 * CONTROLS.indexOf(name);
  }

  control(name: Control): bigint {
    return this.hart.doublewords[this.controlOffset(name) / 8];
  }

  setControl(name: Control, word: bigint): void {
    this.hart.doublewords[this.controlOffset(name) / 8] = word;
  }

  /** Traps if the mode is reserved. */
  rounding(): Rounding {
    const { mode } = unpack(ROUND_MODE, this.control('round_mode'));
    if (mode >= ROUNDINGS.length) throw illegal(`cfg.round_mode is ${mode}, which is reserved`);
    return ROUNDINGS[mode];
  }

  /** Traps if `amount` is over the limit. `subject` starts the message. */
  limit(kind: keyof typeof LIMITS, amount: number, subject: { toString(): string }): void {
    if (amount > LIMITS[kind]) {
      throw illegal(
        `${subject} takes ${amount} ${kind}, but Lanewise allows one instruction 2^${Math.log2(LIMITS[kind])}`,
      );
    }
    this.noteWork(amount);
  }

  noteWork(amount: number): void {
    this.workInSlice += amount;
    if (this.workInSlice < WORK_PER_SLICE) return;
    this.workInSlice = 0;
    this.hart.system.endSlice();
  }
}
