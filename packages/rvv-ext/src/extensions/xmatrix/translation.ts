import { type I32, i32, type V128 } from '@lanewise/toolkit/wasm';
import { forEachSpan, loadSpan, type Span, storeSpan, VECTOR_BITS } from '../../tiles/lanes.ts';
import { type Count, forEach, Place, specialise } from '../../tiles/loops.ts';
import type { Grid } from '../../tiles/product.ts';
import type { HartTranslator } from '../../translator.ts';
import { C, type Dimension, largestTile, type MatrixLayout, type Role, usableBits } from './layout.ts';
import { type MatrixType, TYPES } from './mtype.ts';

export type Sizes = Readonly<Record<Dimension, Count>>;

/** A register, and the width of its elements. */
export interface Source {
  readonly register: number;
  readonly bits: number;
}

/** Below this, a row of an accumulator is shorter than a vector. */
const LEAST_TRANSLATED_RLEN = 32;

/** `MatrixUnit`, for translated code. */
export class MatrixTranslator {
  readonly layout: MatrixLayout;
  readonly type: MatrixType;
  private readonly t: HartTranslator;

  constructor(t: HartTranslator, layout: MatrixLayout) {
    this.t = t;
    this.layout = layout;
    this.type = TYPES[layout.mode.read(t.mode)];
  }

  size(dimension: Dimension): I32 {
    return this.t.read(this.layout.tile[dimension]);
  }

  register(role: Role, register: number): Grid {
    const { start, size, pitch } = this.layout[role.bank];
    return { start: Place.state(this.t, start + register * size, size), pitch };
  }

  scratch({ name }: Role, pitch = this.layout.scratch.pitch): Grid {
    return { start: Place.scratch(this.t, this.layout.scratch[name]), pitch };
  }

  /**
   * Emits `body` for the largest tiles, whose sizes it gets as constants, and again for any others.
   * It bails out first unless each role's tile fits its register, with elements of the given width.
   */
  withSizes(widths: readonly (readonly [Role, number])[], body: (sizes: Sizes) => void): void {
    const { t, layout, type } = this;
    const limits = new Map<Dimension, number>();
    const lower = (dimension: Dimension, limit: number): void => {
      limits.set(dimension, Math.min(limit, limits.get(dimension) ?? limit));
    };
    for (const [role, bits] of widths) {
      lower(role.rows, layout.rows);
      lower(role.columns, Math.floor(usableBits(layout, role, type.maccq) / bits));
    }
    if (layout.rlen < LEAST_TRANSLATED_RLEN || [...limits.values()].includes(0)) {
      t.decline();
      return;
    }
    const sizes = {} as Record<Dimension, I32>;
    const largest = {} as Record<Dimension, number>;
    for (const [dimension, limit] of limits) {
      sizes[dimension] = this.size(dimension);
      largest[dimension] = Math.min(limit, largestTile(layout, type.sew, dimension));
    }
    specialise(t, sizes, largest, (known) => {
      if (known !== largest) for (const [name, limit] of limits) t.bailIf(i32.gtU(sizes[name], limit));
      body(known);
    });
  }

  /** Emits `body` for each vector of a tile. */
  forEachSpan(rows: Count, columns: Count, lanes: number, body: (row: Count, span: Span) => void): void {
    // Unrolling both loops would make too much code.
    const mostUnrolled = typeof columns === 'number' && columns <= lanes ? undefined : 1;
    const emitRow = (row: Count): void => forEachSpan(this.t, columns, lanes, (span) => body(row, span));
    forEach(this.t, rows, 1, emitRow, mostUnrolled);
  }

  load({ start, pitch }: Grid, bits: number, row: Count, span: Span): V128 {
    return this.t.let(loadSpan(this.t, start.plus(row, pitch), bits, span));
  }

  store({ start, pitch }: Grid, bits: number, row: Count, span: Span, value: V128): void {
    storeSpan(this.t, start.plus(row, pitch), bits, span, value);
  }

  /** Copies results from scratch space to an accumulator, once nothing can bail out. */
  commit({ m, n }: Sizes, from: Grid, { register, bits }: Source): void {
    this.forEachSpan(m, n, VECTOR_BITS / bits, (row, span) =>
      this.store(this.register(C, register), bits, row, span, this.load(from, bits, row, span)),
    );
  }

  /** Sets each element of an accumulator from those of others. Lanes outside the tile are given as zeros. */
  setEach(destination: Source, sources: readonly Source[], compute: (...lanes: V128[]) => V128): void {
    const widest = Math.max(destination.bits, ...sources.map(({ bits }) => bits));
    this.withSizes([[C, widest]], (sizes) => {
      const results = this.scratch(C);
      this.forEachSpan(sizes.m, sizes.n, VECTOR_BITS / widest, (row, span) => {
        const operands = sources.map(({ register, bits }) =>
          this.load(this.register(C, register), bits, row, span),
        );
        this.store(results, destination.bits, row, span, compute(...operands));
      });
      this.commit(sizes, results, destination);
    });
  }
}
