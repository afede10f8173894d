import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { assemble, createMachine, link } from '../src/index.ts';
import { inPackage } from './support/paths.ts';

const read = (name) => readFileSync(inPackage(`test/objects/${name}`));

const programs = {
  "GNU as's objects": () => link(['caller.o', 'callee.o'].map((name) => ({ name, bytes: read(name) }))),
  'their sources': () => assemble(['caller.s', 'callee.s'].map((name) => ({ name, text: read(name) }))),
};

test.each(Object.keys(programs))('%s link and run', (kind) => {
  const machine = createMachine({ cpu: 'ck804e' });
  machine.load(programs[kind]());
  expect(machine.call('total')).toBe(4321n);
  expect(machine.call('by_halves')).toBe(600n);
  expect(machine.call('nearby', 21)).toBe(42n);
  expect(machine.call('through_pool', -4)).toBe(-8n);
});

test('an object for ABI V1 is refused', () => {
  const bytes = Uint8Array.from(read('callee.o'));
  const topOfFlags = 39;
  bytes[topOfFlags] = 0x10;
  expect(() => link([{ name: 'old.o', bytes }])).toThrow(/old\.o.*ABI V1/);
});
