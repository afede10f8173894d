import { describe, expect, test } from 'vitest';
import * as arm from '../../packages/arm-mm/src/index.ts';
import * as c66x from '../../packages/c66x/src/index.ts';
import * as lapu from '../../packages/lapu128/src/index.ts';
import * as riscv from '../../packages/rvv-ext/src/index.ts';
import * as xuantie from '../../packages/xuantie/src/index.ts';

const TURNS = 1200;

// Each line of a program comes with how often it runs.

/** It has a call, a skipped line, an access that leaves translated code at each new page, and a trap. */
const ARM = [
  [`mov x1, #${TURNS}; sub x2, sp, #16`, 2],
  ['1: tbz x1, #0, 2f', TURNS],
  ['bl odd', TURNS / 2],
  ['2: str x1, [x2], #-256', TURNS],
  ['mrs x3, cntvct_el0', TURNS],
  ['subs x1, x1, #1; b.ne 1b', 2 * TURNS],
  ['ldr x0, [x1]', 0],
  ['odd: ret', TURNS / 2],
];

/** It writes over its own code halfway, and ends with a system call. */
const RISCV = [
  [`li a1, ${TURNS / 2}; li a2, -${TURNS / 2}; auipc a3, 0`, 3],
  ['1: addi a1, a1, -1', TURNS],
  ['bnez a1, 2f', TURNS],
  ['lw t0, 4(a3); sw t0, 4(a3)', 2],
  ['2: bne a1, a2, 1b', TURNS],
  ['li a7, 93; ecall', 2],
];

const XUANTIE = [
  [`movi r1, ${TURNS}`, 1],
  ['1: subi r1, 1', TURNS],
  ['bnez r1, 1b', TURNS],
];

const C66X = [
  [` MVK ${TURNS},B0`, 1],
  ['top: SUB B0,1,B0', TURNS],
  ['|| ADD A1,1,A1', TURNS],
  [' [B0] B top', TURNS],
  [' NOP 5', TURNS],
];

const LAPU = [
  [`cloadi s1, c(${TURNS}, 0)`, 1],
  ['top: csub_i s1, s1, c(1, 0)', TURNS],
  ['jrel top', TURNS],
];

describe.each([
  { name: 'arm-mm', target: arm, lines: ARM },
  { name: 'rvv-ext', target: riscv, lines: RISCV, origin: 0x8000_0000 },
  { name: 'xuantie', target: xuantie, lines: XUANTIE },
  { name: 'c66x', target: c66x, lines: C66X },
  { name: 'lapu128', target: lapu, lines: LAPU },
])('a profile on $name', ({ target, lines, origin }) => {
  function profileOn(options) {
    const machine = target.createMachine({ ...options, memory: origin ? undefined : 2 ** 25 });
    machine.load(target.assemble(lines.map(([text]) => text).join('\n'), { origin }));
    const stop = machine.profile();
    try {
      // A limit falls in the middle of a block.
      machine.run({ maxSteps: 2001 });
      machine.run();
    } catch (error) {
      if (!(error instanceof arm.Trap)) throw error;
    }
    return { profile: stop(), statistics: machine.statistics };
  }

  test('counts each line exactly, on both engines', () => {
    const { profile, statistics } = profileOn({ jitThreshold: 20 });
    const counts = lines.map((_, i) => profile.lines.find(({ source }) => source.line === i + 1)?.count ?? 0);
    expect(counts).toEqual(lines.map(([, count]) => count));
    expect(profile.instructions).toBe(statistics.instructions);
    expect(profile).toEqual(profileOn({ engine: 'reference' }).profile);
    const byReference = [...statistics.byReference.values()].reduce((a, b) => a + b, 0);
    expect(byReference).toBeLessThan(profile.instructions * 0.75);
  });
});

test('a profile has only what ran between its start and its end', () => {
  const machine = arm.createMachine();
  machine.load(arm.assemble('f: subs x0, x0, #1; b.ne f; ret'));
  machine.call('f', 5000);
  const stop = machine.profile();
  machine.call('f', 4000);
  const profile = stop();
  machine.call('f', 3000);
  expect(profile.mix.map(({ count }) => count)).toEqual([4000, 4000, 1]);
  expect(stop().symbols).toEqual([{ symbol: 'f', count: 8001 }]);
});
