import { createFloatEnvironment, f32, tf32 } from '@lanewise/numerics';
import { type Fields, tabulate } from '@lanewise/toolkit/isa';
import {
  f32x4,
  i32,
  i32x4,
  repeatedLanes,
  select,
  shuffleLanes,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import type { Hart } from '../../cpu.ts';
import { binary, type HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { type Element, type FloatType, IEEE } from '../../tiles/elements.ts';
import { loadSplat, narrowLanes, type Span, VECTOR_BITS, widenLanes, zeros } from '../../tiles/lanes.ts';
import { type Count, forEach, quotient, VECTOR_BYTES } from '../../tiles/loops.ts';
import {
  emitProduct,
  environmentFor,
  floatOptions,
  type Grid,
  isCostlyProduct,
  lanesFor,
  leaveRegion,
} from '../../tiles/product.ts';
import { fused, type LaneSemiring, type Semiring, wrapping } from '../../tiles/semirings.ts';
import type { HartTranslator } from '../../translator.ts';
import {
  describeKind,
  floatTypeOf,
  KINDS,
  type Kind,
  matrixInstruction,
  OPCODE,
  PREFIXES,
  singleWidth,
  typeOf,
} from './forms.ts';
import { xmatrix } from './index.ts';
import { A, B, C, largestTile, type MatrixLayout, type Role } from './layout.ts';
import type { MatrixType } from './mtype.ts';
import type { MatrixTranslator, Sizes } from './translation.ts';
import type { MatrixUnit } from './unit.ts';

/** Rounds each factor to TF32 first: to nearest even, with no flags, and leaving a NaN as it is. */
function withTf32Factors(semiring: Semiring): Semiring {
  const silent = createFloatEnvironment();
  const round = (value: Element): Element =>
    f32.isNaN(Number(value)) ? value : tf32.convertFrom(f32, Number(value), silent);
  const unit = 2 ** tf32.paddingBits;
  return {
    ...semiring,
    fold: (c, row, column, env) => semiring.fold(c, row.map(round), column.map(round), env),
    lanes: (t, options) => ({
      ...semiring.lanes(t, options),
      prepare(factors) {
        t.bailIf(v128.anyTrue(f32x4.ne(factors, factors)));
        const lastKeptBit = v128.and(i32x4.shrU(factors, tf32.paddingBits), repeatedLanes(32, 1));
        const bias = i32x4.add(lastKeptBit, repeatedLanes(32, unit / 2 - 1));
        return v128.and(i32x4.add(factors, bias), repeatedLanes(32, -unit));
      },
    }),
  };
}

function semiringOf(kind: Kind, type: MatrixType): Semiring {
  if (!kind.isFloat) return wrapping(typeOf(KINDS.x, type), typeOf(KINDS.x, type), typeOf(kind, type));
  const factor = floatTypeOf(KINDS.f, type);
  const semiring = fused(factor, factor, floatTypeOf(kind, type));
  return type.mtf32 ? withTf32Factors(semiring) : semiring;
}

function multiply(unit: MatrixUnit, { md, ms1, ms2 }: Fields, hart: Hart, semiring: Semiring): void {
  const env = environmentFor(hart, semiring);
  const a = unit.tile(A, ms1, semiring.a);
  const b = unit.tile(B, ms2, semiring.b);
  const c = unit.tile(C, md, semiring.c);
  const rows = tabulate(a.rows, (i) => tabulate(a.columns, (k) => a.get(i, k)));
  const columns = tabulate(b.columns, (j) => tabulate(b.rows, (k) => b.get(k, j)));
  c.setEach((i, j) => semiring.fold(c.get(i, j), rows[i], columns[j], env));
}

const divideUp = (count: Count, divisor: number): Count =>
  quotient(typeof count === 'number' ? count + divisor - 1 : i32.add(count, divisor - 1), divisor);

/** One multiply, for tiles of some sizes. Factors outside the tiles are staged as zeros. */
class ProductTranslator {
  private readonly t: HartTranslator;
  private readonly unit: MatrixTranslator;
  private readonly semiring: Semiring;
  private readonly lanes: LaneSemiring;
  private readonly sizes: Sizes;

  constructor(t: HartTranslator, unit: MatrixTranslator, semiring: Semiring, sizes: Sizes) {
    this.t = t;
    this.unit = unit;
    this.semiring = semiring;
    this.lanes = lanesFor(t, semiring);
    this.sizes = sizes;
  }

  emit({ md, ms1, ms2 }: Fields): void {
    const { t, unit, lanes, sizes } = this;
    const { c } = this.semiring;
    const isPaired = lanes.factorBits < lanes.bits;
    const a = this.stageFactors(A, ms1);
    const b = isPaired ? this.stagePairs(ms2) : this.stageFactors(B, ms2);
    // Zero factors leave an integer as it is, and nothing bails out, so that accumulator is used in place.
    const sums = c.format ? this.stage(C, md, c as FloatType, lanes.bits) : unit.register(C, md);
    const product = {
      rows: sizes.m,
      vectors: divideUp(sizes.n, VECTOR_BITS / lanes.bits),
      depth: isPaired ? divideUp(sizes.k, 2) : sizes.k,
      parts: 1,
      c: sums,
    };
    emitProduct(
      t,
      lanes,
      {
        ...product,
        a: { ...a, partPitch: 0, load: (first) => loadSplat(first, lanes.bits) },
        b: { ...b, partPitch: 0, load: (first) => first.get() },
      },
      !!c.format,
    );
    if (!c.format) return;
    if (c.bits < lanes.bits) this.narrow(sums, c as FloatType);
    unit.commit(sizes, sums, { register: md, bits: c.bits });
  }

  /** Scratch rows are no longer than they need be, so that they share few cache lines. */
  private scratch(role: Role, bits: number): Grid {
    const columns = this.sizes[role.columns];
    const pitch = typeof columns === 'number' ? Math.max(VECTOR_BYTES, (columns * bits) / 8) : undefined;
    return this.unit.scratch(role, pitch);
  }

  private stageFactors(role: Role, register: number): Grid {
    return this.stage(role, register, this.semiring.a, this.lanes.factorBits, this.lanes.prepare);
  }

  /** Copies a tile to scratch space, with its elements widened to `bits`. */
  private stage(
    role: Role,
    register: number,
    type: Semiring['a'],
    bits: number,
    prepare?: LaneSemiring['prepare'],
  ): Grid {
    const { t, unit, sizes } = this;
    const staged = this.scratch(role, bits);
    unit.forEachSpan(sizes[role.rows], sizes[role.columns], VECTOR_BITS / bits, (row, span) => {
      const elements = unit.load(unit.register(role, register), type.bits, row, span);
      staged.start
        .plus(row, staged.pitch)
        .plus(span.start, bits / 8)
        .set(widenLanes(t, type, bits, prepare?.(elements) ?? elements));
    });
    return staged;
  }

  /** Stages B so that each 32-bit lane holds an element of an even row and the one below it. */
  private stagePairs(register: number): Grid {
    const { t, unit, sizes } = this;
    const type = this.semiring.b;
    const tile = unit.register(B, register);
    const staged = this.scratch(B, 32);
    const lanes = VECTOR_BITS / 32;
    const interleaved = tabulate(
      VECTOR_BITS / type.bits,
      (i) => (i >> 1) + (i % 2) * (VECTOR_BITS / type.bits),
    );
    const oddRow = (even: Count, span: Span): V128 => {
      const below = unit.load({ ...tile, start: tile.start.plus(tile.pitch) }, type.bits, even, span);
      if (typeof sizes.k === 'number') return sizes.k > 1 ? below : zeros();
      return select(i32.ltU(i32.add(even, 1), sizes.k), below, zeros());
    };
    forEach(t, sizes.k, 2, (even) => {
      const row = staged.start.plus(even, staged.pitch / 2);
      forEach(t, sizes.n, lanes, (start) => {
        const span = { start, lanes, end: sizes.n };
        const pairs = shuffleLanes(
          type.bits / 8,
          unit.load(tile, type.bits, even, span),
          oddRow(even, span),
          interleaved,
        );
        row.plus(start, 4).set(widenLanes(t, type, 16, pairs));
      });
    });
    return staged;
  }

  /** Packs the singles that stand for 16-bit floats, in place. */
  private narrow(sums: Grid, type: FloatType): void {
    const { t, unit, sizes } = this;
    const { bits } = IEEE[32];
    unit.forEachSpan(sizes.m, sizes.n, VECTOR_BITS / bits, (row, span) => {
      const narrowed = narrowLanes(t, type, unit.load(sums, bits, row, span), floatOptions(t));
      unit.store(sums, type.bits, row, span, narrowed);
    });
  }
}

function largestProduct(layout: MatrixLayout, sew: number): number {
  return largestTile(layout, sew, 'm') * largestTile(layout, sew, 'k') * largestTile(layout, sew, 'n');
}

function multiplyInstruction(plan: Plan, prefix: string, kind: Kind): HartForm {
  const isCostly = isCostlyProduct(
    largestProduct(plan.layoutOf(xmatrix), kind.isFloat ? 16 : 8),
    kind.isFloat,
  );
  return matrixInstruction(
    plan,
    `${prefix}ma.mm <acc md>, <tr ms1>, <tr ms2>`,
    `${binary(Math.log2(kind.scale), 6)} ${Number(kind.isFloat)} ms2 ms1 110 md ${OPCODE}`,
    {
      summary: `Multiply two tiles, and add the product to ${describeKind(kind)}`,
      kinds: [singleWidth(kind), kind],
      isCostly,
      run: (unit, fields, hart) => multiply(unit, fields, hart, semiringOf(kind, unit.type)),
      translate(unit, fields, t) {
        if (isCostly) leaveRegion(t);
        const semiring = semiringOf(kind, unit.type);
        const widths = [
          [A, semiring.a.bits],
          [B, semiring.b.bits],
          [C, semiring.c.bits],
        ] as const;
        unit.withSizes(widths, (sizes) => new ProductTranslator(t, unit, semiring, sizes).emit(fields));
      },
    },
  );
}

export function multiplies(plan: Plan): HartForm[] {
  return Object.entries(PREFIXES).map(([prefix, kind]) => multiplyInstruction(plan, prefix, kind));
}
