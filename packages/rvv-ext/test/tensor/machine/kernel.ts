import { Random } from '@lanewise/toolkit/testing';
import { expect, test, vi } from 'vitest';
import { configure, padWord, stencilWord } from '../../../src/extensions/xtensor/index.ts';
import { SimdMultiplier } from '../../../src/extensions/xtensor/kernel.ts';
import { loaded, newMachine, set } from './support.ts';

const machines = ['reference', 'jit'].map(newMachine);
const OUT = 0x18000;
const contents = new Random('lanes').bytes(OUT + 32 * 61);

/** Runs the lines on both engines, and says how often each used the kernel. */
function race(lines: string[], fill = (lane) => contents.subarray(61 * lane, 61 * lane + OUT)) {
  const kernel = vi.spyOn(SimdMultiplier.prototype, 'accumulate');
  const lanes = Array.from({ length: 32 }, (_, lane) => `lane${lane}`);
  const [reference, jit] = machines.map((machine) => {
    loaded(machine, ...lines);
    for (const [lane, name] of lanes.entries()) machine.registers.set(name, fill(lane));
    kernel.mockClear();
    machine.run();
    const results = Buffer.concat(lanes.map((name) => machine.registers.bytes(name).subarray(OUT)));
    return { results, uses: kernel.mock.calls.length };
  });
  kernel.mockRestore();
  expect(reference.results.some(Boolean)).toBe(true);
  expect(jit.results.equals(reference.results)).toBe(true);
  return [reference.uses, jit.uses];
}

const product = (type, rows, depth, columns) => [
  configure('ta8', { type, shape: [1, rows, 1, depth], address: 0 }),
  configure('ta9', { type, shape: [1, columns, 1, depth], address: 0x3000 }),
  configure('ta10', { type: 'int32', shape: [1, rows, 1, columns], address: OUT }),
  'mm.nt ta10, ta8, ta9, ca0, 0, 0',
];

test.each([
  ['int8', 1, 1, 1],
  ['int8', 67, 131, 45],
  ['uint8', 5, 9, 2051],
  ['int4', 6, 4099, 67],
  ['int16', 9, 1000, 263],
  ['int8', 5, 32768, 7],
])('the kernel equals the loops on %s, %i x %i x %i', (...sizes) => {
  expect(race(product(...sizes))).toEqual([0, 1]);
});

test.each([
  ['int8', 2, 32769, 2],
  ['uint16', 5, 40, 5],
  ['int32', 5, 40, 5],
])('the loops take %s, %i x %i x %i, which the kernel cannot', (...sizes) => {
  expect(race(product(...sizes))).toEqual([0, 0]);
});

test('pairs of products of -32768 wrap alike', () => {
  expect(race(product('int16', 3, 6, 3), () => new Int16Array(OUT / 2).fill(-32768))).toEqual([0, 1]);
});

test('the kernel equals the loops on a convolution of several panels and batches', () => {
  const lines = [
    configure('ta8', { type: 'uint8', shape: [2, 70, 17, 19], address: 0 }),
    configure('ta9', { type: 'int8', shape: [1, 1, 1, 1], address: 0x3000 }),
    configure('ta10', { type: 'int32', shape: [2, 7, 17, 19], address: OUT }),
    configure('ta11', { type: 'int8', shape: [1, 7, 1, 1], address: 0x8000 }),
    set('cfg.stencil', stencilWord({ kernel: [3, 3] })),
    set('cfg.pad', padWord({ top: 1, bottom: 1, left: 2, value: 128 })),
    'cfg.kzp ta11',
    'conv ta10, ta8, ta9, ca0, 0',
  ];
  expect(race(lines)).toEqual([0, 2]);
});
