// The fast way to integer matrix products: rows are packed as int16, and WebAssembly SIMD multiplies them.
// Sums wrap to 32 bits in any order, so it equals `multiplyByLoops` whenever the elements fit in int16.

import { assign, branchIf, compileModule, instantiate, Locals, loop } from '@lanewise/toolkit/internal';
import { alignUp, type Memory, tabulate } from '@lanewise/toolkit/isa';
import { type Code, type I32, i32, i32x4, shuffleLanes, type V128, v128 } from '@lanewise/toolkit/wasm';

/** One side of a product: rows that run along the dimension that is summed. */
export interface Factor {
  readonly rows: number;
  readonly fitsInt16: boolean;
  /** The result may be overwritten by the next call. */
  row(index: number): Int32Array;
}

/** The sums that stay in registers: these rows of the left factor by these of the right. */
const TILE = { left: 2, right: 4 } as const;
const VECTOR_BYTES = 16;
const VECTOR_LANES = 8;

/** A strip holds a few left rows. A panel holds as many right rows as stay in the host's cache. */
const STRIP_ROWS = 2 * TILE.left;
const STRIP_BYTES = 256 * 1024;
const PANEL_BYTES = 256 * 1024;
const MOST_PANEL_ROWS = 1024;
const MOST_DEPTH = STRIP_BYTES / STRIP_ROWS / 2;
const SUM_ROW_BYTES = 4 * MOST_PANEL_ROWS;

export const SCRATCH_BYTES = STRIP_BYTES + PANEL_BYTES + STRIP_ROWS * SUM_ROW_BYTES;

/** Adds the product of a strip and a panel to `sums`, which has a row for each row of the strip. */
type Kernel = (strip: number, panel: number, panelEnd: number, rowBytes: number, sums: number) => void;

export class SimdMultiplier {
  private readonly memory: Memory;
  private readonly scratch: number;
  private kernel?: Kernel;

  constructor(memory: Memory, scratch: number) {
    this.memory = memory;
    this.scratch = scratch;
  }

  accepts(left: Factor, right: Factor, depth: number): boolean {
    return left.fitsInt16 && right.fitsInt16 && depth <= MOST_DEPTH;
  }

  /** Adds the product of each left row with each right row to `sums`, which is by left row. */
  accumulate(sums: Int32Array, left: Factor, right: Factor, depth: number): void {
    this.kernel ??= compileKernel(this.memory);
    const { buffer } = this.memory.wasm;
    const strip = new Int16Array(buffer, this.scratch, STRIP_BYTES / 2);
    const panel = new Int16Array(buffer, this.scratch + STRIP_BYTES, PANEL_BYTES / 2);
    const sumRows = tabulate(
      STRIP_ROWS,
      (l) => new Int32Array(buffer, panel.byteOffset + PANEL_BYTES + l * SUM_ROW_BYTES, MOST_PANEL_ROWS),
    );
    const pitch = alignUp(depth, VECTOR_LANES);
    const panelRows = Math.min(MOST_PANEL_ROWS, TILE.right * Math.floor(panel.length / pitch / TILE.right));

    // The zeros that end each left row cancel whatever lies past the end of a right one.
    strip.fill(0, 0, STRIP_ROWS * pitch);
    for (let firstRight = 0; firstRight < right.rows; firstRight += panelRows) {
      const rights = pack(right, firstRight, panelRows, panel, pitch);
      const panelEnd = panel.byteOffset + 2 * pitch * rights;
      const results = sumRows.map((row) => row.subarray(0, rights));
      for (let firstLeft = 0; firstLeft < left.rows; firstLeft += STRIP_ROWS) {
        const lefts = pack(left, firstLeft, STRIP_ROWS, strip, pitch);
        const startOf = (l: number): number => (firstLeft + l) * right.rows + firstRight;
        for (let l = 0; l < lefts; l++) results[l].set(sums.subarray(startOf(l), startOf(l) + rights));
        this.kernel(strip.byteOffset, panel.byteOffset, panelEnd, 2 * pitch, results[0].byteOffset);
        for (let l = 0; l < lefts; l++) sums.set(results[l], startOf(l));
      }
    }
  }
}

/** Copies up to `most` rows, and says how many there were. */
function pack(factor: Factor, first: number, most: number, into: Int16Array, pitch: number): number {
  const count = Math.min(most, factor.rows - first);
  for (let i = 0; i < count; i++) into.set(factor.row(first + i), i * pitch);
  return count;
}

function compileKernel(memory: Memory): Kernel {
  const locals = new Locals();
  const [strip, panel, panelEnd, rowBytes, results] = tabulate(5, () => locals.parameter('i32'));
  const offset = locals.declare('i32');
  const rightVector = locals.declare('v128');
  const leftVectors = tabulate(TILE.left, () => locals.declare('v128'));
  const sums = tabulate(TILE.left, () => tabulate(TILE.right, () => locals.declare('v128')));
  const vectorOf = (rows: I32, row: number): V128 =>
    v128.load(i32.add(i32.add(rows, i32.mul(rowBytes, row)), offset));

  const [nextRows, nextVector] = [Symbol('next rows'), Symbol('next vector')];
  const tile = (firstLeft: number): Code => [
    sums.flat().map((sum) => assign(sum, v128.const(0n))),
    assign(offset, i32.const(0)),
    loop(nextVector, [
      leftVectors.map((vector, l) => assign(vector, vectorOf(strip, firstLeft + l))),
      tabulate(TILE.right, (r) => [
        assign(rightVector, vectorOf(panel, r)),
        leftVectors.map((vector, l) =>
          assign(sums[l][r], i32x4.add(sums[l][r], i32x4.dot(vector, rightVector))),
        ),
      ]),
      assign(offset, i32.add(offset, VECTOR_BYTES)),
      branchIf(i32.ltU(offset, rowBytes), nextVector),
    ]),
    sums.map(([a, b, c, d], l) => {
      const row = (firstLeft + l) * SUM_ROW_BYTES;
      return [
        assign(a, addPairs(a, b)),
        assign(c, addPairs(c, d)),
        v128.store(results, row, i32x4.add(v128.load(results, row), addPairs(a, c))),
      ];
    }),
  ];
  const body = loop(nextRows, [
    tabulate(STRIP_ROWS / TILE.left, (i) => tile(i * TILE.left)),
    assign(results, i32.add(results, VECTOR_BYTES)),
    assign(panel, i32.add(panel, i32.mul(rowBytes, TILE.right))),
    branchIf(i32.ltU(panel, panelEnd), nextRows),
  ]);

  const main = locals.define('i32', [body, i32.const(0).code]);
  return instantiate(compileModule(main, [], memory.layout.wasmPages), { memory: memory.wasm });
}

/** The sums of neighbouring lanes, through `a` and then `b`. */
function addPairs(a: V128, b: V128): V128 {
  return i32x4.add(shuffleLanes(4, a, b, [0, 2, 4, 6]), shuffleLanes(4, a, b, [1, 3, 5, 7]));
}
