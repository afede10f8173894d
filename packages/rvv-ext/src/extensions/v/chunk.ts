import { INTEGER_LANES } from '@lanewise/toolkit/isa';
import { type I32, i32, type V128, v128 } from '@lanewise/toolkit/wasm';
import { MASK } from './rules.ts';
import { extendLanes, LOW_LOADS, lanesFromBits, storeLow } from './simd.ts';
import type { VectorTranslator } from './translation.ts';

/** Where a chunk starts: at element `base + offset`. */
export interface Position {
  readonly base?: I32;
  readonly offset: number;
}

/** @internal The few elements of an instruction that one 128-bit value holds, at the widest of its widths. */
export class Chunk {
  readonly count: number;
  readonly width: number;
  /** A bit for each active element. Without it, all `count` are active. */
  readonly activeBits?: I32;
  private readonly unit: VectorTranslator;
  private readonly position: Position;
  private readonly activeByWidth = new Map<number, V128>();

  constructor(unit: VectorTranslator, position: Position, count: number, width: number, activeBits?: I32) {
    this.unit = unit;
    this.position = position;
    this.count = count;
    this.width = width;
    this.activeBits = activeBits;
  }

  /** The number of its first element. */
  get index(): I32 {
    const { base, offset } = this.position;
    return base ? i32.add(base, offset) : i32.const(offset);
  }

  /** Its elements of a register group, in the low lanes; or those `distance` elements further on. */
  packed(register: number, eew: number, distance = 0): V128 {
    const [address, offset] = this.addressOf(register, eew);
    return this.unit.t.let(LOW_LOADS[this.count * eew](address, offset + (distance * eew) / 8));
  }

  /** The same, extended to the chunk's width. */
  read(register: number, eew = this.width, isSigned = false): V128 {
    return this.unit.t.let(extendLanes(this.packed(register, eew), eew, this.width, isSigned));
  }

  /** Its bits of a mask register, as lanes. */
  mask(register: number): V128 {
    return this.unit.t.let(lanesFromBits(this.width, this.unit.maskBits(register, this.index)));
  }

  /** `value` in the lanes of active elements, and `otherwise` in those of inactive ones. */
  whereActive(eew: number, value: V128, otherwise: V128): V128 {
    if (!this.activeBits) return value;
    const active = this.activeByWidth.get(eew) ?? this.unit.t.let(lanesFromBits(eew, this.activeBits));
    this.activeByWidth.set(eew, active);
    return this.unit.t.let(v128.bitselect(value, otherwise, active));
  }

  /** The bits of the active elements whose lanes are all ones. */
  activeAmong(lanes: V128): I32 {
    return i32.and(INTEGER_LANES[this.width].bitmask(lanes), this.activeBits ?? 2 ** this.count - 1);
  }

  /** Sets its active elements from the low lanes. A mask is set from lanes of the chunk's width. */
  write(register: number, eew: number, value: V128): void {
    const { unit, count, activeBits } = this;
    if (eew === MASK) {
      unit.setMaskBits(
        register,
        this.index,
        activeBits ?? i32.const(2 ** count - 1),
        this.activeAmong(value),
      );
      return;
    }
    const merged = activeBits ? this.whereActive(eew, value, this.packed(register, eew)) : value;
    unit.t.storeProgress(storeLow(count * eew, ...this.addressOf(register, eew), merged));
  }

  private addressOf(register: number, eew: number): [address: I32 | number, offset: number] {
    const { base, offset } = this.position;
    return [base ? i32.shl(base, Math.log2(eew / 8)) : 0, this.unit.offsetOf(register, offset, eew)];
  }
}
