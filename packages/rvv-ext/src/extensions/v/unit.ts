import type { Rounding } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { type Hart, illegal } from '../../cpu.ts';
import { FIXED_ROUNDINGS, SHAPE_MASK, UNTYPED, type VectorLayout, type VectorType } from './layout.ts';

/** The value of `vm` when an instruction has no `v0.t`. */
export const UNMASKED = 1;

/**
 * The vector registers and CSRs of one hart. Elements are counted through a register group, and are
 * `eew` bits wide. It is also a `SaturationStatus` for numerics, whose flag is vxsat.
 */
export class VectorUnit {
  readonly layout: VectorLayout;
  private readonly hart: Hart;
  private readonly words: Uint32Array;
  private readonly linear: Uint8Array;
  private readonly view: DataView;

  /** @internal */
  constructor(hart: Hart, layout: VectorLayout) {
    const { words, memory } = hart;
    this.hart = hart;
    this.layout = layout;
    this.words = words;
    this.linear = memory.linear;
    this.view = memory.view;
  }

  get mode(): number {
    const { mode, off, vl, vxrm } = this.layout;
    const isIrregular = this.vstart !== 0 || this.words[vl.offset / 4] > (this.validType?.vlmax ?? 0);
    const shape = isIrregular ? UNTYPED.irregular : this.shape;
    return (
      mode.shape.place(this.words[off / 4] ? UNTYPED.off : shape) | mode.vxrm.place(this.words[vxrm / 4])
    );
  }

  private get shape(): number {
    return this.words[this.layout.vtype.offset / 4] & SHAPE_MASK;
  }

  /** Undefined while vill is set. */
  get validType(): VectorType | undefined {
    return this.layout.types[this.shape];
  }

  /** Traps while vill is set. */
  get type(): VectorType {
    const type = this.validType;
    if (!type)
      throw illegal('vtype.vill is set: the last vsetvl asked for a type that this hart does not have');
    return type;
  }

  /** Never above VLMAX, whatever the host has set. */
  get vl(): number {
    return Math.min(this.words[this.layout.vl.offset / 4], this.validType?.vlmax ?? 0);
  }

  set vl(vl: number) {
    this.setWord(this.layout.vl.offset, vl);
  }

  get vstart(): number {
    return this.words[this.layout.vstart / 4];
  }

  set vstart(vstart: number) {
    this.setWord(this.layout.vstart, vstart);
  }

  /** vxrm. */
  get rounding(): Rounding {
    return FIXED_ROUNDINGS[this.words[this.layout.vxrm / 4]];
  }

  /** vxsat. */
  get saturated(): boolean {
    return this.words[this.layout.vxsat / 4] !== 0;
  }

  set saturated(saturated: boolean) {
    this.setWord(this.layout.vxsat, Number(saturated));
  }

  /** Where an element is in linear memory. */
  offsetOf(register: number, index = 0, eew = 8): number {
    return this.layout.registers + register * this.layout.vlenb + index * (eew >> 3);
  }

  /** A live view of `count` registers. */
  bytes(register: number, count = 1): Uint8Array {
    return this.linear.subarray(this.offsetOf(register), this.offsetOf(register + count));
  }

  /** An element, unsigned. */
  get(register: number, index: number, eew: number): bigint {
    const at = this.offsetOf(register, index, eew);
    if (eew === 64) return this.view.getBigUint64(at, true);
    if (eew === 32) return BigInt(this.view.getUint32(at, true));
    return BigInt(eew === 16 ? this.view.getUint16(at, true) : this.linear[at]);
  }

  getSigned(register: number, index: number, eew: number): bigint {
    return BigInt.asIntN(eew, this.get(register, index, eew));
  }

  /** @internal Tells the numerics report that an element has just been computed. */
  observeElement(register: number, index: number, eew: number): void {
    const lanes = this.layout.vlen / eew;
    observer.active?.wrote(`v${register + Math.floor(index / lanes)}`, index % lanes, eew);
  }

  /** Sets an element to the low `eew` bits of a value. Call it as soon as the value is computed. */
  set(register: number, index: number, eew: number, value: bigint | number): void {
    if (observer.active) this.observeElement(register, index, eew);
    const at = this.offsetOf(register, index, eew);
    this.hart.onWrite?.(at);
    if (eew === 64) {
      this.view.setBigUint64(at, BigInt(value), true);
      return;
    }
    const low = typeof value === 'number' ? value : Number(BigInt.asIntN(32, value));
    if (eew === 32) this.view.setUint32(at, low, true);
    else if (eew === 16) this.view.setUint16(at, low, true);
    else this.linear[at] = low;
  }

  maskBit(register: number, index: number): boolean {
    return ((this.linear[this.offsetOf(register, index >> 3)] >> (index & 7)) & 1) === 1;
  }

  setMaskBit(register: number, index: number, isSet: boolean): void {
    observer.active?.wrote(`v${register}`, index, 1);
    const at = this.offsetOf(register, index >> 3);
    const bit = 1 << (index & 7);
    this.hart.onWrite?.(at);
    this.linear[at] = isSet ? this.linear[at] | bit : this.linear[at] & ~bit;
  }

  isActive(vm: number, index: number): boolean {
    return vm === UNMASKED || this.maskBit(0, index);
  }

  /** The lane loop: visits each active element from vstart up to `end`, in order. */
  forEachActive(vm: number, visit: (index: number) => void, end = this.vl): void {
    for (let index = this.vstart; index < end; index++) if (this.isActive(vm, index)) visit(index);
  }

  /** @internal The same for a load or store. After a trap, vstart is the element that caused it. */
  forEachAccess(vm: number, visit: (index: number) => void, end = this.vl): void {
    const resumable = (index: number): void => {
      this.vstart = index;
      visit(index);
    };
    this.forEachActive(vm, resumable, end);
  }

  /** Sets each active element of `vd`. Each is written before the next is computed. */
  setEach(vd: number, eew: number, vm: number, compute: (index: number) => bigint | number): void {
    this.forEachActive(vm, (index) => this.set(vd, index, eew, compute(index)));
  }

  setEachMaskBit(vd: number, vm: number, compute: (index: number) => boolean): void {
    this.forEachActive(vm, (index) => this.setMaskBit(vd, index, compute(index)));
  }

  private setWord(offset: number, value: number): void {
    this.words[offset / 4] = value;
    this.hart.onWrite?.(offset);
  }
}
