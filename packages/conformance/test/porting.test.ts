import { expect, test } from 'vitest';
import { compare } from '../src/cli/compare.ts';
import { compareCandidates } from '../src/porting/compare.ts';
import { OPERATIONS } from '../src/porting/operations.ts';

test('groups those that agree, and finds the smallest separator even off the grid', () => {
  const candidates = Object.entries({
    plain: (x) => x,
    same: (x) => x + 0,
    clamped: (x) => Math.min(x, 1000),
  });
  const { groups, separators } = compareCandidates(
    OPERATIONS['rounding-shift'],
    candidates.map(([target, rule]) => ({ target, instruction: '', evaluate: ([x]) => [rule(x)] })),
  );
  expect(groups.map((group) => group.map(({ target }) => target))).toEqual([['plain', 'same'], ['clamped']]);
  expect(separators).toEqual([{ input: [1001], results: [[1001], [1000]] }]);
});

test('docs/porting.md is what compare --markdown prints (-u writes it)', async () => {
  await expect(`${await compare(undefined, { markdown: true })}\n`).toMatchFileSnapshot(
    '../../../docs/porting.md',
  );
});

test('compare prints one operation', async () => {
  // 2 / 4 is a tie, and 1 / 4 is inexact.
  const text = await compare('rounding-shift', {});
  expect(text).toMatch(/^A +arm-mm +srshr\n +rvv-ext +vssra.vi, rnu$/m);
  expect(text).toMatch(/^2 +1 +0 /m);
});
