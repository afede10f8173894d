import { readFileSync } from 'node:fs';
import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble } from '../src/index.ts';
import { ENGINES, smallMachine } from './support.ts';

function example(name: string) {
  const onWarning = ({ message }) => expect.unreachable(message);
  return assemble(readFileSync(new URL(`../examples/${name}`, import.meta.url)), { onWarning });
}

const clamp = (value: number) => Math.max(-0x8000, Math.min(0x7fff, value));

function matrixProduct(a: Int16Array, b: Int16Array, depth: number) {
  const c = new Int16Array(32);
  for (let at = 0; at < 16; at++) {
    for (let pair = 0; pair < depth; pair += 2) {
      const sum = [0, 0];
      for (const k of [pair, pair + 1]) {
        const [aIm, aRe] = a.subarray(2 * ((at >> 2) * depth + k));
        const [bIm, bRe] = b.subarray(2 * (4 * k + (at & 3)));
        sum[0] += aRe * bIm + aIm * bRe;
        sum[1] += aRe * bRe - aIm * bIm;
      }
      for (const part of [0, 1])
        c[2 * at + part] = clamp(c[2 * at + part] + clamp(Math.floor(sum[part] / 0x8000 + 0.5)));
    }
  }
  return c;
}

describe.each(ENGINES)('on %s', (engine) => {
  const machine = smallMachine(engine);
  const random = new Random('examples');

  test.each([2, 4, 6, 200])('matmul.asm multiplies at a depth of %d', (depth) => {
    machine.load(example('matmul.asm'));
    const [a, b] = [0, 1].map(() => new Int16Array(random.bytes(16 * depth).buffer));
    const c = machine.alloc(new Int16Array(32));
    machine.call('matmul4', machine.alloc(a), machine.alloc(b), c, depth);
    expect(c.read()).toEqual(matrixProduct(a, b, depth));
  });

  test('matmul.asm starts two CMATMPYR1 a cycle, which its resources just allow', () => {
    machine.load(example('matmul.asm'));
    expect(machine.run()).toMatchObject({ reason: 'end', status: 0 });
    const { units, loops, cycles, stalls } = machine.statistics.pipeline;
    expect([units['.M1'], units['.M2']]).toEqual([128, 128]);
    expect(cycles - 128).toBeLessThan(45);
    expect(stalls).toBeLessThan(3);
    expect(loops[0]).toMatchObject({ iterations: 32, interval: 4, resourceBound: 4 });
    const both = (count: number) => ({ 'A-side': count, 'B-side': count });
    expect(loops[0].resources).toMatchObject({
      '.D units': both(4),
      '.M units': both(4),
      '.X cross paths': both(2),
      'Logical ops (.LS)': both(5),
    });
  });

  test('complex-multiply.asm multiplies', () => {
    machine.load(example('complex-multiply.asm'));
    machine.run();
    expect([...new Float32Array(machine.memory.read(machine.addressOf('z'), 24).buffer)]).toEqual([
      10, -5, 0, -1, 0, 2.5,
    ]);

    const [x, y] = [0, 1].map(() => Float32Array.from({ length: 80 }, () => random.below(2001) / 7 - 100));
    const z = machine.alloc(new Float32Array(80));
    machine.call('complex_multiply', machine.alloc(x), machine.alloc(y), z, 40);
    const product = (i: number, j: number) => Math.fround(x[i] * y[j]);
    expect(z.read()).toEqual(
      x.map((_, i) =>
        i % 2 ? product(i, i) - product(i - 1, i - 1) : product(i + 1, i) + product(i, i + 1),
      ),
    );
  });
});
