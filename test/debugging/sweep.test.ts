import { expect, test } from 'vitest';
import { assemble, createMachine, sweep, Trap } from '../../packages/arm-mm/src/index.ts';

const LENGTHS = { vl: [128, 256, 512] };

/** Stores one whole vector of 0, 1, 2 and so on. */
function fill(config, words) {
  const machine = createMachine({ ...config, memory: 2 ** 25 });
  machine.load(assemble('f: index z0.s, #0, #1; str z0, [x0]; ret'));
  const out = machine.alloc(new Int32Array(words));
  machine.call('f', out);
  return { out: out.read() };
}

test('sweep finds where lengths differ, and takes a trap as an outcome', async () => {
  const { agree, groups } = await sweep(LENGTHS, (config) => fill(config, 8));
  expect(agree).toBe(false);
  expect(groups).toMatchObject([
    { configs: [{ vl: 128 }], differences: [] },
    {
      configs: [{ vl: 256 }],
      differences: [{ output: 'out', index: 4, value: '4', firstValue: '0', count: 4, total: 8 }],
    },
    { configs: [{ vl: 512 }], failure: expect.stringContaining('past the end') },
  ]);
});

test('sweep throws if no run works, so that such a kernel cannot pass', async () => {
  await expect(sweep(LENGTHS, (config) => fill(config, 1))).rejects.toThrow(Trap);
});

test.each([
  [[Number.NaN, Number.NaN], undefined],
  [[0, -0], 'the result is -0, but 0 in A'],
  [[1n, -1n], 'the result is -1, but 1 in A'],
  [['a\nb', 'a\nc'], 'the result, line 2, is "c", but "b" in A; 1 of 2 lines differs'],
  [[Uint8Array.of(1), Uint8Array.of(1, 2)], 'the result[1] is 2, but missing in A; 1 of 2 elements differs'],
  [[0x3c, 0x40].map((top) => ({ bytes: Uint8Array.of(0, top), type: 'f16' })), 'the result is 2, but 1 in A'],
])('sweep compares %o bit by bit', async (values, message) => {
  const { groups } = await sweep({ index: [0, 1] }, async ({ index }) => values[index]);
  expect(groups[1]?.differences[0].message).toBe(message);
});

test.each([
  [{ vl: [128] }, 1, 'from 2 to 1024 configurations, not 1'],
  [{ vl: 128 }, 1, "a list of values for 'vl'"],
  [LENGTHS, undefined, 'returned nothing to compare'],
  [LENGTHS, { out: [1, 2] }, "cannot compare 'out'"],
])('sweep refuses %j returning %j', async (axes, value, message) => {
  await expect(sweep(axes, () => value)).rejects.toThrow(message);
});
