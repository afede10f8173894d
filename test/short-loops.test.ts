// A short loop keeps registers out of memory while it runs, so every way out of it must store them.

import { expect, test } from 'vitest';
import * as arm from '../packages/arm-mm/src/index.ts';
import * as riscv from '../packages/rvv-ext/src/index.ts';
import { machineDifferences, Random, runToOutcome } from '../packages/toolkit/src/testing.ts';
import { DEPTH, SMALL } from './support/cases.ts';

/** Large enough that the first touch of a later page bails out in mid-loop. */
const BUFFER = { start: 0x10_0000, size: 0x3_0000 };
const WORKING_REGISTERS = [10, 11, 12, 13, 14];

/** x5 walks through the buffer and past its end. x6 counts the inner loop's passes. */
const TARGETS = {
  arm: {
    library: arm,
    statements: (d, n, m, label) => [
      `adds x${d}, x${n}, x${m}`,
      `subs w${d}, w${n}, w${m}`,
      `eor x${d}, x${n}, x${m}, ror #7`,
      `csinc x${d}, x${n}, x${m}, lt`,
      `adc x${d}, x${n}, x6`,
      `ldr x${d}, [x5]`,
      `str x${n}, [x5, #8]`,
      `b.hi ${label}`,
      `tbz x${n}, #1, ${label}`,
    ],
    start: (passes) => `mov x6, #${passes}`,
    advance: 'add x5, x5, #40\nsub x6, x6, #1\ncbnz x6, inner',
    again: 'cinc x10, x10, ge\nb outer',
  },
  riscv: {
    library: riscv,
    statements: (d, n, m, label) => [
      `add x${d}, x${n}, x${m}`,
      `subw x${d}, x${n}, x${m}`,
      `xor x${d}, x${n}, x6`,
      `mul x${d}, x${n}, x5`,
      `ld x${d}, 0(x5)`,
      `sd x${n}, 8(x5)`,
      `blt x${n}, x${m}, ${label}`,
    ],
    start: (passes) => `li x6, ${passes}`,
    advance: 'addi x5, x5, 40\naddi x6, x6, -1\nbnez x6, inner',
    again: 'add x10, x10, x11\nj outer',
  },
};

function randomLoop(random, { statements, start, advance, again }) {
  const register = () => random.pick(WORKING_REGISTERS);
  const body = Array.from({ length: 3 + random.below(8) }, () =>
    random.pick(statements(register(), register(), register(), random.pick(['next', 'next', 'after']))),
  );
  const passes = 1 + random.below(300);
  return ['outer:', start(passes), 'inner:', ...body, 'next:', advance, 'after:', again].join('\n');
}

test.each(Object.keys(TARGETS))('short %s loops leave both engines alike, however they end', (name) => {
  const { assemble, createMachine } = TARGETS[name].library;
  const random = new Random(name);
  const machines = [
    createMachine({ ...SMALL, engine: 'reference' }),
    createMachine({ ...SMALL, jitThreshold: 2 }),
  ];
  const endings = new Set();
  for (let round = 0; round < 25 * DEPTH; round++) {
    const source = randomLoop(random, TARGETS[name]);
    const values = WORKING_REGISTERS.map(() => random.integer(64));
    for (const machine of machines) {
      machine.load(assemble(source), { bare: true });
      machine.memory.map(BUFFER.start, BUFFER.size);
      machine.registers.set('x5', BigInt(BUFFER.start));
      for (const [i, n] of WORKING_REGISTERS.entries()) machine.registers.set(`x${n}`, values[i]);
    }
    for (const steps of [2000 + random.below(2000), 70_000]) {
      const [expected, actual] = machines.map((machine) => runToOutcome(machine, steps));
      expect(actual, source).toBe(expected);
      expect(machineDifferences(...machines, BUFFER.start, BUFFER.size), source).toEqual([]);
      endings.add(expected.split(' ')[0]);
    }
  }
  expect([...endings].sort()).toEqual(['memory', 'step-limit']);
});
