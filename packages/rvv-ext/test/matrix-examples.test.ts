import { readFileSync } from 'node:fs';
import { f16 } from '@lanewise/numerics';
import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test, vi } from 'vitest';
import { SMALL } from '../../../test/support/cases.ts';
import { assemble, createMachine } from '../src/index.ts';
import { times } from './support/states.ts';

describe('matmul-fp16.s', () => {
  const isa = 'rv64gcv_zvfh_xmatrix';
  const program = assemble(readFileSync(new URL('../examples/matmul-fp16.s', import.meta.url), 'utf8'), {
    isa,
  });

  test('its main gives the results in its comments', () => {
    const machine = createMachine({ ...SMALL, isa });
    machine.load(program);
    expect(machine.run().status).toBe(0);
    const { buffer } = machine.memory.read(machine.addressOf('product'), 16);
    expect([...new Uint16Array(buffer)].map((bits) => f16.toNumber(bits))).toEqual([
      6.5, -3, -1, 4.5, 6.5, 0, 0, 4.5,
    ]);
  });

  test.each([{}, { mlen: 256, rlen: 64 }, { mlen: 4096, rlen: 256 }, { mlen: 65536, rlen: 1024, vlen: 512 }])(
    'both kernels are right with %o',
    (geometry) => {
      const [m, k, n] = [23, 19, 37];
      const random = new Random('fp16');
      const [a, b] = [m * k, k * n].map((count) =>
        Uint16Array.from(times(count, () => Number(random.ordinaryFloat(f16)))),
      );
      // A product of halves is an exact single, so the host's singles round as the fused steps do.
      const sums = times(m * n, (at) =>
        times(
          k,
          (s) => f16.toNumber(a[Math.floor(at / n) * k + s]) * f16.toNumber(b[s * n + (at % n)]),
        ).reduce((sum, product) => Math.fround(sum + product)),
      );
      const machine = createMachine({ ...SMALL, isa, ...geometry, jitThreshold: 5 });
      machine.load(program);
      const run = (kernel) => {
        const c = machine.alloc(new Uint16Array(m * n));
        machine.call(kernel, c, machine.alloc(a), machine.alloc(b), m, k, n);
        return [...c.read()];
      };
      expect(run('matmul_float16')).toEqual(sums.map((sum) => f16.fromNumber(sum)));
      expect(run('fused_matmul_relu_float16')).toEqual(sums.map((sum) => f16.fromNumber(Math.max(sum, 0))));
    },
  );
});

test("one dgemm binary is right on every geometry, at the manual's intensity", async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await import('../examples/dgemm.js');
  const lines = log.mock.calls.flat();
  log.mockRestore();
  // biome-ignore format: the last column of Table 1
  const pairs = [[256, 2, 1], [512, 2, 2], [1024, 2, 4], [1024, 4, 1], [2048, 2, 8], [2048, 4, 2]];
  expect(lines).toEqual(
    pairs.map(([vlen, lambda, tiles]) => {
      const intensity = ((4 * lambda * tiles) / (1 + tiles)).toFixed(4);
      return `VLEN ${vlen}, λ ${lambda}, L ${tiles}: right, ${intensity} multiply-adds per element loaded`;
    }),
  );
});
