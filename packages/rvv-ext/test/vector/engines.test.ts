import { Trap } from '@lanewise/toolkit';
import { compareDealtPrograms, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { CODE, DATA, DEPTH } from '../../../../test/support/cases.ts';
import { loadWithData, NO_FAULTS, withHostFusing } from '../../../../test/support/engines.ts';
import { createMachine } from '../../src/index.ts';
import { scalarCompany, setRegisters, stageOf } from '../support/scenes.ts';
import { applyState, isMemory, randomState, randomType, randomWord, SCALARS, vectorHart } from './cases.ts';

const HARTS = [
  vectorHart('rv32i_zve32f_zvfh', 32),
  vectorHart('rv64gcv_zvfh', 128),
  vectorHart('rv32gcv_zvfh', 256),
  vectorHart('rv64gcv_zvfh', 1024),
].map((hart) => {
  const probe = createMachine({ ...hart.config, memory: 2 ** 24, engine: 'reference' });
  loadWithData(probe, new Uint8Array(8));
  const bySyntax = new Map(hart.table.instructions.map((form) => [form.syntax, form]));
  return { ...hart, probe, bySyntax, stage: stageOf(hart.config) };
});
const [, widest] = HARTS;

/** Whether a word is legal under a vtype. With vl 0, only the rules run. */
function isLegal({ probe }, bytes, vtype) {
  probe.memory.write(CODE, bytes);
  probe.pc = CODE;
  setRegisters(probe, { vtype, vl: 0, a1: DATA.start });
  try {
    probe.step();
    return true;
  } catch (error) {
    if (error instanceof Trap) return false;
    throw error;
  }
}

/** A word and a vtype that suit each other, if a few tries find them. */
function legalInstance(random, hart, form, usualType) {
  for (let attempt = 0; attempt < 20; attempt++) {
    const vtype = attempt < 2 ? usualType : randomType(random, form);
    const word = randomWord(random, hart, form, vtype);
    if (isLegal(hart, word.bytes, vtype)) return { ...word, vtype };
  }
  return undefined;
}

const CSR_CHANGES = [
  'csrwi vxrm, 1',
  'csrwi vxrm, 3',
  'csrrw a0, vcsr, s0',
  'csrr a0, vl',
  'csrwi vstart, 1; vmv1r.v v8, v9',
];

/** Sets the type, with a length that keeps changing, and points an access at the data. */
function setUp(random, form, { fields, vtype }) {
  const length = random.pick(['vsetvli t1, zero', 'addi s0, s0, 7; andi t0, s0, 31; vsetvli t1, t0']);
  const offsetBits = /xe?(?:seg\de)?i(\d+)/.exec(form.syntax)?.[1];
  const offsets = `vsetvli t1, zero, e${offsetBits}, m1, ta, ma; vid.v v${fields.vs2}; vsetivli t1, 2`;
  return [
    random.chance(0.15) ? random.pick(CSR_CHANGES) : '',
    `${offsetBits ? offsets : length}, ${vtype}`,
    isMemory(form) ? `li a1, ${DATA.start + DATA.size / 2}; li a2, -6` : '',
  ].join('\n');
}

function scene(first, random) {
  const hart = random.pick(HARTS);
  // Instructions of one type see each other's results as elements that suit them.
  const usualType = randomType(random, first);
  function piece({ syntax }) {
    const form = hart.bySyntax.get(syntax);
    if (!form) return undefined;
    if (!syntax.startsWith('v')) return sampleForm(hart.table, form, random, SCALARS);
    const instance = legalInstance(random, hart, form, usualType);
    return (
      instance && {
        before: hart.stage.code(setUp(random, form, instance)),
        bytes: instance.bytes,
        touchesMemory: isMemory(form),
        randomise(machine) {
          const state = randomState(random, hart, form, instance.fields, instance.vtype);
          // Sometimes an access runs off the end of the data.
          if (isMemory(form) && random.chance(0.2))
            state.registers.a1 = BigInt(DATA.start + DATA.size - random.below(64));
          applyState(machine, state);
        },
      }
    );
  }
  const start = {
    fcsr: random.pick([0, 1, 1, 1]),
    vxrm: random.below(4),
    vtype: usualType,
    vl: 0,
    vstart: 0,
  };
  return { ...hart.stage, piece, settle: (machine) => setRegisters(machine, start) };
}

/** Segment forms are half of all forms and share one rule, so they are dealt less often. */
const isSegment = ({ syntax }) => syntax.includes('seg');

function deal(seed, forms, times) {
  return compareDealtPrograms({
    seed,
    forms: forms.filter(({ details }) => details.translate),
    company: [forms, widest.forms.filter((form) => !isSegment(form)), scalarCompany(widest.table)],
    states: 3,
    times: (form) => (isSegment(form) ? 1 : times) * DEPTH,
    scene,
    // The host cannot round to odd.
    declined: [/^vfncvt\.rod/],
  });
}

test('every translated form runs in random programs as it does by reference', () => {
  expect(withHostFusing(false, () => deal('vector', widest.forms, 2))).toEqual(NO_FAULTS);
});

test('a run does not pause in the middle of an instruction that has bailed out', () => {
  const { engines, load, code } = widest.stage;
  const lanes = Float32Array.of(1, 2, 3, 4, 5, 6, 7, Number.NaN);
  engines.both((machine) => {
    load(machine, code('addi a0, a0, 1; vfadd.vv v8, v8, v8'));
    setRegisters(machine, { v8: lanes.subarray(0, 4), v9: lanes.subarray(4), vtype: 0b10_001, vl: 8 });
  });
  expect(engines.runAbout(1).differences).toEqual([]);
  expect(engines.jit.registers.get('vstart')).toBe(0n);
});

test("multiply-add runs as it does by reference with the host's fused instruction", () => {
  const forms = widest.forms.filter(({ mnemonic }) => /^vfw?n?m(acc|sac|add|sub)/.test(mnemonic));
  expect(withHostFusing(true, () => deal('fused', forms, 2))).toEqual(NO_FAULTS);
});
