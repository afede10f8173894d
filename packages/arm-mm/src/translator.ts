import { type Site, type Slot, Translation } from '@lanewise/toolkit/isa';
import { type Expr, type I32, type I64, i32, i64, select, type V128, v128 } from '@lanewise/toolkit/wasm';
import { ALWAYS, C, conditionHolds, N, V, Z } from './conditions.ts';
import type { Config } from './config.ts';
import { holdsAfterCompare, holdsAfterSum } from './pending-flags.ts';
import { MODE, PENDING_COMPARE, PENDING_SUM, STATE, Z_STRIDE, ZR } from './state.ts';

/** A W or an X value, for code that is written once for both. */
export type Integer = Expr<'i32' | 'i64'>;

export function zeroExtend(value: Integer): I64 {
  return value.type === 'i64' ? (value as I64) : i64.extendU(value as I32);
}

export function truncate(value: I64, bits: number): Integer {
  return bits === 64 ? value : i32.wrap(value);
}

const generalSlot = (n: number): Slot<'i64'> => ({ type: 'i64', offset: STATE.x + 8 * n, canLag: true });
const FLAGS: Slot<'i32'> = { type: 'i32', offset: STATE.flags, canLag: true };
const COMPARE_LEFT: Slot<'i64'> = { type: 'i64', offset: STATE.compareLeft, canLag: true };
const COMPARE_RIGHT: Slot<'i64'> = { type: 'i64', offset: STATE.compareRight, canLag: true };
const SATURATED: Slot<'i32'> = { type: 'i32', offset: STATE.saturated };

/** `ArmCpu`'s registers, for translated code. */
export class ArmTranslator extends Translation {
  readonly config: Config;
  /** The length of a Z register in this mode. */
  readonly vectorBytes: number;

  constructor(site: Site, config: Config) {
    super(site);
    this.config = config;
    this.vectorBytes = (site.mode & MODE.streaming ? config.svl : config.vl) / 8;
  }

  /** Register 31 reads as zero. */
  x(n: number): I64 {
    return n === ZR ? i64.const(0) : this.xOrSp(n);
  }

  w(n: number): I32 {
    return i32.wrap(this.x(n));
  }

  /** `x` or `w`, by width. */
  r(n: number, bits: number): Integer {
    return truncate(this.x(n), bits);
  }

  xOrSp(n: number): I64 {
    return this.read(generalSlot(n));
  }

  /** A 32-bit value is zero-extended. A write to register 31 is discarded. */
  setX(d: number, value: Integer): void {
    if (d !== ZR) this.setXOrSp(d, value);
  }

  setXOrSp(d: number, value: Integer): void {
    this.write(generalSlot(d), zeroExtend(value));
  }

  v(n: number): V128 {
    return this.z(n, 0);
  }

  /** Writes all 128 bits, and zeroes the rest of the Z register. */
  setV(d: number, value: V128): void {
    this.setZ(d, 0, value);
    for (let segment = 1; segment < this.vectorBytes / 16; segment++) this.setZ(d, segment, v128.const(0n));
  }

  /** One 128-bit segment of a Z register. */
  z(n: number, segment: number): V128 {
    return this.read({ type: 'v128', offset: STATE.z + n * Z_STRIDE + 16 * segment });
  }

  setZ(d: number, segment: number, value: V128): void {
    this.write({ type: 'v128', offset: STATE.z + d * Z_STRIDE + 16 * segment }, value);
  }

  /** Sets FPSR.QC if `condition` is not zero. Call it at most once in an instruction. */
  noteSaturation(condition: I32): void {
    this.write(SATURATED, i32.or(this.read(SATURATED), condition));
  }

  /** 1 if the condition holds, else 0. */
  holds(condition: number): I32 {
    if (condition >= ALWAYS) return i32.const(1);
    let truthTable = 0;
    for (let nzcv = 0; nzcv < 16; nzcv++) truthTable |= Number(conditionHolds(condition, nzcv)) << nzcv;
    const [left, right] = [this.read(COMPARE_LEFT), this.read(COMPARE_RIGHT)];
    const pending = new Map([
      [PENDING_COMPARE, holdsAfterCompare(condition, left, right)],
      [PENDING_SUM, holdsAfterSum(condition, left, right)],
    ]);
    return this.byTag(FLAGS, pending, i32.and(i32.shrU(truthTable, this.read(FLAGS)), 1));
  }

  /** Sets the flags from 4 bits, with N at the top. */
  setNzcv(nzcv: I32): void {
    this.write(FLAGS, nzcv);
  }

  /** Sets the flags of `a - b` or `a + b`; or, if `unless.condition` fails, to `unless.nzcv`. */
  setFlagsOf(
    a: Integer,
    operator: '-' | '+',
    b: Integer,
    unless?: { condition: number; nzcv: number },
  ): void {
    const atTop = (value: Integer): I64 =>
      value.type === 'i64' ? (value as I64) : i64.shl(zeroExtend(value), 32);
    const pending = operator === '-' ? PENDING_COMPARE : PENDING_SUM;
    this.write(COMPARE_LEFT, atTop(a));
    this.write(COMPARE_RIGHT, atTop(b));
    if (unless)
      this.setNzcv(select(this.holds(unless.condition), i32.const(pending), i32.const(unless.nzcv)));
    else this.writeTag(FLAGS, pending);
  }
}

/** NZCV from four values that are each 0 or 1. */
export function packFlags(n: I32, z: I32, c: I32 = i32.const(0), v: I32 = i32.const(0)): I32 {
  return i32.or(i32.or(i32.mul(n, N), i32.mul(z, Z)), i32.or(i32.mul(c, C), i32.mul(v, V)));
}
