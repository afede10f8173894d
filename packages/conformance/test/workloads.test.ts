import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { formatFailure } from '../src/index.ts';
import { formatTable, workloadTable } from '../src/report/tables.ts';
import { factsOf, TARGETS } from '../src/targets/index.ts';
import { bitReversed, WORKLOADS } from '../src/workloads/definitions.ts';
import { shrink } from '../src/workloads/shrink.ts';
import { runWorkloads } from '../src/workloads/table.ts';

describe('definitions', () => {
  const square = { m: 1, n: 2, k: 2 };
  test.each([
    ['gemm-s8', square, { a: Int8Array.of(-128, 2), b: Int8Array.of(-128, 3, 1, -1) }, [16390, -130]],
    ['gemm-u8s8', square, { a: Uint8Array.of(255, 2), b: Int8Array.of(-128, 3, 1, -1) }, [-32634, 253]],
    // Halved twice, each time half-up: 1 becomes 1, and -3 becomes 0.
    [
      'requantise',
      { n: 4 },
      { x: Int32Array.of(1, -3, 600, -600), parameters: Int32Array.of(2 ** 30, 1, 5) },
      [6, 5, 127, -128],
    ],
    [
      'conv3x3',
      { h: 1, w: 2 },
      { x: Int8Array.from({ length: 12 }, (_, i) => i), weights: Int8Array.of(1, 0, 0, 0, 0, 0, 0, 10, 0) },
      [90, 101],
    ],
    [
      'fir-q15',
      { n: 3, taps: 2 },
      { x: Int16Array.of(1, 0, -32768, -32768), h: Int16Array.of(16384, -32768) },
      [1, 32767, 16384],
    ],
    ['cmatmul-q15', { m: 1, n: 1, k: 1 }, { a: Int16Array.of(3, 100), b: Int16Array.of(0, 16384) }, [-50, 2]],
    // Rounding the second product on its own would lose the 2^-24.
    [
      'gemm-f32',
      { m: 1, n: 1, k: 2 },
      { a: Float32Array.of(-1, 1 + 2 ** -12), b: Float32Array.of(1, 1 + 2 ** -12) },
      [2 ** -11 + 2 ** -24],
    ],
  ])('%s', (name, size, inputs, expected) => {
    expect([...WORKLOADS[name].compute({ size, inputs })]).toEqual(expected);
  });

  test("the FFT's last stage is the DFT over n", () => {
    const n = 32;
    const inputs = WORKLOADS['fft-q15'].inputs({ n }, new Random(1), 'random');
    const y = WORKLOADS['fft-q15'].compute({ size: { n }, inputs }).slice(-2 * n);
    const x = bitReversed(inputs.x);
    for (let bin = 0; bin < n; bin++) {
      let [re, im] = [0, 0];
      for (let t = 0; t < n; t++) {
        const [cos, sin] = [Math.cos, Math.sin].map((part) => part((-2 * Math.PI * bin * t) / n) / n);
        re += x[2 * t] * cos - x[2 * t + 1] * sin;
        im += x[2 * t] * sin + x[2 * t + 1] * cos;
      }
      expect(Math.hypot(y[2 * bin] - re, y[2 * bin + 1] - im)).toBeLessThan(4);
    }
  });
});

// `lanewise-conformance workloads` runs the whole table. A third of it is enough to test the hosts.
test.each(TARGETS)('%s has at least two workloads, and passes a sample of its kernels', async (target) => {
  const kernels = (await factsOf(target)).backends.flatMap((backend) => Object.entries(backend.kernels));
  expect(new Set(kernels.filter(([, kernel]) => kernel.file).map(([name]) => name)).size).toBeGreaterThan(1);
  const cells = await runWorkloads({
    targets: [target],
    jobs: 1,
    engines: ['jit'],
    shard: { index: 0, count: 3 },
  });
  expect(cells.flatMap(({ failure }) => (failure ? formatFailure(failure) : []))).toEqual([]);
  expect(cells.some(({ runs }) => runs > 0)).toBe(true);
});

test('a failure shrinks in size, then in values', () => {
  const workload = WORKLOADS['gemm-s8'];
  const size = { m: 7, n: 19, k: 37 };
  const failing = { size, inputs: workload.inputs(size, new Random(1), 'random') };
  const small = shrink(workload, failing, ({ size, inputs }) => size.k >= 5 && inputs.a[4] < 0);
  expect(small.size).toEqual({ m: 1, n: 1, k: 5 });
  expect([[...small.inputs.a], [...small.inputs.b]]).toEqual([
    [0, 0, 0, 0, -1],
    [0, 0, 0, 0, 0],
  ]);
});

test('the table tells a missing kernel from one that does not apply', () => {
  const cell = (workload, status, reason) => ({
    target: 't',
    backend: 't',
    workload,
    status,
    reason,
    runs: 0,
  });
  const table = formatTable(
    workloadTable([cell('a', 'no-kernel'), cell('b', 'not-applicable', 'no floats')]),
  );
  expect(table.split('\n')).toEqual(['   a          b', 't  no kernel  n/a [1]', '', '[1] no floats']);
});
