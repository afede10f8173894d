// A machine keeps decoded and translated code through load, reset and restore. It must never run stale code.
import { describe, expect, test } from 'vitest';
import * as arm from '../packages/arm-mm/src/index.ts';
import * as c66x from '../packages/c66x/src/index.ts';
import * as lapu from '../packages/lapu128/src/index.ts';
import * as riscv from '../packages/rvv-ext/src/index.ts';

/** Each `f(n)` adds `step` to a sum `n` times. Sources for different steps have the same length. */
const TARGETS = [
  {
    name: 'arm-mm',
    library: arm,
    source: (step: number) => `
      f:    mov x1, #0
      loop: add x1, x1, #${step}; subs x0, x0, #1; b.ne loop
      done: mov x0, x1; ret`,
  },
  {
    name: 'rvv-ext',
    library: riscv,
    source: (step: number) => `
      f:    li a1, 0
      loop: addi a1, a1, ${step}; addi a0, a0, -1; bnez a0, loop
      done: mv a0, a1; ret`,
  },
  {
    name: 'c66x',
    library: c66x,
    source: (step: number) =>
      [
        'f: MV A4, A0',
        '   ZERO A4',
        `loop: ADD A4, ${step}, A4`,
        '   SUB A0, 1, A0',
        '   [A0] BNOP loop, 5',
        'done: RETNOP B3, 5',
      ].join('\n'),
  },
];

const HOT = 5000;

describe.each(TARGETS)('$name', ({ library, source }) => {
  const [byThree, byFive] = [3, 5].map((step) => library.assemble(source(step)));
  const byReference = (machine) => [...machine.statistics.byReference.values()].reduce((a, b) => a + b, 0);

  function warmMachine(engine = 'jit') {
    const machine = library.createMachine({ engine, memory: 2 ** 24 });
    machine.load(byThree);
    const snapshot = machine.snapshot();
    machine.call('f', HOT);
    return { machine, snapshot };
  }

  test('loading the same program keeps its translation, and starts the statistics again', () => {
    const { machine } = warmMachine();
    const first = { ...machine.statistics, byReference: byReference(machine) };
    machine.reset();
    machine.load(library.assemble(source(3)));
    expect(machine.statistics).toMatchObject({ instructions: 0, regionsTranslated: 0 });
    expect(machine.call('f', HOT)).toBe(15000n);
    expect(machine.statistics.instructions).toBe(first.instructions);
    expect(byReference(machine)).toBeLessThan(first.byReference / 10);
  });

  test('restoring keeps the translation', () => {
    const { machine, snapshot } = warmMachine();
    const first = byReference(machine);
    machine.restore(snapshot);
    expect(machine.call('f', HOT)).toBe(15000n);
    expect(byReference(machine) - first).toBeLessThan(first / 10);
  });

  test.each(['jit', 'reference'])('changed code runs as it now is, on %s', (engine) => {
    const { machine, snapshot } = warmMachine(engine);
    machine.load(byFive);
    expect(machine.call('f', HOT)).toBe(25000n);
    machine.restore(snapshot);
    expect(machine.call('f', HOT)).toBe(15000n);
    // A patch between a load and the next run, and then one after that run.
    machine.load(byThree);
    machine.memory.write(byFive.segments[0].address, byFive.code);
    expect(machine.call('f', HOT)).toBe(25000n);
    machine.load(byFive);
    machine.call('f', HOT);
    machine.memory.write(byThree.segments[0].address, byThree.code);
    expect(machine.call('f', HOT)).toBe(15000n);
  });

  test('code that is gone, or may no longer run, traps', () => {
    const { machine } = warmMachine();
    const loop = machine.addressOf('loop');
    machine.load(byThree);
    machine.memory.protect(byThree.segments[0].address, 4096, { read: true, write: false, execute: false });
    expect(() => machine.call('f', HOT)).toThrow('not executable');
    machine.load(byThree);
    machine.call('f', HOT);
    machine.reset();
    machine.pc = loop;
    expect(() => machine.run()).toThrow('not mapped');
  });

  test('a breakpoint in kept code stops it, and is gone after the next load', () => {
    const { machine } = warmMachine();
    for (const reason of ['breakpoint', 'end', 'breakpoint']) {
      machine.load(byThree);
      if (reason === 'breakpoint') machine.addBreakpoint('done');
      machine.prepareCall('f', HOT);
      expect(machine.run().reason).toBe(reason);
    }
  });
});

test('a shorter program in a code memory ends at its own end', () => {
  const machine = lapu.createMachine({ jitThreshold: 0 });
  const steps = [3, 2, 3].map((count) => {
    machine.load(lapu.assemble('cloadi s1, c(1, 0)\n'.repeat(count)));
    return machine.run().steps;
  });
  expect(steps).toEqual([3, 2, 3]);
});

test('with more hot code than the cache holds, the rest is interpreted', () => {
  const [functions, rounds, turns] = [2100, 3, 4];
  const machine = arm.createMachine({ jitThreshold: 2, memory: 2 ** 24 });
  machine.load(
    arm.assemble(`
      .rept ${functions}
      1: add x0, x0, #1; subs x1, x1, #1; b.ne 1b; ret
      .endr`),
  );
  let sum = 0n;
  for (let i = 0; i < rounds * functions; i++) {
    sum = machine.call(machine.program.entry + 16 * (i % functions), sum, turns);
  }
  expect(sum).toBe(BigInt(functions * rounds * turns));
  expect(machine.statistics.regionsTranslated).toBe(2048);
});

test('buffers that are freed leave room for ever more, and those that are kept never overlap', () => {
  const machine = arm.createMachine({ memory: 2 ** 24 });
  const kept = [];
  for (let i = 0; i < 3000; i++) {
    const buffer = machine.alloc(new Int32Array(1 + ((i * 997) % 3000)).fill(i));
    if (i % 20 < 2) kept.push({ i, buffer });
    else buffer.free();
    if (kept.length > 100) kept.splice(i % 100, 1)[0].buffer.free();
  }
  expect(kept.filter(({ i, buffer }) => buffer.read().some((value) => value !== i))).toEqual([]);
});

test('the same line is encoded again when its meaning has changed', () => {
  const words = (program) => [...new Uint32Array(program.code.slice().buffer)];
  expect(words(arm.assemble('n = 1; mov x0, #n; n = 2; mov x0, #n'))).toEqual([0xd2800020, 0xd2800040]);
  expect(words(arm.assemble('r .req x1; neg r, r; .unreq r; r .req x2; neg r, r'))).toEqual([
    0xcb0103e1, 0xcb0203e2,
  ]);
  expect(riscv.assemble('nop; .option rvc; nop; .option norvc; nop').code.length).toBe(4 + 2 + 4);
});
