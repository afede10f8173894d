import { type Site, type Slot, Translation } from '@lanewise/toolkit/isa';
import { type I32, i32, i64, type V128, v128 } from '@lanewise/toolkit/wasm';
import { translatedAlu } from './alu/translated/alu.ts';
import type { Pair, Vector } from './alu/translated/pair.ts';
import type { Alu, Datapath } from './datapath.ts';
import type { Profile } from './profile.ts';
import { ELEMENT_BYTES, INSTRUCTION_BYTES, type Line, PART_BYTES, type StateLayout } from './state.ts';

/** Moves of up to this many elements need no loop. */
const LONGEST_UNROLLED_MOVE = 16;

/** Elements at even steps in linear memory. */
interface Run {
  readonly start: number;
  readonly stride: number;
}

/**
 * `LapuCpu`, for translated code. Scalars stay in locals, and vectors in memory, where a loop goes
 * through their lanes. Whether an instruction traps is known from its fields: one that does is declined.
 */
export class LapuTranslator extends Translation implements Datapath<Pair, Vector> {
  readonly alu: Alu<Pair, Vector>;
  readonly vlen: number;

  private readonly layout: StateLayout;
  private readonly profile: Profile;

  constructor(site: Site, layout: StateLayout, profile: Profile) {
    super(site);
    this.layout = layout;
    this.vlen = layout.vlen;
    this.profile = profile;
    this.alu = translatedAlu(this, profile, layout.vlen);
  }

  s(n: number): Pair {
    const [re, im] = this.slotsOf(n).map((slot) => this.read(slot));
    return { re, im };
  }

  v(n: number): Vector {
    return (at) => this.loadPair(at, this.layout.vector(n));
  }

  setS(d: number, value: Pair): void {
    if (!this.takesWrite(d)) return;
    const [re, im] = this.slotsOf(d);
    this.write(re, value.re);
    this.write(im, value.im);
  }

  setLanes(d: number, sources: readonly number[], compute: (...lanes: Pair[]) => Pair): void {
    if (!this.takesWrite(d)) return;
    this.repeat(this.layout.vectorBytes, ELEMENT_BYTES, (at) => {
      this.storePair(at, this.layout.vector(d), compute(...sources.map((n) => this.v(n)(at))));
    });
  }

  loadVector(d: number, line: Line): void {
    if (!this.canAccess(line) || !this.takesWrite(d)) return;
    const register = { start: this.layout.vector(d), stride: ELEMENT_BYTES };
    this.move(register, this.vlen, this.layout.locate(line), line.length);
  }

  storeVector(n: number, line: Line): void {
    if (!this.canAccess(line)) return;
    const register = { start: this.layout.vector(n), stride: ELEMENT_BYTES };
    this.move(this.layout.locate(line), line.length, register, this.vlen);
  }

  loadScalar(d: number, line: Line): void {
    if (this.canAccess(line)) this.setS(d, this.loadPair(i32.const(0), this.layout.locate(line).start));
  }

  storeScalar(n: number, line: Line): void {
    if (this.canAccess(line)) this.storePair(i32.const(0), this.layout.locate(line).start, this.s(n));
  }

  jumpWhen({ re, im }: Pair, offset: number): void {
    const tested = this.profile.jumpTestsImaginary ? i64.or(re, im) : re;
    this.jumpIf(i64.ne(tested, 0), this.pc + offset * INSTRUCTION_BYTES);
  }

  private slotsOf(n: number): Slot<'i64'>[] {
    return [0, PART_BYTES].map((part) => ({ type: 'i64', offset: this.layout.scalar(n) + part }));
  }

  private loadPair(at: I32, offset: number): Pair {
    return { re: this.let(i64.load(at, offset)), im: this.let(i64.load(at, offset + PART_BYTES)) };
  }

  private storePair(at: I32, offset: number, { re, im }: Pair): void {
    this.store([i64.store(at, offset, re), i64.store(at, offset + PART_BYTES, im)]);
  }

  /** Fills `to` from `from`, and with zeros once that runs out. */
  private move(to: Run, toLength: number, from: Run, fromLength: number): void {
    const copied = Math.min(toLength, fromLength);
    this.fill(to, copied, (index) => v128.load(i32.mul(index, from.stride), from.start));
    this.fill({ ...to, start: to.start + copied * to.stride }, toLength - copied, () => v128.const(0n));
  }

  private fill({ start, stride }: Run, count: number, elementAt: (index: I32) => V128): void {
    const storeOne = (index: I32): void =>
      this.store(v128.store(i32.mul(index, stride), start, elementAt(index)));
    if (count > LONGEST_UNROLLED_MOVE) this.repeat(count, 1, storeOne);
    else for (let index = 0; index < count; index++) storeOne(i32.const(index));
  }

  private takesWrite(d: number): boolean {
    if (d === 0 && this.profile.refusesZeroDestination) this.decline();
    return d !== 0;
  }

  private canAccess(line: Line): boolean {
    const traps = this.layout.faultIn(line) !== undefined;
    if (traps) this.decline();
    return !traps;
  }
}
