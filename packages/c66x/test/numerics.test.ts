import { imageProgram } from '@lanewise/toolkit/isa';
import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import {
  FLOAT_TROUBLE,
  INVALID,
  lanePool,
  OVERFLOW,
  SATURATED,
  sweepNumerics,
  WRAPPED,
} from '../../../test/support/numerics.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { GENERAL_REGISTERS } from '../src/state.ts';
import { bytesOf, ORIGIN, prepare, sample, smallMachine } from './support.ts';

const machine = smallMachine('reference');
const { registers } = machine;

function expected({ form: { mnemonic, summary, computation } }) {
  const { rule, sources, result } = computation;
  if (rule.setsSat || /saturat/i.test(summary) || /^(abs2?|d?crot\d+|dapys2)$/.test(mnemonic))
    return SATURATED;
  if (sources.some(({ type }) => type[0] === 'f')) return FLOAT_TROUBLE;
  const addsToLong = /^(addu?|sub)$/.test(mnemonic) && sources.some(({ bits }) => bits === 40);
  return addsToLong || (mnemonic === 'dotp2' && result.bits === 32) ? WRAPPED : undefined;
}

test('every saturating, accumulating and float instruction reports, in the lane that holds the result', () => {
  const random = new Random('numerics');
  const forms = instructionTable()
    .instructions.map((entry) => ({ entry, form: sample(entry, random).decoded?.form }))
    .filter((it) => it.form?.computation && expected(it));
  const status = (bit) =>
    ['fadcr', 'faucr', 'fmcr'].some((name) => registers.get(name) & (0x10001n << BigInt(bit)));
  const lanes = lanePool(random);
  const failures = sweepNumerics({
    machine,
    forms,
    nameOf: ({ form }) => `${form.mnemonic} ${form.computation.result.bits}`,
    expected,
    prepare({ entry, form }) {
      const { word } = sample(entry, random, { creg: 0, z: 0 });
      machine.load(imageProgram([{ address: ORIGIN, bytes: bytesOf(word) }]), { bare: true });
      const { type, bits } = random.pick(form.computation.sources);
      const [length, laneBits] = [4 * GENERAL_REGISTERS, Number(type.slice(1))];
      const longs = () =>
        random.lanes(length, 64, () => random.pick([2n ** 39n - 1n, 2n ** 39n, 2n ** 40n - 1n]));
      return () => {
        machine.memory.linear.set(bits === 40 ? longs() : lanes(length, laneBits));
        for (const name of ['csr', 'fadcr', 'faucr', 'fmcr']) registers.set(name, 0);
      };
    },
    flagged: () =>
      [
        registers.get('csr') & 0x200n && SATURATED,
        status(4) && INVALID,
        status(6) && OVERFLOW,
        status(8) && ['flushed'],
      ].filter(Boolean),
    indirect: /^(RPACK2|DSPINTH?) /,
  });
  expect(failures).toEqual([]);
});

test('each instruction of a packet is named, even one that reads its sources late', () => {
  const source = `
        MPYDP   .M1     A1:A0,A1:A0,A3:A2
||      SADD2   .S2     B0,B0,B1
        SADD    .L2     B0,B0,B2
        NOP     9`;
  prepare(machine, source, { 'a1:a0': Float64Array.of(1e200), b0: 0x7000_0001 });
  const watch = machine.watchNumerics();
  machine.run();
  const { findings } = watch.stop();
  expect(findings.map(({ kind, source, first }) => [source.line, kind, first.register, first.lane])).toEqual([
    [3, 'saturated', 'b1', 1],
    [4, 'saturated', 'b2', undefined],
    [2, 'infinity', 'a2', undefined],
  ]);
});
