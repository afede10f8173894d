// Outer products in translated code: a loop over a tile's rows, with the columns held in locals.

import type { Fields } from '@lanewise/toolkit/isa';
import { type I32, i32, repeatedLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import { STATE, scratchOffset, Z_STRIDE } from '../../state.ts';
import type { ArmTranslator } from '../../translator.ts';
import { Segment } from '../simd/segment.ts';
import { PARTS, SEGMENT_BYTES, ZERO } from '../simd/shuffles.ts';
import { type Element, WORD } from '../sve/define.ts';
import { activeLanes, isAllActive, segmentsOf } from '../sve/fast-predicates.ts';
import type { Operation } from '../sve/operations.ts';

export interface OuterProduct {
  /** Takes a lane of Zn, a lane of Zm and the tile's element. */
  readonly operation: Operation;
  readonly wide: Element;
  readonly narrow: Element;
  /** Floats subtract by negating Zn, and integers by negating the sum. */
  readonly kind: 'integer' | 'float' | 'other';
}

export const signBitOf = ({ bits }: Element): bigint => 1n << BigInt(bits - 1);

/** `at` is the row's byte offset in Zn, which is also the number of its vector in tile 0. */
type RowBody = (at: I32, inZa: I32) => void;

export class TileUpdate {
  private readonly t: ArmTranslator;
  private readonly product: OuterProduct;
  private readonly fields: Fields;
  /** Offsets in scratch space. */
  private readonly staged: { readonly rows: number; readonly activeRows: number; readonly results: number };

  constructor(t: ArmTranslator, product: OuterProduct, fields: Fields) {
    this.t = t;
    this.product = product;
    this.fields = fields;
    const start = scratchOffset(t.config.svl);
    this.staged = { rows: start, activeRows: start + t.vectorBytes, results: start + 2 * t.vectorBytes };
  }

  /** Zm's lanes along the rows, and Zn's down the columns, each under its predicate. */
  whole(negatesRows: boolean): void {
    const { t, product, fields } = this;
    const { narrow, kind } = product;
    const signs = repeatedLanes(narrow.bits, signBitOf(narrow));
    const rows = segmentsOf(t).map((i) =>
      negatesRows ? v128.xor(t.z(fields.n, i), signs) : t.z(fields.n, i),
    );
    const columns = segmentsOf(t).map((i) => t.z(fields.m, i));
    const isFull = i32.and(isAllActive(t, fields.g, narrow), isAllActive(t, fields.h, narrow));
    t.when(
      isFull,
      () => this.updateRows(rows, columns),
      () => this.updateActive(rows, columns),
    );
    if (kind !== 'integer') this.copyResults();
  }

  /** Each quarter takes its rows and columns from the first or the last register of each source. */
  quarters(rowRegisters: readonly number[], columnRegisters: readonly number[]): void {
    const { t } = this;
    const halfBytes = t.vectorBytes / 2;
    if (halfBytes < SEGMENT_BYTES) t.decline();
    for (const half of PARTS) {
      const start = half * halfBytes;
      this.eachRow(halfBytes, (at, inZa) => {
        const rows = rowRegisters.map((n) => t.let(v128.load32Splat(at, STATE.z + n * Z_STRIDE + start)));
        for (const segment of segmentsOf(t)) {
          const offset = this.inTile(segment) + start * t.vectorBytes;
          const row = rows[Number(segment * SEGMENT_BYTES >= halfBytes)];
          const sum = this.apply(row, t.z(columnRegisters[half], segment), v128.load(inZa, offset));
          t.store(v128.store(inZa, offset, sum));
        }
      });
    }
  }

  /** Inactive parts count as zero, and an element with no active pair keeps its bits. */
  private updateActive(rows: readonly V128[], columns: readonly V128[]): void {
    const { t, product, fields, staged } = this;
    const [activeRows, activeColumns] = [fields.g, fields.h].map((predicate) =>
      segmentsOf(t).map((segment) => activeLanes(t, predicate, product.narrow, segment)),
    );
    const keptRows = rows.map((lanes, i) => v128.and(lanes, activeRows[i]));
    const keptColumns = columns.map((lanes, i) => t.let(v128.and(lanes, activeColumns[i])));
    if (product.kind === 'integer') {
      this.updateRows(keptRows, keptColumns);
      return;
    }
    this.stage(staged.activeRows, activeRows);
    const lanes = new Segment(t, product.wide.bits, false);
    this.updateRows(keptRows, keptColumns, (at, segment) =>
      t.let(lanes.equal(v128.and(this.rowAt(at, staged.activeRows), activeColumns[segment]), ZERO)),
    );
  }

  /** Floats can bail out part of the way down, so their results wait in scratch space. */
  private updateRows(
    rows: readonly V128[],
    columns: readonly V128[],
    idleLanes?: (at: I32, segment: number) => V128,
  ): void {
    const { t, product, staged } = this;
    this.stage(staged.rows, rows);
    this.eachRow(t.vectorBytes, (at, inZa) => {
      const row = t.let(this.rowAt(at, staged.rows));
      for (const [segment, column] of columns.entries()) {
        const old = t.let(v128.load(inZa, this.inTile(segment)));
        const idle = idleLanes?.(at, segment);
        const sum = idle
          ? v128.bitselect(old, this.apply(row, column, v128.andNot(old, idle)), idle)
          : this.apply(row, column, old);
        if (product.kind === 'integer') t.store(v128.store(inZa, this.inTile(segment), sum));
        else t.storeProgress(v128.store(this.inResults(at), staged.results + SEGMENT_BYTES * segment, sum));
      }
    });
  }

  private copyResults(): void {
    const { t, staged } = this;
    this.eachRow(t.vectorBytes, (at, inZa) => {
      for (const segment of segmentsOf(t)) {
        const result = v128.load(this.inResults(at), staged.results + SEGMENT_BYTES * segment);
        t.store(v128.store(inZa, this.inTile(segment), result));
      }
    });
  }

  private apply(row: V128, column: V128, sum: V128): V128 {
    const { t, product, fields } = this;
    return product.operation.translate?.(t, product.wide, [row, column, t.let(sum)], fields) as V128;
  }

  private eachRow(end: number, body: RowBody): void {
    const { t } = this;
    t.repeat(end, this.product.wide.bytes, (at) => body(at, t.let(i32.mul(at, t.vectorBytes))));
  }

  private stage(offset: number, segments: readonly V128[]): void {
    for (const [i, lanes] of segments.entries())
      this.t.storeProgress(v128.store(0, offset + SEGMENT_BYTES * i, lanes));
  }

  private rowAt(at: I32, offset: number): V128 {
    return (this.product.wide === WORD ? v128.load32Splat : v128.load64Splat)(at, offset);
  }

  private inTile(segment: number): number {
    return STATE.za + this.fields.tile * this.t.vectorBytes + SEGMENT_BYTES * segment;
  }

  private inResults(at: I32): I32 {
    return i32.mul(at, this.t.vectorBytes / this.product.wide.bytes);
  }
}
