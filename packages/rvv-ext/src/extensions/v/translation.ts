import type { Rounding } from '@lanewise/numerics';
import { SIGNED_LOADS, STORES, UNSIGNED_LOADS } from '@lanewise/toolkit/isa';
import { type I32, type I64, type Input, i32, select, type V128 } from '@lanewise/toolkit/wasm';
import type { HartTranslator } from '../../translator.ts';
import { Chunk } from './chunk.ts';
import { FIXED_ROUNDINGS, type VectorLayout, type VectorType } from './layout.ts';
import { CHUNK_BITS } from './simd.ts';
import { UNMASKED } from './unit.ts';

/** Longer vectors loop over this many chunks at a time, so code does not grow with VLEN. */
const MOST_UNROLLED_CHUNKS = 8;

/** @internal */
export interface ChunkLoop {
  readonly vm: number;
  /** The widest element that the body uses. */
  readonly width: number;
  /** The body may bail out. It must then write nothing until it is past its last `bailIf`. */
  readonly mayBail?: boolean;
}

/**
 * `VectorUnit`, for translated code under one valid vtype. Registers stay in linear memory, and writes
 * to them take effect at once. A loop that may bail out keeps vstart up to date, so that the reference
 * semantics carry on from the element that it has reached.
 * @internal
 */
export class VectorTranslator {
  readonly t: HartTranslator;
  readonly layout: VectorLayout;
  readonly type: VectorType;

  constructor(t: HartTranslator, layout: VectorLayout) {
    const type = layout.types[layout.mode.shape.read(t.mode)];
    if (!type) throw new Error('a vector translation needs a valid vtype');
    this.t = t;
    this.layout = layout;
    this.type = type;
  }

  get vl(): I32 {
    return this.t.read(this.layout.vl);
  }

  /** vxrm. */
  get rounding(): Rounding {
    return FIXED_ROUNDINGS[this.layout.mode.vxrm.read(this.t.mode)];
  }

  /** Sets vxsat if `condition` is not zero. */
  saturateIf(condition: I32): void {
    this.t.when(condition, () => this.t.storeProgress(i32.store(0, this.layout.vxsat, 1)));
  }

  offsetOf(register: number, index = 0, eew = 8): number {
    return this.layout.registers + register * this.layout.vlenb + (index * eew) / 8;
  }

  get(register: number, index: Input<'i32'>, eew: number, isSigned = false): I64 {
    const load = (isSigned ? SIGNED_LOADS : UNSIGNED_LOADS)[eew / 8];
    return load(i32.shl(index, Math.log2(eew / 8)), this.offsetOf(register));
  }

  set(register: number, index: Input<'i32'>, eew: number, value: I64): void {
    this.t.storeProgress(STORES[eew / 8](i32.shl(index, Math.log2(eew / 8)), this.offsetOf(register), value));
  }

  /** At least 25 bits of a mask register, from bit `index` up. */
  maskBits(register: number, index: I32): I32 {
    return i32.shrU(i32.load(i32.shrU(index, 3), this.offsetOf(register)), i32.and(index, 7));
  }

  maskBit(register: number, index: I32): I32 {
    return i32.and(this.maskBits(register, index), 1);
  }

  /** Counting from bit `index`, clears the bits of `changed` and then sets those of `bits`. */
  setMaskBits(register: number, index: I32, changed: I32, bits: I32): void {
    const [address, offset] = [this.t.let(i32.shrU(index, 3)), this.offsetOf(register)];
    const shift = i32.and(index, 7);
    const kept = i32.and(i32.load(address, offset), i32.xor(i32.shl(changed, shift), -1));
    this.t.storeProgress(i32.store(address, offset, i32.or(kept, i32.shl(bits, shift))));
  }

  /** A bit for each active element among the `count`, at most 16, from `index`, which is below vl. */
  activeBits(vm: number, index: I32, count: number): I32 {
    const left = this.t.let(i32.sub(this.vl, index));
    const inBody = select(i32.ltU(left, count), i32.sub(i32.shl(1, left), 1), i32.const(2 ** count - 1));
    return this.t.let(vm === UNMASKED ? inBody : i32.and(inBody, this.maskBits(0, index)));
  }

  setVstart(index: Input<'i32'>): void {
    this.t.storeProgress(i32.store(0, this.layout.vstart, index));
  }

  /** Runs `body` for `from`, `from + step`, ... while that is below `end`, which may be never. */
  loop(from: Input<'i32'>, end: I32, step: number, body: (index: I32) => void): void {
    const { t } = this;
    t.when(i32.ltU(from, end), () =>
      t.repeat(i32.sub(end, from), step, (done) => body(from === 0 ? done : t.let(i32.add(done, from)))),
    );
  }

  /** The lane loop, one element at a time. */
  forEachActive(vm: number, visit: (index: I32) => void, from: Input<'i32'> = 0, end = this.vl): void {
    this.loop(from, end, 1, (index) => {
      if (vm === UNMASKED) visit(index);
      else this.t.when(this.maskBit(0, index), () => visit(index));
    });
  }

  /** The same for a body that may bail out. */
  forEachAccess(vm: number, visit: (index: I32) => void, from: Input<'i32'> = 0, end = this.vl): void {
    const resumable = (index: I32): void => {
      this.setVstart(index);
      visit(index);
    };
    this.forEachActive(vm, resumable, from, end);
    this.setVstart(0);
  }

  setEach(vd: number, eew: number, vm: number, compute: (index: I32) => I64): void {
    this.forEachActive(vm, (index) => this.set(vd, index, eew, compute(index)));
  }

  /** The lane loop, with SIMD. `visit` is called for each copy of the body that the code needs. */
  forEachChunk({ vm, width, mayBail }: ChunkLoop, visit: (chunk: Chunk) => void): void {
    const { t } = this;
    const { vlmax } = this.type;
    const count = Math.min(CHUNK_BITS / width, vlmax);
    const tracksProgress = mayBail && count < vlmax;
    const run = (chunk: Chunk): void => {
      if (tracksProgress) this.setVstart(chunk.index);
      visit(chunk);
    };
    const partial = (): void =>
      this.loop(0, this.vl, count, (base) =>
        run(new Chunk(this, { base, offset: 0 }, count, width, this.activeBits(vm, base, count))),
      );
    // A body with guards is long, and gains little from unrolling.
    const span = Math.min(vlmax, count * (mayBail ? 1 : MOST_UNROLLED_CHUNKS));
    const unrolled = (base?: I32): void => {
      for (let offset = 0; offset < span; offset += count)
        run(new Chunk(this, { base, offset }, count, width));
    };
    const whole = (): void => (span === vlmax ? unrolled() : t.repeat(vlmax, span, unrolled));
    if (vm === UNMASKED) t.when(i32.eq(this.vl, vlmax), whole, partial);
    else partial();
    if (tracksProgress) this.setVstart(0);
  }

  /** Sets the active elements of `vd`, as `Chunk.write` does. */
  setEachChunk(vd: number, eew: number, loop: ChunkLoop, compute: (chunk: Chunk) => V128): void {
    this.forEachChunk(loop, (chunk) => chunk.write(vd, eew, this.t.let(compute(chunk))));
  }
}
