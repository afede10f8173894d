import { expect, test } from 'vitest';
import { assemble, createMachine } from '../../index.ts';

function run(source, options = {}) {
  const machine = createMachine({ ...options, jitThreshold: 0, memory: 2 ** 24 });
  machine.load(assemble(source), { bare: true });
  machine.run();
  return machine;
}

test.each([
  ['shl v0.4s, v1.4s, #32', 'must be in 0..31, not 32'],
  ['sshr v0.4s, v1.4s, #0', 'must be in 1..32, not 0'],
  ['ld1 {v0.4s}, [x0], #8', 'the post-index must be 16'],
  ['ld1 {v0.4s}, [x0], xzr', 'xzr cannot be a post-index register'],
  ['mul v0.8h, v1.8h, v16.h[0]', 'must be in 0..15, not 16'],
  ['movi v0.2d, #1', 'each 0x00 or 0xff'],
  ['movi v0.16b, #-129', 'must be in 0..255'],
])('%s is refused', (line, message) => {
  expect(() => assemble(line)).toThrow(message);
});

test.each([
  ['sdot v0.4s, v1.16b, v2.16b', 'dotprod'],
  ['sudot v0.4s, v1.16b, v2.4b[0]', 'i8mm'],
  ['smmla v0.4s, v1.16b, v2.16b', 'i8mm'],
  ['sqrdmlah s0, s1, v2.s[0]', 'rdm'],
])('%s needs %s', (line, feature) => {
  expect(() => run(line, { without: [feature] })).toThrow(`needs the feature '${feature}'`);
});

test.each(['umov w0, v0.b[1]', 'movi d0, #0', 'add d0, d1, d2', 'ld1 {v0.4s}, [x0]'])(
  'streaming mode lacks %s',
  (line) => {
    expect(() => run(`smstart\n${line}`)).toThrow('not allowed in streaming mode');
  },
);

test('streaming mode can move lane 0 to a general register', () => {
  const { registers } = run('smstart\nldr s0, =0x80\nsmov x0, v0.b[0]\numov w1, v0.s[0]');
  expect([registers.get('x0'), registers.get('x1')]).toEqual([0xffff_ffff_ffff_ff80n, 0x80n]);
});

test.each(['reference', 'jit'])('a widening write zeroes the rest of the Z register (%s)', (engine) => {
  const machine = createMachine({ engine, vl: 256, jitThreshold: 0 });
  machine.load(assemble('movi v1.8b, #1\nsmull v0.8h, v1.8b, v1.8b'), { bare: true });
  machine.registers.set('z0', 1n << 200n);
  machine.run();
  expect(machine.registers.get('z0')).toBe(0x0001_0001_0001_0001_0001_0001_0001_0001n);
});
