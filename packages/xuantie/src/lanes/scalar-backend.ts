import type { IntegerType } from '@lanewise/numerics';
import { type Translation, tabulate } from '@lanewise/toolkit/isa';
import { type I32, type I64, type IntegerOps, i32, i64, select } from '@lanewise/toolkit/wasm';
import type { Backend, OrderOperator, RingOperator, Row } from './backend.ts';

/** One value for each lane. The types say `I32`, but in a row of 64 bits they are `I64`. */
export interface ScalarRow extends Row {
  readonly lanes: readonly I32[];
}

const WORD_BITS = 32;
const RING = { add: 'add', subtract: 'sub', multiply: 'mul', and: 'and', or: 'or', xor: 'xor' } as const;
const SHIFTS = { left: 'shl', signed: 'shrS', unsigned: 'shrU' } as const;

const opsFor = (bits: number): IntegerOps<'i32'> => (bits === WORD_BITS ? i32 : (i64 as never));
const asWide = (lane: I32): I64 => lane as never;
const asLane = (wide: I64): I32 => wide as never;

/** Lowers formulas to WebAssembly's integers, for the few lanes of general registers. */
export class ScalarBackend implements Backend<ScalarRow> {
  readonly widths = [32, 64];
  private readonly t: Translation;
  private readonly read: (name: string) => readonly I32[];

  /** `read` gives an input's 32-bit words. */
  constructor(t: Translation, read: (name: string) => readonly I32[]) {
    this.t = t;
    this.read = read;
  }

  input(name: string, { bits, signed }: IntegerType, count: number): ScalarRow {
    const words = this.read(name);
    if (bits === 64) {
      return this.row({ bits, count }, () =>
        asLane(i64.or(i64.extendU(words[0]), i64.shl(i64.extendU(words[1]), 32))),
      );
    }
    return this.row({ bits: WORD_BITS, count }, (k) => {
      const atTop = i32.shl(
        words[Math.floor((k * bits) / WORD_BITS)],
        WORD_BITS - bits - ((k * bits) % WORD_BITS),
      );
      return (signed ? i32.shrS : i32.shrU)(atTop, WORD_BITS - bits);
    });
  }

  /** The 32-bit words that the row fills, when each lane is wrapped to `bits`. */
  words({ lanes }: ScalarRow, bits: number): I32[] {
    if (bits === 64) return [i32.wrap(asWide(lanes[0])), i32.wrap(i64.shrU(asWide(lanes[0]), 32))];
    const each = WORD_BITS / bits;
    return tabulate(lanes.length / each, (word) => {
      const placed = tabulate(each, (k) => i32.shl(i32.and(lanes[word * each + k], 2 ** bits - 1), k * bits));
      return placed.reduce((all, lane) => i32.or(all, lane));
    });
  }

  constant(values: readonly bigint[], bits: number): ScalarRow {
    return { bits, count: values.length, lanes: values.map(opsFor(bits).const) };
  }

  resize({ count, lanes }: ScalarRow, bits: number, signed: boolean): ScalarRow {
    const extend = signed ? i64.extendS : i64.extendU;
    return this.row({ bits, count }, (k) =>
      bits === 64 ? asLane(extend(lanes[k])) : i32.wrap(asWide(lanes[k])),
    );
  }

  ring(operator: RingOperator, a: ScalarRow, b: ScalarRow): ScalarRow {
    return this.row(a, (k) => opsFor(a.bits)[RING[operator]](a.lanes[k], b.lanes[k]));
  }

  order(operator: OrderOperator, a: ScalarRow, b: ScalarRow, signed: boolean): ScalarRow {
    const ops = opsFor(a.bits);
    const compare = operator === 'equal' ? ops.eq : ops[signed ? 'ltS' : 'ltU'];
    return this.row(a, (k) => {
      const [x, y] = [a.lanes[k], b.lanes[k]];
      if (operator === 'min') return select(compare(x, y), x, y);
      if (operator === 'max') return select(compare(x, y), y, x);
      return select(compare(x, y), ops.const(-1), ops.const(0));
    });
  }

  shift(direction: keyof typeof SHIFTS, row: ScalarRow, count: ScalarRow | number): ScalarRow {
    const shift = opsFor(row.bits)[SHIFTS[direction]];
    return this.row(row, (k) => shift(row.lanes[k], typeof count === 'number' ? count : count.lanes[k]));
  }

  select(mask: ScalarRow, then: ScalarRow, otherwise: ScalarRow): ScalarRow {
    return this.row(mask, (k) =>
      select(opsFor(mask.bits).eqz(mask.lanes[k]), otherwise.lanes[k], then.lanes[k]),
    );
  }

  pick(rows: readonly ScalarRow[], indices: readonly number[]): ScalarRow {
    const all = rows.flatMap((row) => row.lanes);
    return { bits: rows[0].bits, count: indices.length, lanes: indices.map((index) => all[index]) };
  }

  saturating(
    operator: 'add' | 'subtract',
    a: ScalarRow,
    b: ScalarRow,
    signed: boolean,
  ): ScalarRow | undefined {
    // A word's sum is quicker to clamp as a doubleword.
    if (a.bits === WORD_BITS) return undefined;
    const isSum = operator === 'add';
    const wrapped = this.ring(operator, a, b);
    return this.row(a, (k) => {
      const [x, y, result] = [a, b, wrapped].map((row) => asWide(row.lanes[k]));
      if (!signed)
        return asLane(select(isSum ? i64.ltU(result, x) : i64.ltU(x, y), i64.const(isSum ? -1 : 0), result));
      // It has wrapped if it moved away from x in the direction that y does not point.
      const hasWrapped = i32.ne(isSum ? i64.ltS(result, x) : i64.gtS(result, x), i64.ltS(y, 0));
      return asLane(select(hasWrapped, i64.xor(i64.shrS(x, 63), 2n ** 63n - 1n), result));
    });
  }

  private row({ bits, count }: Row, build: (lane: number) => I32): ScalarRow {
    return { bits, count, lanes: tabulate(count, (k) => this.t.let(build(k))) };
  }
}
