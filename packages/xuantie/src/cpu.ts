import type { Cpu, Memory, System } from '@lanewise/toolkit/isa';
import { GENERAL_REGISTERS, STATE, VECTOR_REGISTERS } from './state.ts';

/** A little-endian C-SKY V2 processor in user mode. */
export class CskyCpu implements Cpu {
  pc = 0;
  nextPc = 0;
  readonly mode = 0;
  readonly memory: Memory;
  readonly system: System;
  /** The general registers, read as signed. A store wraps. */
  readonly r: Int32Array;

  private readonly words: Uint32Array;
  private readonly vectorHalves: BigUint64Array;

  constructor(memory: Memory, system: System) {
    const { buffer } = memory.wasm;
    this.memory = memory;
    this.system = system;
    this.r = new Int32Array(buffer, STATE.r, GENERAL_REGISTERS);
    this.words = new Uint32Array(buffer, 0, STATE.vr / 4);
    this.vectorHalves = new BigUint64Array(buffer, STATE.vr, 2 * VECTOR_REGISTERS);
  }

  reset(): void {
    // Every register resets to zero.
  }

  get c(): number {
    return this.words[STATE.c / 4];
  }

  set c(bit: number | boolean) {
    this.words[STATE.c / 4] = Number(bit);
  }

  get fcr(): number {
    return this.words[STATE.fcr / 4];
  }

  set fcr(value: number) {
    this.words[STATE.fcr / 4] = value;
  }

  /** `count` general registers from `first` as one unsigned number. r0 follows r31. */
  general(first: number, count: number): bigint {
    let bits = 0n;
    for (let k = count - 1; k >= 0; k--)
      bits = (bits << 32n) | BigInt(this.words[(first + k) % GENERAL_REGISTERS]);
    return bits;
  }

  setGeneral(first: number, count: number, bits: bigint): void {
    for (let k = 0; k < count; k++) {
      this.words[(first + k) % GENERAL_REGISTERS] = Number(BigInt.asUintN(32, bits >> BigInt(32 * k)));
    }
  }

  /** `count` vector registers from `first` as one unsigned number. vr0 follows vr15. */
  vector(first: number, count: number): bigint {
    const halves = this.vectorHalves;
    let bits = 0n;
    for (let k = 2 * count - 1; k >= 0; k--) bits = (bits << 64n) | halves[(2 * first + k) % halves.length];
    return bits;
  }

  setVector(first: number, count: number, bits: bigint): void {
    const halves = this.vectorHalves;
    for (let k = 0; k < 2 * count; k++) halves[(2 * first + k) % halves.length] = bits >> BigInt(64 * k);
  }

  /** Checks a data access, and gives its offset in `memory.view`. Addresses wrap at 4 GiB. */
  locate(address: number, size: number, access: 'read' | 'write'): number {
    return this.memory.locate(address >>> 0, size, access);
  }

  loadWord(address: number): number {
    return this.memory.view.getInt32(this.locate(address, 4, 'read'), true);
  }

  branchBy(offset: number): void {
    this.nextPc = (this.pc + offset) >>> 0;
  }

  /** The lowest bit of a computed address is ignored. */
  branchTo(address: number): void {
    this.nextPc = (address & ~1) >>> 0;
  }
}
