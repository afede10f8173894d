import { observer } from '@lanewise/numerics/internal';
import { type Cpu, type Memory, Trap, tabulate } from '@lanewise/toolkit/isa';
import { observedAlu } from './alu/observed.ts';
import { referenceAlu, type Value, ZERO } from './alu/reference.ts';
import type { Alu, Datapath } from './datapath.ts';
import type { Profile } from './profile.ts';
import { ELEMENT_BYTES, INSTRUCTION_BYTES, type Line, PART_BYTES, type StateLayout } from './state.ts';

/** A LAPU-128 processor with its banks. */
export class LapuCpu implements Cpu, Datapath<Value, Value[]> {
  pc = 0;
  nextPc = 0;
  readonly mode = 0;

  readonly vlen: number;
  readonly memory: Memory;
  readonly layout: StateLayout;

  private readonly plainAlu: Alu<Value, Value[]>;
  private readonly observedAlu: Alu<Value, Value[]>;
  private readonly profile: Profile;
  private readonly parts: BigInt64Array;

  constructor(memory: Memory, layout: StateLayout, profile: Profile) {
    this.memory = memory;
    this.layout = layout;
    this.vlen = layout.vlen;
    this.profile = profile;
    this.plainAlu = referenceAlu(profile);
    this.observedAlu = observedAlu(this.plainAlu);
    this.parts = new BigInt64Array(memory.wasm.buffer, 0, layout.bytes / PART_BYTES);
  }

  get alu(): Alu<Value, Value[]> {
    return observer.active ? this.observedAlu : this.plainAlu;
  }

  reset(): void {
    // Every register and bank resets to zero.
  }

  s(n: number): Value {
    return this.read(this.layout.scalar(n));
  }

  v(n: number): Value[] {
    const start = this.layout.vector(n);
    const lanes: Value[] = [];
    for (let lane = 0; lane < this.vlen; lane++) lanes.push(this.read(start + lane * ELEMENT_BYTES));
    return lanes;
  }

  setS(d: number, value: Value): void {
    observer.active?.wroteScalar(`s${d}`);
    if (this.takesWrite('s', d)) this.write(this.layout.scalar(d), value);
  }

  setLanes(d: number, sources: readonly number[], compute: (...lanes: Value[]) => Value): void {
    const vectors = sources.map((n) => this.v(n));
    this.setV(d, (lane) => compute(...vectors.map((vector) => vector[lane])));
  }

  loadVector(d: number, line: Line): void {
    const offsets = this.access(line, 'read');
    this.setV(d, (lane) => (lane < offsets.length ? this.read(offsets[lane]) : ZERO));
  }

  storeVector(n: number, line: Line): void {
    const lanes = this.v(n);
    for (const [lane, offset] of this.access(line, 'write').entries())
      this.write(offset, lanes[lane] ?? ZERO);
  }

  loadScalar(d: number, line: Line): void {
    this.setS(d, this.read(this.access(line, 'read')[0]));
  }

  storeScalar(n: number, line: Line): void {
    this.write(this.access(line, 'write')[0], this.s(n));
  }

  jumpWhen({ re, im }: Value, offset: number): void {
    const isTaken = re !== 0n || (this.profile.jumpTestsImaginary && im !== 0n);
    if (isTaken) this.nextPc = this.pc + offset * INSTRUCTION_BYTES;
  }

  private setV(d: number, laneAt: (lane: number) => Value): void {
    if (!this.takesWrite('v', d)) return;
    const start = this.layout.vector(d);
    for (let lane = 0; lane < this.vlen; lane++) {
      this.write(start + lane * ELEMENT_BYTES, laneAt(lane));
      observer.active?.wrote(`v${d}`, lane, 8 * ELEMENT_BYTES);
    }
  }

  private takesWrite(file: 's' | 'v', d: number): boolean {
    if (d === 0 && this.profile.refusesZeroDestination) {
      throw new Trap('illegal-instruction', `the tools profile does not let ${file}0 be written`);
    }
    return d !== 0;
  }

  /** Checks a bank access, and gives the offset of each of its elements. */
  private access(line: Line, access: 'read' | 'write'): number[] {
    const { layout, memory } = this;
    const fault = layout.faultIn(line);
    if (fault) throw new Trap('memory', `${access} of ${fault}`);
    const { start, stride } = layout.locate(line);
    const offsets = tabulate(line.length, (index) => start + index * stride);
    for (const offset of offsets) {
      memory.onAccess?.(offset - layout.bank(line.bank), ELEMENT_BYTES, access, `bank${line.bank}`);
    }
    return offsets;
  }

  private read(offset: number): Value {
    return { re: this.parts[offset / PART_BYTES], im: this.parts[offset / PART_BYTES + 1] };
  }

  private write(offset: number, { re, im }: Value): void {
    this.parts[offset / PART_BYTES] = re;
    this.parts[offset / PART_BYTES + 1] = im;
  }
}
