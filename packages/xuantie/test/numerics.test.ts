import { imageProgram } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import {
  FLOAT_TROUBLE,
  lanePool,
  SATURATED,
  sweepNumerics,
  WRAPPED,
} from '../../../test/support/numerics.ts';
import { createMachine } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { CODE, randomFcr } from './support/states.ts';

/** These say that they saturate, but their results always fit. */
const ALWAYS_FIT = /^(vsabs\.u\d+\.s)$/;

function expected({ mnemonic, details: { summary } }) {
  if (/\.f(32|64)/.test(mnemonic))
    return /^v(abs|neg|recpe|rsqrte|[ix]tof)\./.test(mnemonic) ? undefined : FLOAT_TROUBLE;
  if (/saturating|^Clamp/.test(summary)) return ALWAYS_FIT.test(mnemonic) ? undefined : SATURATED;
  const accumulates = /(to|from) Z|\b(to|from|in) a register pair|X twice as wide/.test(summary);
  return accumulates && mnemonic !== 'mula.32.l' ? WRAPPED : undefined;
}

test('every saturating, accumulating and float instruction reports, in the lane that holds the result', () => {
  const random = new Random('numerics');
  const table = instructionTable();
  const machine = createMachine({ engine: 'reference', memory: 2 ** 24 });
  const { registers } = machine;
  const pool = lanePool(random);
  const failures = sweepNumerics({
    machine,
    forms: table.instructions.filter(expected),
    nameOf: ({ mnemonic }) => mnemonic,
    expected,
    prepare(form) {
      const { bytes, fields } = sampleForm(table, form, random);
      machine.load(imageProgram([{ address: CODE, bytes }]), { bare: true });
      const bits = Number(/\.[suf]?(8|16|32|64)/.exec(form.mnemonic)?.[1] ?? 32);
      const lanes = () => pool(16, Math.min(Math.max(bits * random.pick([0.5, 1, 1, 1, 2, 4]), 8), 64));
      return () => {
        registers.set('fcr', randomFcr(random));
        for (const first of [...'zxyr'].flatMap((name) => fields[name] ?? [])) {
          for (const n of [first, first + 1]) registers.set(`vr${n % 16}`, lanes());
          const pair = lanes();
          for (const k of [0, 1]) registers.set(`r${(first + k) % 32}`, pair.subarray(4 * k, 4 * k + 4));
        }
        if (form.mnemonic.includes('clip.')) registers.set(`r${fields.r ?? 0}`, random.below(bits));
      };
    },
    indirect: /^v(cmp\w+|fto[ix]|f?cmul\w*|mul[as]i?|sabs|rsqrts|expe)\.f32/,
  });
  expect(failures).toEqual([]);
});
