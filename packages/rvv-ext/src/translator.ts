import {
  type GuestBytes,
  SIGNED_LOADS,
  type Site,
  STORES,
  Translation,
  UNSIGNED_LOADS,
} from '@lanewise/toolkit/isa';
import { type Expr, type I32, type I64, type IntegerOps, i32, i64 } from '@lanewise/toolkit/wasm';
import type { AccessSize } from './cpu.ts';
import type { Extension, Xlen } from './define.ts';
import type { Plan } from './plan.ts';
import { COMMAND_BYTES } from './platform/htif.ts';
import { MODE, STATE, xSlot } from './state.ts';

/** A 32-bit or a 64-bit value, for code that is written once for both. */
export type Integer = Expr<'i32' | 'i64'>;

export type AnyIntegerOps = IntegerOps<'i32' | 'i64'>;

/** `Hart`, for translated code. An extension reads and writes its own state through its layout's slots. */
export class HartTranslator extends Translation {
  readonly plan: Plan;
  readonly xlen: Xlen;
  /** The address of the following instruction. */
  readonly nextPc: number;
  /** @internal Where guest address 0 is in linear memory. */
  readonly guestOffset: number;

  /** @internal */
  constructor(site: Site, plan: Plan) {
    super(site);
    this.plan = plan;
    this.xlen = plan.xlen;
    this.nextPc = site.address + site.length;
    this.guestOffset = site.frame.layout.guest;
    // The reference semantics finish a command to the host, within a few instructions.
    if (site.mode & MODE.commandPending) this.decline();
  }

  layoutOf<Layout>(extension: Extension<object, Layout>): Layout {
    return this.plan.layoutOf(extension);
  }

  /** An x register, sign-extended to 64 bits. */
  x(n: number): I64 {
    return n === 0 ? i64.const(0) : this.read(xSlot(n));
  }

  /** The low 32 bits of an x register. */
  w(n: number): I32 {
    return i32.wrap(this.x(n));
  }

  /** `x` or `w`, by width. */
  integer(n: number, bits: number): Integer {
    return bits === 64 ? this.x(n) : this.w(n);
  }

  /** Sign-extends a 32-bit value, and wraps any value to XLEN bits. A write to x0 is discarded. */
  setX(rd: number, value: Integer): void {
    if (rd === 0) return;
    if (value.type === 'i32') this.write(xSlot(rd), i64.extendS(value as I32));
    else this.write(xSlot(rd), this.xlen === 64 ? (value as I64) : i64.extend32S(value as I64));
  }

  /** The low XLEN bits, zero-extended. */
  wrap(value: I64): I64 {
    return this.xlen === 64 ? value : i64.extendU(i32.wrap(value));
  }

  /** A register plus an offset. */
  address(rs1: number, offset = 0): I64 {
    return this.wrap(offset === 0 ? this.x(rs1) : i64.add(this.x(rs1), offset));
  }

  override access(address: I64, size: number | I64, access: 'read' | 'write'): GuestBytes {
    if (access === 'write' && this.mode & MODE.hasTohost) {
      const lastByte = i64.add(address, i64.sub(size, 1));
      this.bailIf(i64.ltU(i64.sub(lastByte, i64.load32U(0, STATE.tohost)), i64.add(size, COMMAND_BYTES - 1)));
    }
    return super.access(address, size, access);
  }

  loadInteger(address: I64, size: AccessSize, signedness: 'signed' | 'unsigned'): I64 {
    const loads = signedness === 'signed' ? SIGNED_LOADS : UNSIGNED_LOADS;
    return this.access(address, size, 'read').load(loads[size]);
  }

  storeInteger(address: I64, size: AccessSize, value: I64): void {
    this.access(address, size, 'write').store(STORES[size], value);
  }
}
