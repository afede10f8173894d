// The RISC-V instructions that no vector executes, against what the specification says of them.

import { assemble, createMachine } from '@lanewise/rvv-ext';
import { expect, test } from 'vitest';

function run(source, isa = 'rv64gc') {
  const machine = createMachine({ isa, engine: 'reference', memory: 2 ** 24 });
  machine.load(assemble(source, { isa }), { bare: true });
  machine.run();
  return (...names) => names.map((name) => machine.registers.get(name));
}

const stores = ['w', 'd'].flatMap((size) => ['aq', 'rl', 'aqrl'].map((order) => [size, order]));

test.each(stores)('sc.%s.%s stores once for each reservation', (size, order) => {
  const store = `sc.${size}.${order}`;
  const read =
    run(`la a0, cell; li a1, 7; lr.${size} t0, (a0); ${store} a2, a1, (a0); ${store} a3, a0, (a0); ld a4, (a0)
    .data; .balign 8; cell: .quad 0`);
  expect(read('a2', 'a3', 'a4')).toEqual([0n, 1n, 7n]);
});

test('c.jal links to the next halfword', () => {
  const read = run('start: c.jal 1f; c.li a1, 1; 1: la a0, start; sub a0, ra, a0', 'rv32gc');
  expect(read('a0', 'a1')).toEqual([2n, 0n]);
});

test.each([
  ['.option norvc; unimp', 'illegal-instruction'],
  ['c.unimp', 'illegal-instruction'],
  ['c.ebreak', 'breakpoint'],
])('%s traps', (line, kind) => {
  expect(() => run(line)).toThrow(expect.objectContaining({ kind }));
});

test('wfi goes on, as the specification allows', () => {
  expect(run('wfi; li a0, 1')('a0')).toEqual([1n]);
});
