import { imageProgram } from '@lanewise/toolkit/isa';
import {
  compareDealtPrograms,
  EnginePair,
  Random,
  sampleForm,
  sharedFields,
} from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { DEPTH } from '../../../test/support/cases.ts';
import { NO_FAULTS } from '../../../test/support/engines.ts';
import { assemble, createMachine } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { PROFILES, partStyle, randomise } from './support/values.ts';

const WORD_BYTES = 16;

const SIZES = [
  { vlen: 1, rows: 2, cols: 3 },
  { vlen: 3, rows: 9, cols: 6 },
  { vlen: 5, rows: 9, cols: 6 },
  { vlen: 20, rows: 45, cols: 41 },
];

function load(machine, code) {
  machine.load(imageProgram([{ address: 0, bytes: code }], WORD_BYTES));
}

function enginesOf(config) {
  const engines = new EnginePair((options) => createMachine({ ...config, ...options }));
  engines.otherDifferences = (reference, jit) =>
    reference.banks.names.filter((name) =>
      Buffer.compare(reference.banks.read(name).bytes, jit.banks.read(name).bytes),
    );
  return engines;
}

test.each(PROFILES)('%s: every form runs in random programs as it does by reference', (profile) => {
  const table = instructionTable({ profile, round: false });
  const jump = table.instructions.find(({ syntax }) => syntax.includes('offs33'));
  const pairs = SIZES.map((size) => ({ ...size, engines: enginesOf({ profile, ...size }) }));

  function scene(_first, random) {
    const { engines, vlen, rows, cols } = random.pick(pairs);
    const side = Math.min(rows, cols);
    const jumpBy = (offset) => sampleForm(table, jump, random, { offset, rs1: 1 }).bytes;
    const tameFields = (form) => {
      const [idx, len, x, y] = [0, 0, 0, 0].map(() => random.below(side + 1.1));
      return {
        idx,
        len,
        x,
        y,
        mbid: random.below(4),
        ...sharedFields(form, /^[dab]$/, [1, 2, 3, 4], random),
      };
    };
    const word = (form) =>
      sampleForm(table, form, random, () => (random.chance(0.97) ? tameFields(form) : {})).bytes;
    const parts = BigInt64Array.from({ length: 2 * rows * cols + 4 }, partStyle(random));
    return {
      name: `VLEN ${vlen}`,
      engines,
      addressUnit: WORD_BYTES,
      piece: (form) => ({
        ...(form === jump ? { bytes: jumpBy(2), after: word(table.instructions[0]) } : { bytes: word(form) }),
        randomise: (machine) => randomise([machine], random, vlen),
      }),
      jumpBack: (bytes) => jumpBy(-bytes / WORD_BYTES),
      load(machine, code) {
        load(machine, code);
        for (const [index, bank] of machine.banks.names.entries())
          machine.banks.write(bank, new Uint8Array(parts.buffer, 8 * index, 16 * rows * cols));
      },
    };
  }

  const result = compareDealtPrograms({
    seed: profile,
    forms: table.instructions.filter(({ details }) => !details.illegalIn?.(0)),
    company: [table.instructions],
    states: 25,
    times: () => 4 * DEPTH,
    scene,
    declined: [/^csqrt/],
  });
  expect(result).toEqual(NO_FAULTS);
});

test('a long dot product leaves translated code only when huge terms cancel', () => {
  const vlen = 4096;
  const engines = enginesOf({ vlen, rows: 1, cols: 1 });
  const { jit } = engines;
  const random = new Random('long');
  const byReference = (a, b) => {
    engines.both((machine) => {
      load(machine, assemble('dotu s2, v1, v2').code);
      machine.registers.set('v1', a);
      machine.registers.set('v2', b);
    });
    expect(engines.runAbout(1)).toMatchObject({ ending: 'end', differences: [] });
    return jit.statistics.byReference.size;
  };
  const parts = (bits) =>
    BigInt64Array.from({ length: 2 * vlen }, () => BigInt.asIntN(bits, random.bits(bits)));
  expect(byReference(parts(36), parts(36))).toBe(0);
  expect(byReference(parts(63), parts(63))).toBe(0);

  const huge = parts(63).copyWithin(vlen, 0, vlen);
  expect(
    byReference(
      huge,
      huge.map((part, index) => (index < vlen ? part : -part)),
    ),
  ).toBe(1);
  expect(jit.registers.get('s2')).toBe(0n);
});
