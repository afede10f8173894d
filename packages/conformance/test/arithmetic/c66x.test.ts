// The C66x instructions that no vector executes, against plain arithmetic.

import { assemble, createMachine } from '@lanewise/c66x';
import { expect, test } from 'vitest';

const machine = createMachine({ engine: 'reference', memory: 2 ** 24 });
const single = (value) => new Uint32Array(Float32Array.of(value).buffer)[0];
const double = (value) => new BigUint64Array(Float64Array.of(value).buffer)[0];

function run(line, registers) {
  machine.load(assemble(` ${line}\n NOP 9`), { bare: true });
  for (const [name, value] of Object.entries(registers)) machine.registers.set(name, value);
  machine.run();
}

const comparisons = Object.entries({
  EQ: (a, b) => a === b,
  GT: (a, b) => a > b,
  LT: (a, b) => a < b,
}).flatMap(([name, holds]) =>
  [
    [1, 2],
    [-1, -2],
    [0, -0],
    [Number.NaN, 1],
  ].flatMap(([a, b]) => [
    [`CMP${name}SP A2,A4,A6`, { a2: single(a), a4: single(b), a6: 9 }, 'a6', Number(holds(a, b))],
    [
      `CMP${name}DP A3:A2,A5:A4,A6`,
      { 'a3:a2': double(a), 'a5:a4': double(b), a6: 9 },
      'a6',
      Number(holds(a, b)),
    ],
  ]),
);

test.each([
  ...comparisons,
  ['ADDU A2,A4,A7:A6', { a2: 0xffff_ffff, a4: 3 }, 'a7:a6', 2 ** 32 + 2],
  ['SUBU A2,A4,A7:A6', { a2: 1, a4: 0xffff_ffff }, 'a7:a6', 2 ** 40 - 0xffff_fffe],
  ['MPYI A2,A4,A6', { a2: -70_000, a4: 90_001 }, 'a6', Math.imul(-70_000, 90_001) >>> 0],
  ['INTDP A2,A7:A6', { a2: -3 }, 'a7:a6', double(-3)],
  ['INTDPU A2,A7:A6', { a2: -3 }, 'a7:a6', double(2 ** 32 - 3)],
  ['SPTRUNC A2,A6', { a2: single(-2.75) }, 'a6', -2 >>> 0],
  ['DPTRUNC A3:A2,A6', { 'a3:a2': double(2 ** 30 + 0.75) }, 'a6', 2 ** 30],
  ['SPDP A2,A7:A6', { a2: single(0.1) }, 'a7:a6', double(Math.fround(0.1))],
  ['DPSP A3:A2,A6', { 'a3:a2': double(0.1) }, 'a6', single(0.1)],
  ['MVKH 0x12345678,A6', { a6: 0xaaaa_bbbb }, 'a6', 0x1234_bbbb],
  ['ADDAB A2,A3,A6', { a2: 100, a3: 5 }, 'a6', 105],
  ['ADDAH A2,A3,A6', { a2: 100, a3: 5 }, 'a6', 110],
  ['ADDAD A2,A3,A6', { a2: 100, a3: 5 }, 'a6', 140],
  ['SUBAB A2,A3,A6', { a2: 100, a3: 5 }, 'a6', 95],
  ['SUBAH A2,A3,A6', { a2: 100, a3: 5 }, 'a6', 90],
  ['ADDKPC back,B3,2\nback:', {}, 'b3', 0x10004],
])('%s (%#)', (line, registers, result, expected) => {
  run(line, registers);
  expect(machine.registers.get(result)).toBe(BigInt(expected));
});

test('SWENR raises an exception', () => {
  expect(() => run('SWENR', {})).toThrow(expect.objectContaining({ name: 'Trap' }));
});
