import { expect, test } from 'vitest';
import { LanewiseError } from '../../packages/toolkit/src/index.ts';
import { explore, fuzz, judge } from './harness.ts';
import { mutateBytes, mutateText, mutateValue } from './mutate.ts';

async function faultsOf(seed, mutate, read, count = 300) {
  const { faults } = await explore('planted', { seeds: [seed], count, mutate, read });
  return [...faults.keys()].join('\n');
}

test('it finds a count that is trusted', async () => {
  const read = (bytes) => new DataView(bytes.buffer).getUint8(bytes[0]);
  expect(await faultsOf(Uint8Array.of(1, 2, 3, 4), mutateBytes, read)).toMatch(/^RangeError/);
});

test('it finds a missing field', async () => {
  expect(await faultsOf({ rows: [[1]] }, mutateValue, ({ rows }) => rows[0].length)).toMatch(/TypeError/);
});

test('it finds recursion that has no limit', async () => {
  const depthOf = (text, at = 0) => (at < text.length ? 1 + depthOf(text, at + 1) : 0);
  expect(await faultsOf('((1))', mutateText, depthOf, 600)).toMatch(/Maximum call stack/);
});

test('it stops a hang, and sees memory run away', async () => {
  const spin = () => {
    for (;;);
  };
  expect(await judge(spin, { seconds: 0.01, bytes: 2 ** 30 })).toMatchObject({ fault: 'a hang' });
  const hoard = [];
  const grow = () => hoard.push(new Uint8Array(2 ** 27).fill(1));
  expect(await judge(grow, { seconds: 60, bytes: 2 ** 24 })).toMatchObject({ fault: 'runaway memory' });
});

test('our own errors pass, unless they show an unchecked value', async () => {
  const refuse = (message) => () => Promise.reject(new LanewiseError(message));
  expect(await judge(refuse('a.s:1:1: no such register'))).toEqual({ isAccepted: false });
  expect(await judge(refuse(`a.s: ${{}} is not a register`))).toHaveProperty('fault');
});

test('a campaign fails if its seeds are bad, or if no mutant gets through', async () => {
  const read = (text) => {
    if (text !== 'good') throw new LanewiseError('refused');
  };
  const campaign = { count: 5, mutate: () => 'bad', read };
  await expect(fuzz('planted', { ...campaign, seeds: ['bad'] })).rejects.toThrow('refused');
  await expect(fuzz('planted', { ...campaign, seeds: ['good'] })).rejects.toThrow('greater than 0');
});
