import { machineDifferences, Random, runToOutcome, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { CODE, DATA, DEPTH, mapData, programOf } from '../../../../test/support/cases.ts';
import { assemble, createMachine } from '../../src/index.ts';
import { HARTS } from '../support/suites.ts';
import { MNEMONICS } from './mnemonics.ts';

const { table, forms } = HARTS.find(({ extensions }) => extensions.includes('zvw'));
const instructions = forms.filter(({ kind }) => kind === 'instruction');

/** Enough for the translator to be used: it leaves the last thousand steps to the reference engine. */
const STEP_LIMIT = 3000;
const TRANSLATED = /^(vdscm|vlfc|vdsmacini)/;

test('the table has the 68 forms of the draft', () => {
  expect(new Set(MNEMONICS).size).toBe(68);
  expect(instructions.map(({ mnemonic }) => mnemonic).sort()).toEqual(MNEMONICS.toSorted());
});

/** Groups start at multiples of 8, so any LMUL is legal, and sources often overlap the destination. */
function randomCode(random, mnemonic, isMasked) {
  const form = instructions.find((it) => it.mnemonic === mnemonic);
  const group = () => random.pick([8, 16, 24]);
  const groups = { vd: group(), vs1: group(), vs2: group(), vs3: group() };
  const wanted = { ...groups, rs1: 10, uimm: random.below(9), vm: Number(!isMasked) };
  const fixed = Object.entries(wanted).filter(([name]) => form.pattern.fields.has(name));
  return sampleForm(table, form, random, Object.fromEntries(fixed)).bytes;
}

function randomType(random, mnemonic) {
  const anyWidth = mnemonic.startsWith('vdsmacini') ? random.below(3) : 2;
  const vsew = /b2h|h2b/.test(mnemonic) ? 1 : anyWidth;
  return (vsew << 3) | random.pick([0, 0, 1, 2, 3, 7]);
}

/** The parts that make a product need 33 bits, round at a tie, or saturate. */
const EDGE_PARTS = [0x8000n, 0x8000n, 0x8000n, 0x7fffn, 0x8001n, 0xffffn, 0n, 1n, 0x4000n];

function randomState(random, vlen, vtype) {
  const vlmul = vtype & 7;
  const vlmax = (vlen * (vlmul === 7 ? 0.5 : 2 ** vlmul)) / (8 << (vtype >> 3));
  const shift = () => random.pick([0, 0, 1, 15, 16, 31, random.below(32)]);
  const part = random.pick([() => random.pick(EDGE_PARTS), () => BigInt(random.below(2 ** 16))]);
  const pool = random.lanes(vlen / 8 + 64, 16, part);
  const registers = Array.from({ length: 24 }, (_, n) => {
    const from = 2 * random.below(32);
    return [`v${8 + n}`, pool.subarray(from, from + vlen / 8)];
  });
  const shifts = new Uint8Array(vlen).fill(shift());
  if (random.chance(0.2)) shifts[random.below(vlmax)] = shift();
  return {
    vtype,
    vl: random.chance(0.5) ? vlmax : random.below(vlmax + 1),
    vstart: 0,
    vcsr: (random.below(32) << 13) | (shift() << 8) | (shift() << 3) | (random.below(4) << 1),
    vnlcr: (random.below(4) << 16) | random.below(5),
    vacc: random.chance(0.5) ? random.bytes((10 * vlen) / 8) : new Uint8Array((10 * vlen) / 8),
    vmulsft: random.chance(0.25) ? random.bytes(vlen) : shifts,
    // Now and then an access runs off the end of the data.
    a0: DATA.start + (random.chance(0.15) ? DATA.size - random.below(24) : random.below(1000)),
    v0: random.bytes(vlen / 8),
    ...Object.fromEntries(registers),
  };
}

function machinePair(vlen) {
  return [{ engine: 'reference' }, { jitThreshold: 0 }].map((engine) =>
    createMachine({ isa: 'rv32gcv_zvw', vlen, memory: 2 ** 24, ...engine }),
  );
}

const referenceRuns = ({ statistics }) => [...statistics.byReference.values()].reduce((a, b) => a + b, 0);

test.each([128, 1024])('VLEN %i: every mnemonic is executed, and both engines agree on it', (vlen) => {
  const random = new Random(vlen);
  const machines = machinePair(vlen);
  const [reference, jit] = machines;
  const [executed, translated] = [new Set(), new Set()];
  const failures = [];
  for (const mnemonic of MNEMONICS) {
    for (let instance = 0; instance < (TRANSLATED.test(mnemonic) ? 3 * DEPTH : 1); instance++) {
      const code = randomCode(random, mnemonic, instance % 3 === 1);
      for (const machine of machines) {
        machine.load(programOf(code), { bare: true });
        if (/^v(lf|sf|ln)/.test(mnemonic)) mapData(machine);
      }
      const vtype = randomType(random, mnemonic);
      for (let trial = 0; trial < 4; trial++) {
        const state = randomState(random, vlen, vtype);
        const [before, stepsBefore] = [referenceRuns(jit), reference.statistics.instructions];
        const [expected, actual] = machines.map((machine) => {
          for (const [name, value] of Object.entries(state)) machine.registers.set(name, value);
          machine.pc = CODE;
          return runToOutcome(machine, STEP_LIMIT);
        });
        const differences = machineDifferences(reference, jit);
        if (expected !== actual) differences.push(`expected ${expected}, got ${actual}`);
        if (differences.length > 0)
          failures.push(`${mnemonic}, vtype ${vtype}, vl ${state.vl}: ${differences}`);
        const hasRun = reference.pc === CODE + 4 && reference.statistics.instructions > stepsBefore;
        if (hasRun) executed.add(mnemonic);
        if (hasRun && referenceRuns(jit) === before) translated.add(mnemonic);
      }
    }
  }
  expect(failures.slice(0, 5).map((text) => text.slice(0, 600))).toEqual([]);
  expect([...executed]).toEqual(MNEMONICS);
  expect([...translated]).toEqual(MNEMONICS.filter((mnemonic) => TRANSLATED.test(mnemonic)));
});

test('a loop that keeps changing vcsr, vnlcr and the shifts leaves both engines in the same state', () => {
  const source = `
    1:slli t0, s0, 13; add s0, s0, t0; srli t0, s0, 7; xor s0, s0, t0
      andi t0, s0, 31; vsetvli zero, t0, e32, m4, tu, mu
      andi t0, s0, -7; csrrw s1, vcsr, t0; csrrs s2, vnlcr, s0; csrrci s3, vnltcr, 9
      add s4, s4, s1; xor s4, s4, s2; add s4, s4, s3
      vdsmacini.s s1, v0.t
      vlfcpa2c.v v8, (a0); addi a0, a0, 2
      vdscmacj.vs v8, v16; vdscmul.vv v12, v8, v20; vdsmac.vv v8, v20; vdscmacoi.vv v24, v12, v8
      j 1b`;
  const machines = machinePair(256);
  const state = { ...randomState(new Random('loop'), 256, 0b10_000), a0: DATA.start, s0: 12345 };
  for (const machine of machines) {
    machine.load(programOf(assemble(source, { isa: 'rv32gcv_zvw' }).code), { bare: true });
    mapData(machine);
    for (const [name, value] of Object.entries(state)) machine.registers.set(name, value);
    runToOutcome(machine, STEP_LIMIT);
  }
  expect(machineDifferences(...machines)).toEqual([]);
  expect(machines[1].statistics.instructions).toBe(STEP_LIMIT);
  expect(referenceRuns(machines[1])).toBeLessThan(STEP_LIMIT / 2);
});
