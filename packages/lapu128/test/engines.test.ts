import { imageProgram } from '@lanewise/toolkit/isa';
import { machineDifferences, Random, runToOutcome, sampleForm } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble, decode } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { DEPTH, machinePair, PROFILES, partStyle, randomise } from './support/values.ts';

/** Enough for the translator to be used: it leaves the last thousand steps to the reference engine. */
const STEP_LIMIT = 2000;

function load(machines, code) {
  for (const machine of machines) machine.load(imageProgram([{ address: 0, bytes: code }], 16));
}

function runBoth(machines, pc, steps = STEP_LIMIT) {
  const [expected, actual] = machines.map((machine) => {
    machine.pc = pc;
    return runToOutcome(machine, steps);
  });
  const differences = machineDifferences(...machines);
  return expected === actual ? differences : [`expected ${expected}, got ${actual}`, ...differences];
}

function bankDifferences([reference, jit]) {
  const differs = (name) => Buffer.compare(reference.banks.read(name).bytes, jit.banks.read(name).bytes);
  return reference.banks.names.filter(differs);
}

describe.each(PROFILES)('%s', (profile) => {
  const table = instructionTable({ profile, round: false });
  const arithmetic = table.instructions.filter(({ syntax }) => !/mbid|offs33|^vscale/.test(syntax));

  test('every arithmetic instruction agrees with its reference, and only csqrt needs it', () => {
    const random = new Random(profile);
    const vlen = 3;
    const machines = machinePair({ profile, vlen });
    const failures = [];
    const byReference = new Set();
    for (const form of arithmetic) {
      for (const fixed of [
        { d: 1, a: 2, b: 3 },
        { d: 4, a: 4 },
      ]) {
        const { bytes } = sampleForm(table, form, random, fixed);
        load(machines, bytes);
        for (let trial = 0; trial < 60 * DEPTH; trial++) {
          randomise(machines, random, vlen);
          failures.push(...runBoth(machines, 0).map((it) => `${decode(bytes, { profile }).text}: ${it}`));
        }
        for (const mnemonic of machines[1].statistics.byReference.keys()) byReference.add(mnemonic);
      }
    }
    expect(failures.slice(0, 10)).toEqual([]);
    expect([...byReference]).toEqual([profile === 'tools' ? 'csqrt' : 'csqrt.c']);
  });

  test.each([
    { vlen: 1, rows: 2, cols: 3, threshold: 0 },
    { vlen: 5, rows: 9, cols: 6, threshold: 3 },
    { vlen: 20, rows: 45, cols: 41, threshold: 0 },
  ])('random programs agree, with %o', ({ threshold, ...size }) => {
    const random = new Random(size.vlen);
    const machines = machinePair({ profile, ...size }, threshold);
    const side = Math.min(size.rows, size.cols);
    const others = table.instructions.filter(({ syntax }) => /mbid|offs33/.test(syntax));
    const words = 24;
    for (let program = 0; program < 4 * DEPTH; program++) {
      const code = Array.from({ length: words }, () => {
        const [idx, len, x, y] = [0, 0, 0, 0].map(() => random.below(side + 1.1));
        const tame = {
          idx,
          len,
          x,
          y,
          mbid: random.below(4),
          d: 1 + random.below(7),
          offset: random.below(9) - 4,
        };
        const form = random.pick(random.chance(0.6) ? arithmetic : others);
        return sampleForm(table, form, random, random.chance(0.97) ? tame : {}).bytes;
      });
      load(machines, Buffer.concat([...code, assemble(`jrel -${words}`).code]));
      for (const bank of machines[0].banks.names) {
        const parts = BigInt64Array.from({ length: 2 * size.rows * size.cols }, partStyle(random));
        for (const machine of machines) machine.banks.write(bank, new Uint8Array(parts.buffer));
      }
      for (let leg = 0; leg < 6; leg++) {
        randomise(machines, random, size.vlen);
        const differences = runBoth(machines, random.below(words), 1100 + random.below(100));
        expect([...differences, ...bankDifferences(machines)], `program ${program}`).toEqual([]);
      }
      expect(machines[1].statistics.instructions).toBe(machines[0].statistics.instructions);
    }
  });
});

test('a long dot product leaves translated code only when huge terms cancel', () => {
  const vlen = 4096;
  const machines = machinePair({ vlen, rows: 1, cols: 1 });
  const [, jit] = machines;
  const random = new Random('long');
  const byReference = (a, b) => {
    load(machines, assemble('dotu s2, v1, v2').code);
    for (const { registers } of machines) {
      registers.set('v1', a);
      registers.set('v2', b);
    }
    expect(runBoth(machines, 0)).toEqual([]);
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
