import { readFileSync } from 'node:fs';
import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble, createMachine } from '../src/index.ts';
import { PROFILES } from './support/values.ts';

const example = (name) => readFileSync(new URL(`../examples/${name}`, import.meta.url));

const plus = (a, b) => ({ re: a.re + b.re, im: a.im + b.im });
const times = (a, b) => ({ re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re });
const product = (a, b) =>
  a.map((row) => b[0].map((_, j) => row.map((z, k) => times(z, b[k][j])).reduce(plus)));

function randomMatrix(random, rows, columns) {
  const part = () => random.uint32() / 2 ** 30 - 2;
  return Array.from({ length: rows }, () =>
    Array.from({ length: columns }, () => ({ re: part(), im: part() })),
  );
}

function largestError(actual, expected) {
  const wanted = expected.flat();
  expect(actual.flat()).toHaveLength(wanted.length);
  return Math.max(...actual.flat().map((z, i) => Math.hypot(z.re - wanted[i].re, z.im - wanted[i].im)));
}

describe.each(PROFILES)('%s', (profile) => {
  const machine = createMachine({ profile });
  const { banks, registers } = machine;
  const random = new Random(profile);
  const run = (name, inputs, defines) => {
    machine.load(assemble(example(name), { profile, defines }));
    for (const [index, matrix] of inputs.entries()) banks.set(`bank${index}`, matrix);
    expect(machine.run().reason).toBe('end');
  };
  const lanesOf = (name) => {
    const parts = Array.from(registers.lanes(name, BigInt64Array), (raw) => Number(raw) / 2 ** 32);
    return parts.flatMap((re, i) => (i % 2 === 0 ? [{ re, im: parts[i + 1] }] : []));
  };

  test.each([4, 8])('matmul.asm multiplies matrices of side %i', (side) => {
    const [a, b] = [randomMatrix(random, side, side), randomMatrix(random, side, side)];
    run('matmul.asm', [a, b], { N: String(side) });
    expect(largestError(banks.get('bank2', [side, side]), product(a, b))).toBeLessThan(1e-8);
  });

  test('solve.asm recovers x from A x, even with a zero in the corner', () => {
    for (let trial = 0; trial < 10; trial++) {
      const [a, x] = [randomMatrix(random, 4, 4), randomMatrix(random, 4, 1)];
      a[0][0] = { re: 0, im: 0 };
      run('solve.asm', [a, product(a, x)]);
      expect(largestError(banks.get('bank2', [4, 1]), x)).toBeLessThan(1e-7);
    }
  });

  test('power.asm finds the eigenvalue that NumPy does', () => {
    machine.reset();
    banks.load('bank0', example('a.csv'), 'a.csv');
    const a = banks.get('bank0', [4, 4]);
    run('power.asm', [a]);
    const [eigenvalue] = lanesOf('s5');
    const x = lanesOf('v1')
      .slice(0, 4)
      .map((z) => [z]);
    expect(largestError([eigenvalue], [{ re: 5.57076418, im: -0.12243034 }])).toBeLessThan(1e-7);
    expect(largestError(product(a, x), product(x, [[eigenvalue]]))).toBeLessThan(1e-7);
    expect(Math.hypot(...x.flatMap(([z]) => [z.re, z.im]))).toBeCloseTo(1, 7);
  });
});
