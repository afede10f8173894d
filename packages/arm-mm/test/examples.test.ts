import { readFileSync } from 'node:fs';
import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble, createMachine } from '../src/index.ts';

function loadExample(name, options) {
  const machine = createMachine(options);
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
});
