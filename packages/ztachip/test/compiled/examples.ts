import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { nodeHost } from '@lanewise/toolkit/node';
import { expect, test } from 'vitest';
import { compilePcore, createMachine, mem, pcore } from '../../src/index.ts';
import { compileAppFiles } from '../../src/node.ts';
import { ENGINES, example } from '../support.ts';

/** What an example prints, which must be the same on both engines and come with no warning. */
async function outputOf(name: string, pcores?: 4 | 8) {
  const app = await compileAppFiles([example(name)], { pcores });
  expect(app.warnings).toEqual([]);
  const [first, second] = ENGINES.map((engine) => {
    const { host } = app.createSystem({ engine, onWarning: ({ message }) => expect.fail(message) });
    expect(host.run().status).toBe(0);
    return host.stdout;
  });
  expect(second).toBe(first);
  return first;
}

test.each([4, 8] as const)('vector_add on %i pcores', async (pcores) => {
  expect(await outputOf('vector_add.m', pcores)).toBe('7 + 100 = 107\n1999 + 100 = 2047\n499 + 100 = 599\n');
});

test('dual_hart', async () => {
  expect(await outputOf('dual_hart.m')).toBe('2048 of 2048 columns agree with the host\n');
});

test('remap', async () => {
  const rows = (await outputOf('remap.m')).trim().split('\n').slice(1);
  expect(rows).toHaveLength(8);
  for (const [x, third, byte] of rows.map((row) => row.trim().split(/ +/).map(Number))) {
    expect(Math.abs(third - x)).toBeLessThanOrEqual(1);
    expect(byte).toBe(Math.min(255, Math.max(0, 3 * x)));
  }
});

test('edges writes a picture beside its Sobel filter', async ({ onTestFinished }) => {
  const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'edges.bmp');
  const { host } = (await compileAppFiles([example('edges.m')])).createSystem({
    host: { ...nodeHost({ folders: [folder] }), stdout: () => {} },
  });
  expect(host.run({ args: ['edges', path] }).status).toBe(0);

  const file = readFileSync(path);
  const [pixels, width, height] = [file.readUInt32LE(10), file.readUInt32LE(18) / 2, file.readUInt32LE(22)];
  expect([file.toString('latin1', 0, 2), width, height, file.length]).toEqual([
    'BM',
    200,
    150,
    file.readUInt32LE(2),
  ]);
  const at = (x: number, y: number) =>
    x < 0 || y < 0 || x >= width || y >= height ? 40 : file[pixels + y * 2 * width + x];
  const [expected, actual] = [[], []];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      let [across, down] = [0, 0];
      for (const d of [-1, 0, 1]) {
        across += (2 - Math.abs(d)) * (at(x + 1, y + d) - at(x - 1, y + d));
        down += (2 - Math.abs(d)) * (at(x + d, y + 1) - at(x + d, y - 1));
      }
      expected.push(Math.min(255, (Math.abs(across) + Math.abs(down)) >> 1));
      actual.push(file[pixels + y * 2 * width + width + x]);
    }
  }
  expect(expected).toContain(255);
  expect(actual.join()).toBe(expected.join());
});

test("the README's TypeScript", () => {
  const machine = createMachine();
  machine.load(compilePcore('vint16 k::x; _kernel_ void k::triple() { x = x * 3; }'));
  const samples = Int16Array.of(1, -20, 300, 1000);
  machine.transfer(pcore('k::x'), mem(samples));
  machine.execute('k::triple');
  machine.transfer(mem(samples), pcore('k::x'));
  expect([...samples]).toEqual([3, -60, 900, 2047]);
});
