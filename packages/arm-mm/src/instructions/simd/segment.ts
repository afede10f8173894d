import type { IntegerType } from '@lanewise/numerics';
import {
  extendHalf,
  INTEGER_LANES,
  type IntegerLanes,
  multiplyHalves,
  NATIVE_LANES,
  type Translation,
} from '@lanewise/toolkit/isa';
import {
  type I32,
  type I64,
  i64x2,
  type Local,
  repeatedLanes,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import type { Integer } from '../../translator.ts';
import type { ElementBits } from '../shapes.ts';
import { type Part, ZERO } from './shuffles.ts';

/** Extended lanes that remember where they came from, since hosts multiply narrow lanes faster. */
interface Extended extends V128 {
  readonly narrow: V128;
  readonly half: Part;
}

function isExtended(value: V128): value is Extended {
  return 'narrow' in value;
}

/**
 * Translates operations on the integer lanes of one 128-bit segment, and notes those that saturate.
 * Operands may be evaluated more than once, so pass anything costly through `let`.
 */
export class Segment implements IntegerType {
  readonly t: Translation;
  readonly bits: ElementBits;
  readonly signed: boolean;

  private readonly ops: IntegerLanes;
  private readonly saturations: V128[];

  constructor(t: Translation, bits: ElementBits, signed: boolean, saturations: V128[] = []) {
    this.t = t;
    this.bits = bits;
    this.signed = signed;
    this.ops = INTEGER_LANES[bits];
    this.saturations = saturations;
  }

  /** The same segment as lanes of another type. */
  as(bits: number, signed = this.signed): Segment {
    return new Segment(this.t, bits as ElementBits, signed, this.saturations);
  }

  /** Non-zero in the lanes that have saturated, or undefined if none can have. */
  get saturated(): V128 | undefined {
    return this.saturations.length > 0 ? this.saturations.reduce((all, it) => v128.or(all, it)) : undefined;
  }

  noteSaturated(lanes: V128): void {
    this.saturations.push(lanes);
  }

  let(value: V128): Local<'v128'> {
    return this.t.let(value);
  }

  constant(value: number | bigint): V128 {
    return repeatedLanes(this.bits, value);
  }

  get signBit(): V128 {
    return this.constant(1n << BigInt(this.bits - 1));
  }

  /** `value` is an i64 for 64-bit lanes and an i32 for the others, here and in `replace` and `extract`. */
  splat(value: Integer): V128 {
    return this.bits === 64 ? i64x2.splat(value as I64) : NATIVE_LANES[this.bits].splat(value as I32);
  }

  replace(a: V128, index: number, value: Integer): V128 {
    if (this.bits === 64) return i64x2.replace(a, index, value as I64);
    return NATIVE_LANES[this.bits].replace(a, index, value as I32);
  }

  extract(a: V128, index: number): Integer {
    if (this.bits === 32 || this.bits === 64) return NATIVE_LANES[this.bits].extract(a, index);
    return NATIVE_LANES[this.bits][this.signed ? 'extractS' : 'extractU'](a, index);
  }

  add(a: V128, b: V128): V128 {
    return this.ops.add(a, b);
  }

  subtract(a: V128, b: V128): V128 {
    return this.ops.sub(a, b);
  }

  negate(a: V128): V128 {
    return this.ops.neg(a);
  }

  abs(a: V128): V128 {
    return this.ops.abs(a);
  }

  multiply(a: V128, b: V128): V128 {
    if (this.bits > 8 && isExtended(a) && isExtended(b) && a.half === b.half) {
      return multiplyHalves(this.bits, a.narrow, b.narrow, a.half, this.signed);
    }
    return this.ops.mul(a, b);
  }

  /** Comparisons give all ones where they hold. */
  equal(a: V128, b: V128): V128 {
    return this.ops.eq(a, b);
  }

  greater(a: V128, b: V128): V128 {
    return this.ops[this.signed ? 'gtS' : 'gtU'](a, b);
  }

  atLeast(a: V128, b: V128): V128 {
    return this.ops[this.signed ? 'geS' : 'geU'](a, b);
  }

  hasSignBit(a: V128): V128 {
    return this.ops.gtS(ZERO, a);
  }

  max(a: V128, b: V128): V128 {
    return this.ops[this.signed ? 'maxS' : 'maxU'](a, b);
  }

  min(a: V128, b: V128): V128 {
    return this.ops[this.signed ? 'minS' : 'minU'](a, b);
  }

  /** The amount is taken modulo the lane width. */
  shiftLeft(a: V128, amount: number | I32): V128 {
    return amount === 0 ? a : this.ops.shl(a, amount);
  }

  /** A constant amount may be the whole width. A computed one is taken modulo it. */
  shiftRight(a: V128, amount: number | I32): V128 {
    if (amount === 0) return a;
    if (amount === this.bits) return this.signed ? this.hasSignBit(a) : ZERO;
    return this.ops[this.signed ? 'shrS' : 'shrU'](a, amount);
  }

  /** One half of a vector of lanes that are half as wide as these, extended. */
  extend(narrow: V128, half: Part): V128 {
    const { code } = extendHalf(this.bits, narrow, half, this.signed);
    const extended: Extended = { type: 'v128', code, narrow, half };
    return extended;
  }

  /** The even or odd lanes of a vector of lanes that are half as wide as these, extended. */
  extendAlternate(narrow: V128, parity: Part): V128 {
    const narrowBits = this.bits / 2;
    return this.shiftRight(parity ? narrow : this.shiftLeft(narrow, narrowBits), narrowBits);
  }

  /** The sums of neighbouring lanes that are half as wide as these. */
  addPairs(narrow: V128): V128 {
    if (this.bits === 64) return this.add(this.extendAlternate(narrow, 0), this.extendAlternate(narrow, 1));
    return NATIVE_LANES[this.bits as 16 | 32][this.signed ? 'extaddPairwiseS' : 'extaddPairwiseU'](narrow);
  }
}
