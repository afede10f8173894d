import { q32_32 } from '@lanewise/numerics';
import { imageProgram } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { lanePool, sweepNumerics } from '../../../test/support/numerics.ts';
import { createMachine } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { PROFILES } from './support/values.ts';

const OVERFLOWS = /^(Add|Subtract|Multiply|Divide|Negate|Conjugate|Dot|Sum|Squared|Magnitude|Reciprocal)/;

test.each(PROFILES)(
  '%s: every instruction that can overflow reports, in the lane that holds the result',
  (profile) => {
    const random = new Random(profile);
    const table = instructionTable({ profile, round: false });
    const machine = createMachine({ profile, vlen: 4, engine: 'reference' });
    const lanes = lanePool(random);
    const failures = sweepNumerics({
      machine,
      forms: table.instructions.filter(
        ({ mnemonic, details }) => OVERFLOWS.test(details.summary) && mnemonic !== 'vscale',
      ),
      nameOf: ({ mnemonic }) => mnemonic,
      expected: () => ['saturated', 'wrapped'],
      prepare(form) {
        const { bytes } = sampleForm(table, form, random, { d: 1, a: 2, b: 3 });
        machine.load(imageProgram([{ address: 0, bytes }], 16));
        const parts = (count) => lanes(8 * count, 64);
        return () => {
          for (const n of [1, 2, 3]) machine.registers.set(`s${n}`, parts(2));
          for (const n of [1, 2, 3]) machine.registers.set(`v${n}`, parts(8));
        };
      },
      indirect: profile === 'tools' ? /^vs?(mul|mac|div)/ : undefined,
      holds: ({ result }, lane) =>
        [lane, lane >> 64n].some((part) => q32_32.toShortestString(BigInt.asIntN(64, part)) === result),
    });
    expect(failures).toEqual([]);
  },
);
