// Inputs that once broke a reader, and those that are built to. Each must get a result or our own error.

import { describe, expect, test } from 'vitest';
import { readData } from '../../packages/toolkit/src/data/data-file.ts';
import { MOST_VALUES } from '../../packages/toolkit/src/data/text-file.ts';
import { judge } from './harness.ts';
import { LIBRARIES } from './seeds.ts';

/** Work that grows with the square of this takes minutes. */
const LONG = 500_000;

async function expectNoFault(action, isAccepted) {
  expect(await judge(action)).toEqual({ isAccepted });
}

describe('assemblers', () => {
  test.each([
    ['arm-mm', 'a long float', `fmov d0, #${'1'.repeat(LONG)}x`, false],
    ['lapu128', 'a long immediate', `cloadi s1, c(${'1'.repeat(LONG)}!`, false],
    ['c66x', 'forced substitutions', `m .macro a\n ${':a: '.repeat(LONG / 8)}\n .endm`, true],
    ['c66x', 'macro definitions that never end', 'm .macro a, b, c, d, e, f\n'.repeat(30_000), false],
    ['c66x', 'a .string of many parts', ` .string ${'1,'.repeat(130_000)}1`, true],
  ])('%s: %s', (target, _, source, isAccepted) =>
    expectNoFault(() => LIBRARIES[target].assemble(source), isAccepted),
  );

  test.each([' .eval 5', ' .nearcommon', ' .field'])(
    "c66x does not take 'undefined' for the rest of %s",
    (line) => {
      expect(() => LIBRARIES.c66x.assemble(line)).toThrow(/^<source>:1:\d+: expected/);
    },
  );

  // The other targets share Arm's directives.
  describe.each(['arm-mm', 'c66x'])('%s', (target) => {
    const recursion = target === 'c66x' ? 'm .macro\n m\n m\n .endm\n m' : '.macro m\nm\nm\n.endm\nm';
    test.each([
      ['a macro that calls itself twice', recursion],
      ['a huge count', ' .rept 0x7fffffffffff\n .endr'],
      ['a huge size', ' .space 0x7fffffffffff'],
      ['a huge fill', ' .fill 0xffffffff, 8, 1'],
      ['a huge alignment', ' .balign 1 << 40'],
      ['deep brackets', ` .byte ${'('.repeat(20_000)}1${')'.repeat(20_000)}`],
      ['deep conditionals', ' .if 1\n'.repeat(2000)],
      ['symbols that define each other', ' .set p, q\n .set q, p\n .word p'],
    ])('%s', (_, source) => expectNoFault(() => LIBRARIES[target].assemble(source), false));
  });
});

test('a CSV file cannot have so many cells that they fill the heap', () => {
  const contents = Buffer.from(`1${','.repeat(MOST_VALUES)}`);
  expect(() => readData(contents, 'a.csv', { type: 'i8' })).toThrow(/^a\.csv:1:5000002: .* 5,000,000 values/);
});

describe('snapshots', () => {
  function started(target, source) {
    const machine = LIBRARIES[target].createMachine();
    machine.load(LIBRARIES[target].assemble(source));
    machine.run({ maxSteps: 1 });
    return machine;
  }

  test.each([
    [
      (it) => JSON.parse(JSON.stringify({ ...it, process: undefined })),
      /state must be a Uint8Array.*not as JSON/,
    ],
    [(it) => ({ ...it, instructions: 1e300 }), /snapshot\.instructions must be an integer/],
    [(it) => ({ ...it, pc: Number.NaN }), /snapshot\.pc must be an integer/],
    [(it) => ({ ...it, state: it.state.subarray(1) }), /snapshot\.state must be a Uint8Array of \d+ bytes/],
    [(it) => ({ ...it, memory: { ...it.memory, regions: it.memory.regions.toReversed() } }), /in order/],
    [(it) => ({ ...it, process: { ...it.process, descriptors: {} } }), /process\.descriptors must be a Map/],
    [() => null, /this is not a snapshot/],
  ])('damage %# is refused, and changes nothing', (damage, message) => {
    const machine = started('xuantie', 'movi r1, 7\nmovi r1, 8');
    const snapshot = machine.snapshot();
    machine.run();
    expect(() => machine.restore(damage(snapshot))).toThrow(message);
    expect(machine.registers.get('r1')).toBe(8n);
  });

  test("the C66x's pipeline is checked too", () => {
    const machine = started('c66x', ' MPY A1, A2, A3\n NOP');
    const snapshot = machine.snapshot();
    const damaged = { ...snapshot, engine: { ...snapshot.engine, writes: 1 } };
    expect(() => machine.restore(damaged)).toThrow('snapshot.engine.writes must be an array');
  });
});
