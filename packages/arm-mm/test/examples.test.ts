import { readFileSync } from 'node:fs';
import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { SMALL } from '../../../test/support/cases.ts';
import { assemble, createMachine } from '../src/index.ts';

function loadExample(name, options) {
  const machine = createMachine({ ...SMALL, ...options });
  machine.load(assemble(readFileSync(new URL(`../examples/${name}`, import.meta.url))));
  return machine;
}

/** Each row of `a` times each row of `b`. */
function product(a, b, depth) {
  const rowsOf = (matrix) =>
    Array.from({ length: matrix.length / depth }, (_, i) => [...matrix.subarray(i * depth, (i + 1) * depth)]);
  return Int32Array.from(
    rowsOf(a).flatMap((row) => rowsOf(b).map((column) => row.reduce((sum, x, k) => sum + x * column[k], 0))),
  );
}

describe.each(['jit', 'reference'])('on %s', (engine) => {
  const random = new Random(engine);

  test('gemm.s multiplies unsigned by signed bytes', () => {
    const [rows, columns, depth] = [20, 28, 144];
    const a = random.bytes(rows * depth);
    const b = new Int8Array(random.bytes(columns * depth));
    const machine = loadExample('gemm.s', { engine });
    const c = machine.alloc(new Int32Array(rows * columns));
    machine.call('gemm', machine.alloc(a), machine.alloc(b), c, rows, columns, depth);
    expect(c.read()).toEqual(product(a, b, depth));
  });

  test.each([128, 256, 512, 1024, 2048])('gemv-sme2.s is right at svl %i, with a ragged tail', (svl) => {
    const [rows, depth] = [9, 2221];
    const matrix = random.bytes(rows * depth);
    const vector = new Int8Array(random.bytes(depth));
    const machine = loadExample('gemv-sme2.s', { engine, svl, jitThreshold: 2 });
    const result = machine.alloc(new Int32Array(rows));
    machine.call('gemv', machine.alloc(matrix), machine.alloc(vector), result, rows, depth);
    expect(result.read()).toEqual(product(matrix, vector, depth));
  });

  describe.each([128, 512, 2048])('with %i-bit vectors', (bits) => {
    const options = { engine, vl: bits, svl: bits, jitThreshold: 2 };
    const signedBytes = (count) => new Int8Array(random.bytes(count));
    const SHAPES = [
      [1, 1, 2],
      [5, 131, 6],
      [19, 7, 70],
    ];

    test.each(SHAPES)('gemm-sve.s multiplies floats, %i by %i by %i', (rows, columns, depth) => {
      // Sums of so few products of bytes are exact as floats.
      const [a, b] = [signedBytes(rows * depth), signedBytes(columns * depth)];
      const transposed = Float32Array.from(b, (_, i) => b[(i % columns) * depth + Math.floor(i / columns)]);
      const machine = loadExample('gemm-sve.s', options);
      const c = machine.alloc(new Float32Array(rows * columns));
      const inputs = [machine.alloc(Float32Array.from(a)), machine.alloc(transposed)];
      machine.call('gemm', ...inputs, c, rows, columns, depth);
      expect(c.read()).toEqual(Float32Array.from(product(a, b, depth)));
    });

    test.each(SHAPES)('gemm-sme2.s multiplies bytes, %i by %i by %i', (rows, columns, evenDepth) => {
      const depth = evenDepth + 1;
      const [a, b] = [signedBytes(rows * depth), signedBytes(columns * depth)];
      const machine = loadExample('gemm-sme2.s', options);
      const c = machine.alloc(new Int32Array(rows * columns));
      machine.call('gemm', machine.alloc(a), machine.alloc(b), c, rows, columns, depth);
      expect(c.read()).toEqual(product(a, b, depth));
    });

    test.each([2, 70, 1030])('gemv-int4.s unpacks and scales rows of %i weights', (depth) => {
      const rows = 5;
      const weights = signedBytes(rows * depth).map((byte) => byte >> 4);
      const packed = new Uint8Array(weights.length / 2).map(
        (_, i) => (weights[2 * i] & 0xf) | (weights[2 * i + 1] << 4),
      );
      const scales = Float32Array.from(signedBytes(rows), (byte) => byte / 100);
      const vector = signedBytes(depth);
      const machine = loadExample('gemv-int4.s', options);
      const result = machine.alloc(new Float32Array(rows));
      const inputs = [packed, scales, vector].map((array) => machine.alloc(array));
      machine.call('gemv', ...inputs, result, rows, depth);
      const sums = product(weights, vector, depth);
      expect(result.read()).toEqual(scales.map((scale, i) => scale * sums[i]));
    });
  });
});
