// The inner loops of a translated matrix product. An instruction first copies its factors to scratch
// space, widened and in the order that these loops read them, so its registers may overlap.

import type { FloatEnvironment } from '@lanewise/numerics';
import { tabulate } from '@lanewise/toolkit/isa';
import { type FloatOptions, i64, type V128 } from '@lanewise/toolkit/wasm';
import type { Hart } from '../cpu.ts';
import { FloatTranslator, f } from '../extensions/f/index.ts';
import type { HartTranslator } from '../translator.ts';
import { type Count, forEach, type Place, VECTOR_BYTES } from './loops.ts';
import type { LaneSemiring, Semiring } from './semirings.ts';

/** A matrix in linear memory. */
export interface Grid {
  readonly start: Place;
  /** The bytes from one row to the next. */
  readonly pitch: number;
}

/** A matrix of factors. Each element of it may have several parts, which are stepped through in order. */
interface Factors extends Grid {
  /** The bytes from one part to the next. */
  readonly partPitch: number;
  /** The factors that a vector of C needs, given where the first of them is. */
  load(first: Place): V128;
}

export interface Product {
  readonly rows: Count;
  /** The vectors in a row of B and C. */
  readonly vectors: Count;
  readonly depth: Count;
  readonly parts: number;
  readonly a: Factors;
  readonly b: Factors;
  /** Its elements are as wide as the lanes. */
  readonly c: Grid;
}

/** Eight running sums and their factors fit the 16 registers of an x86 host. */
const MOST_SUMS = 8;
const MOST_VECTORS = 4;

/** How many rows and vectors of C are computed together. Counts that are numbers are powers of two. */
function blockOf({ rows, vectors }: Product, isFloat: boolean): { rows: number; vectors: number } {
  const across = typeof vectors === 'number' ? Math.min(vectors, MOST_VECTORS) : 1;
  // A float step takes dozens of host instructions, which hide its loads anyway.
  const most = (isFloat ? MOST_VECTORS : MOST_SUMS) / across;
  return { rows: typeof rows === 'number' ? Math.min(rows, most) : 1, vectors: across };
}

/** C ⊕= A ⊗ B. */
export function emitProduct(
  t: HartTranslator,
  lanes: LaneSemiring,
  product: Product,
  isFloat: boolean,
): void {
  const { a, b, c } = product;
  const block = blockOf(product, isFloat);
  const emitBlock = (aRows: Place, bColumns: Place, corner: Place): void => {
    const placeOf = (i: number, j: number): Place => corner.plus(i, c.pitch).plus(j, VECTOR_BYTES);
    const sums = tabulate(block.rows, (i) => tabulate(block.vectors, (j) => t.let(placeOf(i, j).get())));
    const emitStep = (aColumn: Place, bRow: Place): void => {
      const right = tabulate(block.vectors, (j) => t.let(b.load(bRow.plus(j, VECTOR_BYTES))));
      for (const [i, row] of sums.entries()) {
        const left = t.let(a.load(aColumn.plus(i, a.pitch)));
        for (const [j, sum] of row.entries()) t.set(sum, lanes.step(sum, left, right[j]));
      }
    };
    const stepAt = (k: Count, part: Count): void =>
      emitStep(
        aRows.plus(part, a.partPitch).plus(k, lanes.bits / 8),
        bColumns.plus(part, b.partPitch).plus(k, b.pitch),
      );
    // Steps are not unrolled: the host would do all their loads first, and run out of registers.
    const each = (end: Count, body: (index: Count) => void): void => forEach(t, end, 1, body, 1);
    // Integers may be summed in any order, so the longer loop goes inside.
    if (isFloat) each(product.depth, (k) => each(product.parts, (part) => stepAt(k, part)));
    else each(product.parts, (part) => each(product.depth, (k) => stepAt(k, part)));
    for (const [i, row] of sums.entries()) {
      for (const [j, sum] of row.entries()) {
        lanes.check?.(sum);
        placeOf(i, j).set(sum);
      }
    }
  };
  const emitRows = (i: Count): void => {
    const [aRows, cRows] = [a.start.plus(i, a.pitch), c.start.plus(i, c.pitch)];
    const emitColumns = (j: Count): void =>
      emitBlock(aRows, b.start.plus(j, VECTOR_BYTES), cRows.plus(j, VECTOR_BYTES));
    forEach(t, product.vectors, block.vectors, emitColumns, 1);
  };
  forEach(t, product.rows, block.rows, emitRows, 1);
}

/** What a semiring rounds with. Integers need none, and work on a hart that has no floats. */
export function environmentFor(hart: Hart, { c }: Semiring): FloatEnvironment {
  return (c.format && hart.stateOf(f).environment()) as FloatEnvironment;
}

export function floatOptions(t: HartTranslator): FloatOptions {
  return new FloatTranslator(t, t.layoutOf(f)).options();
}

export function lanesFor(t: HartTranslator, semiring: Semiring): LaneSemiring {
  return semiring.lanes(t, (semiring.c.format && floatOptions(t)) as FloatOptions);
}

/** From so many multiply-adds on, the warm-up on the reference semantics would outlast many a program. */
const COSTLY_MULTIPLY_ADDS = { integer: 2 ** 11, float: 2 ** 7 };

export function isCostlyProduct(multiplyAdds: number, isFloat: boolean): boolean {
  return multiplyAdds >= COSTLY_MULTIPLY_ADDS[isFloat ? 'float' : 'integer'];
}

/**
 * Returns to the dispatcher after a long instruction. A region otherwise runs a million instructions at
 * a time, and the host can swap in its optimised code only between such runs. Call it before any store.
 */
export function leaveRegion(t: HartTranslator): void {
  t.jump(i64.const(t.nextPc));
}
