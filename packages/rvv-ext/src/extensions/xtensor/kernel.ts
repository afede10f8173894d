// The fast way to integer matrix products: rows are packed as int16, and WebAssembly SIMD multiplies them.
// Sums wrap to 32 bits in any order, so it equals `multiplyByLoops` whenever the elements fit in int16.

import { alignUp, type Memory } from '@lanewise/toolkit';
import { assign, branchIf, encodeModule, Locals, loop } from '@lanewise/toolkit/internal';
import { type Code, type I32, i32, i32x4, shuffleLanes, type V128, v128 } from '@lanewise/toolkit/wasm';

/** One side of a product: rows that run along the dimension that is summed. */
export interface Factor {
  readonly rows: number;
  readonly fitsInt16: boolean;
  /** The result may be overwritten by the next call. */
  row(index: number): Int32Array;
}

/** The sums that stay in registers: these rows of the left factor by these of the right. */
const TILE = { left: 4, right: 2 } as const;
const VECTOR_BYTES = 16;
const VECTOR_LANES = 8;

/** A strip holds one tile's left rows. A panel holds as many right rows as stay in the host's cache. */
const STRIP_BYTES = 256 * 1024;
const PANEL_BYTES = 256 * 1024;
const MOST_PANEL_ROWS = 1024;
const MOST_DEPTH = STRIP_BYTES / TILE.left / 2;

export const SCRATCH_BYTES = STRIP_BYTES + PANEL_BYTES + MOST_PANEL_ROWS * VECTOR_BYTES;

/** Multiplies a strip by a panel. Each right row gives one vector: its sums with the four left rows. */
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
    const tiles = new Int32Array(buffer, panel.byteOffset + PANEL_BYTES, MOST_PANEL_ROWS * TILE.left);
    const pitch = alignUp(depth, VECTOR_LANES);
    const panelRows = Math.min(MOST_PANEL_ROWS, TILE.right * Math.floor(panel.length / pitch / TILE.right));

    // The zeros that end each left row cancel whatever lies past the end of a right one.
    strip.fill(0, 0, TILE.left * pitch);
    for (let firstRight = 0; firstRight < right.rows; firstRight += panelRows) {
      const rights = pack(right, firstRight, panelRows, panel, pitch);
      const panelEnd = panel.byteOffset + 2 * pitch * rights;
      for (let firstLeft = 0; firstLeft < left.rows; firstLeft += TILE.left) {
        const lefts = pack(left, firstLeft, TILE.left, strip, pitch);
        this.kernel(strip.byteOffset, panel.byteOffset, panelEnd, 2 * pitch, tiles.byteOffset);
        for (let l = 0; l < lefts; l++) {
          const start = (firstLeft + l) * right.rows + firstRight;
          for (let r = 0; r < rights; r++) sums[start + r] += tiles[r * TILE.left + l];
        }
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
  const [strip, panel, panelEnd, rowBytes, results] = times(5, () => locals.parameter('i32'));
  const offset = locals.declare('i32');
  const leftVector = locals.declare('v128');
  const rightVectors = times(TILE.right, () => locals.declare('v128'));
  const sums = times(TILE.right, () => times(TILE.left, () => locals.declare('v128')));
  const vectorOf = (rows: I32, row: number): V128 =>
    v128.load(i32.add(i32.add(rows, i32.mul(rowBytes, row)), offset));

  const [nextTile, nextVector] = [Symbol('next tile'), Symbol('next vector')];
  const accumulate: Code = loop(nextVector, [
    rightVectors.map((vector, r) => assign(vector, vectorOf(panel, r))),
    times(TILE.left, (l) => [
      assign(leftVector, vectorOf(strip, l)),
      rightVectors.map((vector, r) =>
        assign(sums[r][l], i32x4.add(sums[r][l], i32x4.dot(leftVector, vector))),
      ),
    ]),
    assign(offset, i32.add(offset, VECTOR_BYTES)),
    branchIf(i32.ltU(offset, rowBytes), nextVector),
  ]);
  const body = loop(nextTile, [
    sums.flat().map((sum) => assign(sum, v128.const(0n))),
    assign(offset, i32.const(0)),
    accumulate,
    sums.map(([a, b, c, d], r) => [
      assign(a, addPairs(a, b)),
      assign(c, addPairs(c, d)),
      v128.store(results, r * VECTOR_BYTES, addPairs(a, c)),
    ]),
    assign(results, i32.add(results, TILE.right * VECTOR_BYTES)),
    assign(panel, i32.add(panel, i32.mul(rowBytes, TILE.right))),
    branchIf(i32.ltU(panel, panelEnd), nextTile),
  ]);

  const main = locals.define('i32', [body, i32.const(0).code]);
  const module = new WebAssembly.Module(encodeModule(main, [], memory.layout.wasmPages));
  const host = { memory: memory.wasm, table: new WebAssembly.Table({ element: 'anyfunc', initial: 0 }) };
  return new WebAssembly.Instance(module, { host }).exports.main as Kernel;
}

/** The sums of neighbouring lanes, through `a` and then `b`. */
function addPairs(a: V128, b: V128): V128 {
  return i32x4.add(shuffleLanes(4, a, b, [0, 2, 4, 6]), shuffleLanes(4, a, b, [1, 3, 5, 7]));
}

function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
