import { FloatFlag, u8 } from '@lanewise/numerics';
import type { Cpu, Memory, System } from '@lanewise/toolkit/isa';
import { additionFlags, conditionHolds, subtractionFlags } from './conditions.ts';
import { type Config, enabledFeatures, type Feature } from './config.ts';
import { FloatStatus } from './float-status.ts';
import { FFR, FPCR, MODE, P_STRIDE, PENDING_COMPARE, PENDING_SUM, STATE, Z_STRIDE, ZR } from './state.ts';
import { VectorFile } from './vector-file.ts';

/** FPSR after streaming mode is entered or left: every cumulative bit is set. */
const FPSR_AFTER_MODE_CHANGE = 0x0800009f;

/** Linux has the processor ignore an address's top byte. */
const ADDRESS_BITS = 56;

interface ScalableRegisters {
  readonly z: VectorFile;
  readonly p: VectorFile;
}

/** An AArch64 processor at EL0. */
export class ArmCpu implements Cpu {
  pc = 0;
  nextPc = 0;
  readonly memory: Memory;
  readonly system: System;
  readonly features: ReadonlySet<Feature>;
  /** FPCR and FPSR. Pass it to numerics as the float environment or the saturation status. */
  readonly fp: FloatStatus;
  /** The low 128 bits of the Z registers. Write them with `setV`. */
  readonly v: VectorFile;
  readonly za: VectorFile;

  private readonly words: Int32Array;
  private readonly doublewords: BigUint64Array;
  private readonly nonStreaming: ScalableRegisters;
  private readonly streaming: ScalableRegisters;
  private readonly fixedMode: number;

  constructor(memory: Memory, system: System, config: Config) {
    const { buffer } = memory.wasm;
    const scalable = (bits: number): ScalableRegisters => ({
      z: new VectorFile(buffer, STATE.z, Z_STRIDE, 32, bits / 8),
      p: new VectorFile(buffer, STATE.p, P_STRIDE, FFR + 1, bits / 64),
    });
    this.memory = memory;
    this.system = system;
    this.features = enabledFeatures(config);
    this.words = new Int32Array(buffer, 0, STATE.zt0 / 4);
    this.doublewords = new BigUint64Array(buffer, 0, STATE.zt0 / 8);
    this.fp = new FloatStatus(this.words, this.features);
    this.v = new VectorFile(buffer, STATE.z, Z_STRIDE, 32, 16);
    this.nonStreaming = scalable(config.vl);
    this.streaming = scalable(config.svl);
    this.za = new VectorFile(buffer, STATE.za, config.svl / 8, config.svl / 8, config.svl / 8);
    const absent = (feature: Feature, bit: number): number => (this.features.has(feature) ? 0 : bit);
    this.fixedMode =
      absent('sve', MODE.noSve) |
      absent('sve2', MODE.noSve2) |
      absent('sve2p1', MODE.noSve2p1) |
      absent('sme2', MODE.noSme2);
  }

  reset(): void {
    // Every register resets to zero.
  }

  get mode(): number {
    const { fp } = this;
    return (
      this.svcr |
      this.fixedMode |
      (fp.flags & FloatFlag.inexact ? MODE.inexactSet : 0) |
      (fp.isUnusual ? MODE.unusualFloat : 0) |
      (fp.onlyFlushesToZero ? MODE.onlyFlushToZero : 0) |
      (fp.fpcr & FPCR.ebf ? MODE.extendedBf16 : 0)
    );
  }

  /** The low `bits` of a register, unsigned. Register 31 reads as zero. */
  x(n: number, bits = 64): bigint {
    return n === ZR ? 0n : this.xOrSp(n, bits);
  }

  signedX(n: number, bits = 64): bigint {
    return bits === 64 ? BigInt.asIntN(64, this.x(n)) : BigInt.asIntN(bits, this.x(n));
  }

  /** The same as `x`, but register 31 is the stack pointer. */
  xOrSp(n: number, bits = 64): bigint {
    const value = this.doublewords[n];
    return bits === 64 ? value : BigInt.asUintN(bits, value);
  }

  /** Wraps `value` to `bits` and zeroes the rest. A write to register 31 is discarded. */
  setX(d: number, value: bigint, bits = 64): void {
    if (d !== ZR) this.setXOrSp(d, value, bits);
  }

  setXOrSp(d: number, value: bigint, bits = 64): void {
    this.doublewords[d] = bits === 64 ? value : BigInt.asUintN(bits, value);
  }

  /** A 64-bit item of `STATE`, such as `STATE.tpidr`. */
  state(offset: number): bigint {
    return this.doublewords[offset / 8];
  }

  setState(offset: number, value: bigint): void {
    this.doublewords[offset / 8] = value;
  }

  /** The flags as 4 bits, with N at the top. */
  get nzcv(): number {
    const flags = this.words[STATE.flags / 4];
    if (flags === PENDING_COMPARE || flags === PENDING_SUM) {
      const [left, right] = [this.state(STATE.compareLeft), this.state(STATE.compareRight)];
      this.nzcv =
        flags === PENDING_SUM ? additionFlags(left, right, 0n, 64) : subtractionFlags(left, right, 64);
    }
    return this.words[STATE.flags / 4];
  }

  set nzcv(flags: number) {
    this.words[STATE.flags / 4] = flags;
  }

  holds(condition: number): boolean {
    return conditionHolds(condition, this.nzcv);
  }

  /** The Z registers, at the length of the current mode. */
  get z(): VectorFile {
    return (this.svcr & MODE.streaming ? this.streaming : this.nonStreaming).z;
  }

  get p(): VectorFile {
    return (this.svcr & MODE.streaming ? this.streaming : this.nonStreaming).p;
  }

  /** Writes a scalar or a vector of up to 16 bytes, and zeroes the rest of the Z register. */
  setV(d: number, value: ArrayBufferView): void {
    const bytes =
      value instanceof Uint8Array ? value : new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    const register = this.z.lanes(d, u8);
    register.set(bytes);
    register.fill(0, bytes.length);
  }

  get svcr(): number {
    return this.words[STATE.svcr / 4];
  }

  /** Entering or leaving streaming mode clears Z and P, and switching ZA on or off clears ZA and ZT0. */
  set svcr(value: number) {
    const { linear } = this.memory;
    const changed = this.svcr ^ value;
    if (changed & MODE.streaming) {
      linear.fill(0, STATE.p, STATE.za);
      this.fp.fpsr = FPSR_AFTER_MODE_CHANGE;
    }
    if (changed & MODE.za) {
      linear.fill(0, STATE.zt0, STATE.p);
      linear.fill(0, STATE.za, this.za.offsetOf(this.za.count));
    }
    this.words[STATE.svcr / 4] = value & (MODE.streaming | MODE.za);
  }

  /** Checks a data access, and gives its offset in `memory.linear` and `memory.view`. */
  locate(address: bigint, size: number, access: 'read' | 'write'): number {
    return this.memory.locate(BigInt.asUintN(ADDRESS_BITS, address), size, access);
  }

  branchBy(offset: number): void {
    this.nextPc = this.pc + offset;
  }

  branchTo(address: bigint): void {
    this.nextPc = Number(address);
  }
}
