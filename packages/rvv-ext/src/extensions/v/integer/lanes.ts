import { INTEGER_LANES, type IntegerLanes } from '@lanewise/toolkit/isa';
import { type I64, i32, repeatedLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { Chunk } from '../chunk.ts';
import type { VectorTranslator } from '../translation.ts';

export type ShiftKind = 'shl' | 'shrS' | 'shrU';

interface Operands {
  readonly vd: number;
  readonly b: V128;
  /** Set if `b` is this value in every lane. */
  readonly scalar?: I64;
  readonly readsV0: boolean;
}

/** `Lane`, for one chunk of translated code. */
export class Lanes {
  readonly unit: VectorTranslator;
  readonly ops: IntegerLanes;
  readonly sew: number;
  /** The width of a lane. */
  readonly bits: number;
  private readonly chunk: Chunk;
  private readonly operands: Operands;

  constructor(unit: VectorTranslator, chunk: Chunk, operands: Operands) {
    this.unit = unit;
    this.ops = INTEGER_LANES[chunk.width];
    this.sew = unit.type.sew;
    this.bits = chunk.width;
    this.chunk = chunk;
    this.operands = operands;
  }

  let(value: V128): V128 {
    return this.unit.t.let(value);
  }

  constant(value: bigint | number): V128 {
    return repeatedLanes(this.bits, value);
  }

  d(): V128 {
    return this.chunk.read(this.operands.vd);
  }

  /** All ones where the bit is set. */
  v0(): V128 {
    return this.operands.readsV0 ? this.chunk.mask(0) : this.constant(0);
  }

  /** Shifts by `b`, modulo the lane width. WebAssembly has one count for all lanes, so others go bit by bit. */
  shift(kind: ShiftKind, value: V128): V128 {
    const { ops, bits } = this;
    const { b, scalar } = this.operands;
    if (scalar) return ops[kind](value, i32.wrap(scalar));
    const { t } = this.unit;
    const shifted = t.let(value);
    for (let bit = 0; 2 ** bit < bits; bit++) {
      const isSet = ops.ltS(ops.shl(b, bits - 1 - bit), this.constant(0));
      t.set(shifted, v128.bitselect(ops[kind](shifted, 2 ** bit), shifted, isSet));
    }
    return shifted;
  }

  /** `limit` where `overflows` is all ones, which sets vxsat, and `value` elsewhere. */
  saturate(value: V128, overflows: V128, limit: V128): V128 {
    const isOver = this.let(overflows);
    this.unit.saturateIf(this.chunk.activeAmong(isOver));
    return v128.bitselect(limit, value, isOver);
  }
}
