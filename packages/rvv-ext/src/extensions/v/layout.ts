import type { Rounding } from '@lanewise/numerics';
import { LanewiseError, type Slot, tabulate } from '@lanewise/toolkit/isa';
import type { Planner } from '../../plan.ts';
import type { ModeField } from '../../state.ts';

export interface VectorOptions {
  /** The length of a vector register, in bits. The default is 128, or more if the ISA string asks. */
  readonly vlen: number | undefined;
}

/** 32, 64, ... 65536. */
export const VECTOR_LENGTHS: readonly number[] = tabulate(12, (i) => 32 << i);

const USUAL_VLEN = 128;

/** By the value of vxrm. */
export const FIXED_ROUNDINGS: readonly Rounding[] = ['half-up', 'half-even', 'floor', 'odd'];

/** What a valid vtype means. Its tail and mask policies change nothing: both are always undisturbed. */
export interface VectorType {
  readonly sew: number;
  /** From 1/8 to 8. */
  readonly lmul: number;
  readonly vlmax: number;
}

/** The bits of vtype that hold vsew and vlmul. They are also the vector unit's part of the mode. */
export const SHAPE_MASK = 0b11_111;
/** Those, and vta and vma. Any other bit makes a vtype invalid. */
const VALID_BITS = 0b11_011_111;

/** The shapes with the reserved vlmul stand for the states in which no translation has a type. */
export const UNTYPED = {
  vill: 0b00_100,
  off: 0b01_100,
  /** vstart is not zero, or the host has set vl above VLMAX. */
  irregular: 0b10_100,
} as const;

/** Translated code reads a little beyond the elements that it needs. */
const PADDING_BYTES = 16;

export interface VectorLayout {
  readonly vlen: number;
  readonly vlenb: number;
  /** @internal What the ISA string promises. */
  readonly leastVlen: number;
  readonly elen: 32 | 64;
  /** The widest float element, or 0. */
  readonly floatElen: number;
  /** The offset of v0. The others follow with no gaps, so a register group is one run of bytes. */
  readonly registers: number;
  /** @internal */
  readonly vl: Slot<'i32'>;
  /** @internal The low bits of a valid vtype, or `UNTYPED.vill`. */
  readonly vtype: Slot<'i32'>;
  /** @internal The offsets of words. `off` is 1 while mstatus.VS is Off. */
  readonly vstart: number;
  /** @internal */
  readonly vxsat: number;
  /** @internal */
  readonly vxrm: number;
  /** @internal */
  readonly off: number;
  /** @internal By shape. */
  readonly types: readonly (VectorType | undefined)[];
  /** @internal */
  readonly mode: { readonly shape: ModeField; readonly vxrm: ModeField };
}

function typeOfShape(shape: number, vlen: number, elen: number): VectorType | undefined {
  const sew = 8 << (shape >> 3);
  const vlmul = shape & 0b111;
  const lmul = 2 ** (vlmul < 4 ? vlmul : vlmul - 8);
  return sew <= Math.min(lmul, 1) * elen ? { sew, lmul, vlmax: (lmul * vlen) / sew } : undefined;
}

export function layOutVectors(planner: Planner, options: VectorOptions): VectorLayout {
  const least = Math.max(...VECTOR_LENGTHS.filter((length) => planner.has(`zvl${length}b`)));
  const vlen = options.vlen ?? Math.max(least, USUAL_VLEN);
  if (vlen < least) {
    throw new LanewiseError(
      `vlen is ${vlen}, but this ISA includes zvl${least}b, so it needs ${least} or more`,
    );
  }
  const elen = planner.has('zve64x') ? 64 : 32;
  return {
    vlen,
    vlenb: vlen / 8,
    leastVlen: least,
    elen,
    floatElen: planner.has('zve64d') ? 64 : 32 * Number(planner.has('zve32f')),
    registers: planner.reserve((32 * vlen) / 8 + PADDING_BYTES),
    vl: planner.slot('i32'),
    vtype: planner.slot('i32'),
    vstart: planner.reserve(4),
    vxsat: planner.reserve(4),
    vxrm: planner.reserve(4),
    off: planner.reserve(4),
    types: tabulate(SHAPE_MASK + 1, (shape) => typeOfShape(shape, vlen, elen)),
    mode: { shape: planner.modeField(5), vxrm: planner.modeField(2) },
  };
}

/** What the vtype slot holds once `requested` is written to it. */
export function acceptedType({ types }: VectorLayout, requested: bigint): number {
  const isValid = (requested & ~BigInt(VALID_BITS)) === 0n && types[Number(requested) & SHAPE_MASK];
  return isValid ? Number(requested) : UNTYPED.vill;
}

/** The `illegalIn` of anything that uses vector state. */
export function illegalWhenOff({ mode }: VectorLayout): (mode: number) => string | undefined {
  return (bits) =>
    mode.shape.read(bits) === UNTYPED.off ? 'the vector unit is switched off: mstatus.VS is Off' : undefined;
}
