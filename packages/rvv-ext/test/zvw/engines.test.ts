import { compareDealtPrograms, Random, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { DATA, DEPTH } from '../../../../test/support/cases.ts';
import { NO_FAULTS } from '../../../../test/support/engines.ts';
import { scalarCompany, setRegisters, stageOf } from '../support/scenes.ts';
import { HARTS } from '../support/suites.ts';
import { MNEMONICS } from './mnemonics.ts';

const { table, forms } = HARTS.find(({ extensions }) => extensions.includes('zvw'));
const instructions = forms.filter(({ kind }) => kind === 'instruction');

test('the table has the 68 forms of the draft', () => {
  expect(new Set(MNEMONICS).size).toBe(68);
  expect(instructions.map(({ mnemonic }) => mnemonic).sort()).toEqual(MNEMONICS.toSorted());
});

/** Groups start at multiples of 8, so any LMUL is legal, and sources often overlap the destination. */
function randomCode(random, form) {
  const group = () => random.pick([8, 16, 24]);
  const groups = { vd: group(), vs1: group(), vs2: group(), vs3: group() };
  const wanted = { ...groups, rd: 11, rs1: 10, uimm: random.below(9), vm: Number(random.chance(0.7)) };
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

const stageAt = (vlen) => stageOf({ isa: 'rv32gcv_zvw', vlen });

test.each([128, 1024])('VLEN %i: every form runs in random programs as it does by reference', (vlen) => {
  const stage = stageAt(vlen);
  const scene = (_first, random) => ({
    ...stage,
    piece(form) {
      const vtype = randomType(random, form.mnemonic);
      const length = random.pick(['vsetvli t0, zero', `vsetivli t0, ${random.below(8)}`]);
      const pointer = form.syntax.includes('(') ? `li a0, ${DATA.start + 64}` : '';
      return {
        before: stage.code(`${length}, ${vtype}; ${pointer}`),
        bytes: randomCode(random, form),
        touchesMemory: pointer !== '',
        randomise: (machine) => setRegisters(machine, randomState(random, vlen, vtype)),
      };
    },
  });
  const standard = table.instructions.filter(({ syntax }) => /^v(add|mul|sra|merge)\.v[vx]/.test(syntax));
  const result = compareDealtPrograms({
    seed: `zvw ${vlen}`,
    forms: instructions,
    company: [instructions, standard, scalarCompany(table)],
    states: 3,
    times: ({ details }) => (details.translate ? 3 * DEPTH : 1),
    scene,
  });
  expect(result).toEqual(NO_FAULTS);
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
  const { engines, load, code } = stageAt(256);
  const state = { ...randomState(new Random('loop'), 256, 0b10_000), a0: DATA.start, s0: 12345 };
  engines.both((machine) => {
    load(machine, code(source));
    setRegisters(machine, state);
  });
  const steps = 3000;
  expect(engines.run(steps)).toMatchObject({ ending: 'step-limit', differences: [] });
  const byReference = [...engines.jit.statistics.byReference.values()].reduce((a, b) => a + b, 0);
  expect(byReference).toBeLessThan(steps / 2);
});
