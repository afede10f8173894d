import { saturateSigned, saturateSignedBig, shiftRight, shiftRightBig } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { bytesToValue, memoryRegister, type Register, valueToBytes } from '@lanewise/toolkit/isa';
import type { Hart } from '../../cpu.ts';
import { type VectorUnit, zve32x } from '../v/index.ts';
import { HALF_BITS, type Part, SHIFT_MASK, TABLE_WORDS, type ZvwLayout } from './layout.ts';

const ACCUMULATOR_BYTES = (2 * HALF_BITS) / 8;
const HALF_SHIFT = BigInt(HALF_BITS);

/**
 * The state that Zvw adds to a hart, and its view of the vector registers: signed numbers of SEW bits.
 * @internal
 */
export class ZvwUnit {
  readonly vector: VectorUnit;
  /** MULSFT, by element. */
  readonly productShifts: Uint8Array;
  readonly table: Int32Array;
  private readonly layout: ZvwLayout;
  private readonly hart: Hart;
  private readonly halves: Readonly<Record<Part, BigInt64Array>>;

  constructor(hart: Hart, layout: ZvwLayout) {
    const { buffer } = hart.memory.wasm;
    this.hart = hart;
    this.layout = layout;
    this.vector = hart.stateOf(zve32x);
    const { vlen, vlenb } = this.vector.layout;
    this.productShifts = new Uint8Array(buffer, layout.productShifts, vlen);
    this.table = new Int32Array(buffer, layout.table, TABLE_WORDS);
    this.halves = {
      re: new BigInt64Array(buffer, layout.accumulators.re, vlenb),
      im: new BigInt64Array(buffer, layout.accumulators.im, vlenb),
    };
  }

  control(name: 'mulsft' | 'accsft' | 'fsft' | 'vnlcr'): number {
    return this.hart.words[this.layout[name] / 4];
  }

  get sew(): number {
    return this.vector.type.sew;
  }

  /** The elements in one register. */
  get lanes(): number {
    return this.vector.layout.vlen / this.sew;
  }

  get(register: number, index: number): number {
    const { sew } = this;
    const { view } = this.hart.memory;
    const at = this.vector.offsetOf(register, index, sew);
    if (sew === 32) return view.getInt32(at, true);
    return sew === 16 ? view.getInt16(at, true) : view.getInt8(at);
  }

  set(register: number, index: number, value: number): void {
    this.vector.set(register, index, this.sew, value);
  }

  /** Shifts right, rounding as vxrm says. */
  round(value: number, shift: number): number {
    return shiftRight(value, shift, this.vector.rounding);
  }

  /** Rounds, and then saturates to `bits`, which sets vxsat. */
  scale(value: number | bigint, shift: number, bits: number): number {
    const { vector } = this;
    const result =
      typeof value === 'number'
        ? saturateSigned(this.round(value, shift), bits, vector)
        : Number(saturateSignedBig(shiftRightBig(value, shift, vector.rounding), bits, vector));
    observer.active?.operands([value, shift]);
    return result;
  }

  half(lane: number, part: Part): bigint {
    return BigInt.asIntN(HALF_BITS, this.halves[part][lane]);
  }

  setHalf(lane: number, part: Part, value: bigint): void {
    this.halves[part][lane] = value;
  }

  addToHalf(lane: number, part: Part, term: bigint): void {
    observer.active?.accumulation(this.half(lane, part), term, { bits: HALF_BITS, signed: true });
    observer.active?.wrote('vacc', 2 * lane + Number(part === 'im'), HALF_BITS);
    this.setHalf(lane, part, this.half(lane, part) + term);
  }

  addToAccumulator(lane: number, term: bigint): void {
    observer.active?.accumulation(this.accumulator(lane), term, { bits: 2 * HALF_BITS, signed: true });
    observer.active?.wrote('vacc', lane, 2 * HALF_BITS);
    this.setAccumulator(lane, this.accumulator(lane) + term);
  }

  accumulator(lane: number): bigint {
    return (this.half(lane, 'im') << HALF_SHIFT) | BigInt.asUintN(HALF_BITS, this.half(lane, 're'));
  }

  setAccumulator(lane: number, value: bigint): void {
    this.setHalf(lane, 're', value);
    this.setHalf(lane, 'im', value >> HALF_SHIFT);
  }

  registers(): Register[] {
    const { linear } = this.hart.memory;
    const shifts: Register = {
      name: 'vmulsft',
      read: () => this.productShifts.slice(),
      write: (bytes) => this.productShifts.set(bytes.map((shift) => shift & SHIFT_MASK)),
    };
    return [
      { name: 'vacc', read: () => this.readAccumulators(), write: (bytes) => this.writeAccumulators(bytes) },
      { ...shifts, display: 'u8' },
      { ...memoryRegister('vnlp', linear, this.layout.table, this.table.byteLength), display: 'i32' },
    ];
  }

  private readAccumulators(): Uint8Array {
    const count = this.halves.re.length;
    const bytes = new Uint8Array(count * ACCUMULATOR_BYTES);
    for (let lane = 0; lane < count; lane++) {
      const value = this.accumulator(lane);
      if (value !== 0n) bytes.set(valueToBytes(value, ACCUMULATOR_BYTES), lane * ACCUMULATOR_BYTES);
    }
    return bytes;
  }

  private writeAccumulators(bytes: Uint8Array): void {
    for (let lane = 0; lane < this.halves.re.length; lane++) {
      const at = lane * ACCUMULATOR_BYTES;
      this.setAccumulator(lane, bytesToValue(bytes.subarray(at, at + ACCUMULATOR_BYTES)));
    }
  }
}
