import { expect, test } from 'vitest';
import { assemble, createMachine } from '../src/index.ts';

function machineWithEcho() {
  const machine = createMachine();
  machine.load(assemble('echo: rts'));
  return machine;
}

test.each([
  [0xffff_ffff, -1n],
  [-(2 ** 31), -(2n ** 31n)],
])('call passes %d in one word', (argument, result) => {
  expect(machineWithEcho().call('echo', argument)).toBe(result);
});

test.each([
  [[2n ** 32n], 'argument 1, 0x100000000'],
  [[0, -(2 ** 31) - 1], 'argument 2, 0xffffffff7fffffff'],
  [[0, 0, 0, 0, 2 ** 40], 'argument 5, 0x10000000000'],
])('call refuses an integer that needs two words: %s', (args, named) => {
  expect(() => machineWithEcho().call('echo', ...args)).toThrow(`${named}, does not fit in 32 bits`);
});
