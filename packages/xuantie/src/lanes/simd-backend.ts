import { type IntegerType, packLanesBig } from '@lanewise/numerics';
import {
  extendHalf,
  INTEGER_LANES,
  multiplyHalves,
  NATIVE_LANES,
  saturatingLanes,
  type Translation,
  tabulate,
} from '@lanewise/toolkit/isa';
import {
  type FloatLanes,
  type I32,
  i8x16,
  i32x4,
  repeatedLanes,
  shuffleLanes,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import { type Backend, NotLowered, type OrderOperator, type RingOperator, type Row } from './backend.ts';
import type { HostFloat } from './lanes.ts';

/** Lanes in as many 128-bit values as they need. Lanes beyond `count` may hold anything. */
export interface SimdRow extends Row {
  readonly parts: readonly V128[];
}

export interface SimdSources {
  read(name: string): readonly V128[];
  floats(): FloatLanes;
}

const PART_BITS = 128;
const PART_BYTES = 16;
const SHIFTS = { left: 'shl', signed: 'shrS', unsigned: 'shrU' } as const;

const partsFor = (count: number, bits: number): number => Math.ceil((count * bits) / PART_BITS);

/** Lowers formulas to WebAssembly's 128-bit SIMD. */
export class SimdBackend implements Backend<SimdRow> {
  readonly widths = [8, 16, 32, 64];
  private readonly t: Translation;
  private readonly sources: SimdSources;

  constructor(t: Translation, sources: SimdSources) {
    this.t = t;
    this.sources = sources;
  }

  input(name: string, { bits }: IntegerType, count: number): SimdRow {
    return { bits, count, parts: this.sources.read(name) };
  }

  constant(values: readonly bigint[], bits: number): SimdRow {
    const each = PART_BITS / bits;
    const parts = tabulate(partsFor(values.length, bits), (part) =>
      v128.const(packLanesBig(values.slice(part * each, (part + 1) * each), { bits, signed: false })),
    );
    return { bits, count: values.length, parts };
  }

  resize(row: SimdRow, bits: number, signed: boolean): SimdRow {
    if (row.bits === bits) return row;
    return this.resize(row.bits < bits ? this.widen(row, signed) : this.narrow(row), bits, signed);
  }

  ring(operator: RingOperator, a: SimdRow, b: SimdRow): SimdRow {
    const { add, sub, mul } = INTEGER_LANES[a.bits];
    const apply = { add, subtract: sub, multiply: mul, and: v128.and, or: v128.or, xor: v128.xor }[operator];
    return this.row(a, (part) => apply(a.parts[part], b.parts[part]));
  }

  order(operator: OrderOperator, a: SimdRow, b: SimdRow, signed: boolean): SimdRow {
    const shape = INTEGER_LANES[a.bits];
    const sign = signed ? 'S' : 'U';
    const apply = operator === 'equal' ? shape.eq : shape[`${operator === 'less' ? 'lt' : operator}${sign}`];
    return this.row(a, (part) => apply(a.parts[part], b.parts[part]));
  }

  shift(direction: keyof typeof SHIFTS, row: SimdRow, count: SimdRow | number): SimdRow {
    const shift = INTEGER_LANES[row.bits][SHIFTS[direction]];
    if (typeof count === 'number') return this.row(row, (part) => shift(row.parts[part], count));
    // WebAssembly shifts every lane by one count. That is the usual case; otherwise each lane takes a turn.
    const each = PART_BITS / row.bits;
    return this.row(row, (part) => {
      const [values, counts] = [row.parts[part], count.parts[part]];
      const countOf = (lane: number): I32 => i8x16.extractU(counts, (lane * row.bits) / 8);
      const result = this.t.let(shift(values, countOf(0)));
      const firstCounts = shuffleLanes(row.bits / 8, counts, counts, Array(each).fill(0));
      this.t.when(v128.anyTrue(v128.xor(counts, firstCounts)), () => {
        for (let lane = 1; lane < each; lane++) {
          const picks = tabulate(each, (k) => (k === lane ? each + k : k));
          this.t.set(result, shuffleLanes(row.bits / 8, result, shift(values, countOf(lane)), picks));
        }
      });
      return result;
    });
  }

  select(mask: SimdRow, then: SimdRow, otherwise: SimdRow): SimdRow {
    return this.row(mask, (part) =>
      v128.bitselect(then.parts[part], otherwise.parts[part], mask.parts[part]),
    );
  }

  pick(rows: readonly SimdRow[], indices: readonly number[]): SimdRow {
    const [{ bits }] = rows;
    const each = PART_BITS / bits;
    const places = rows.flatMap((row) =>
      tabulate(row.count, (k) => ({ part: row.parts[Math.floor(k / each)], lane: k % each })),
    );
    return this.row({ bits, count: indices.length }, (part) => {
      const wanted = indices.slice(part * each, (part + 1) * each).map((index) => places[index]);
      const [first, ...others] = new Set(wanted.map((place) => place.part));
      let result = first;
      let lanes = tabulate(each, (k) => wanted[k]?.lane ?? k);
      if (others.length === 0 && lanes.every((lane, k) => lane === k)) return first;
      if (others.length === 0) return shuffleLanes(bits / 8, first, first, lanes);
      for (const other of others) {
        const picks = lanes.map((lane, k) => (wanted[k]?.part === other ? each + wanted[k].lane : lane));
        result = shuffleLanes(bits / 8, result, other, picks);
        lanes = tabulate(each, Number);
      }
      return result;
    });
  }

  lookUp(table: SimdRow, indices: SimdRow): SimdRow {
    if (table.bits !== 8) throw new NotLowered();
    return this.row(indices, (part) => {
      const found = table.parts.map((bytes, n) =>
        i8x16.swizzle(bytes, i8x16.sub(indices.parts[part], repeatedLanes(8, n * PART_BYTES))),
      );
      return found.reduce((all, some) => v128.or(all, some));
    });
  }

  float(operation: HostFloat, args: readonly SimdRow[]): SimdRow {
    const floats = this.sources.floats();
    return this.row(args[0], (part) => {
      const [a, b, c] = args.map((arg) => arg.parts[part]);
      return operation === 'fromSigned' ? floats.fromInteger(a, true) : floats[operation](a, b, c);
    });
  }

  saturating(operator: 'add' | 'subtract', a: SimdRow, b: SimdRow, signed: boolean): SimdRow | undefined {
    const name = operator === 'add' ? 'add' : 'sub';
    if (signed)
      return this.row(a, (part) => saturatingLanes(this.t, name, a.bits, a.parts[part], b.parts[part]));
    if (a.bits !== 8 && a.bits !== 16) return undefined;
    const apply = NATIVE_LANES[a.bits][`${name}SatU`];
    return this.row(a, (part) => apply(a.parts[part], b.parts[part]));
  }

  multiplyLong(a: SimdRow, b: SimdRow, signed: boolean): SimdRow {
    const bits = 2 * a.bits;
    return this.row({ bits, count: a.count }, (part) =>
      multiplyHalves(bits, a.parts[part >> 1], b.parts[part >> 1], part % 2, signed),
    );
  }

  pairDot(a: SimdRow, b: SimdRow): SimdRow {
    return this.row({ bits: 32, count: a.count / 2 }, (part) => i32x4.dot(a.parts[part], b.parts[part]));
  }

  private widen({ bits, count, parts }: SimdRow, signed: boolean): SimdRow {
    return this.row({ bits: 2 * bits, count }, (part) =>
      extendHalf(2 * bits, parts[part >> 1], part % 2, signed),
    );
  }

  private narrow({ bits, count, parts }: SimdRow): SimdRow {
    const lowHalves = tabulate((2 * PART_BITS) / bits, (k) => 2 * k);
    return this.row({ bits: bits / 2, count }, (part) =>
      shuffleLanes(bits / 16, parts[2 * part], parts[2 * part + 1] ?? parts[2 * part], lowHalves),
    );
  }

  private row({ bits, count }: Row, build: (part: number) => V128): SimdRow {
    return { bits, count, parts: tabulate(partsFor(count, bits), (part) => this.t.let(build(part))) };
  }
}
