import { machineDifferences, Random, runToOutcome, sampleForm } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble, createMachine, decode, disassemble } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { MODE } from '../src/state.ts';
import { INSTRUCTION_GROUPS } from './support/groups.ts';
import {
  accessesMemory,
  applyState,
  CODE,
  DATA,
  DEPTH,
  legalModes,
  mapData,
  ONLY,
  programOf,
  randomState,
} from './support/states.ts';

const table = instructionTable();

function machinePair(config, jitThreshold = 0) {
  return [createMachine({ ...config, engine: 'reference' }), createMachine({ ...config, jitThreshold })];
}

function loadBoth(machines, code, withData = true) {
  for (const machine of machines) {
    machine.load(programOf(code), { bare: true });
    if (withData) mapData(machine);
  }
}

const vectorBytesOf = (config, svcr) => (svcr & MODE.streaming ? config.svl : config.vl) / 8;

/** Enough for the translator to be used: it leaves the last thousand steps to the reference engine. */
const STEP_LIMIT = 3000;

describe('each translated instruction does what its reference semantics do', () => {
  const configs = [
    { vl: 128, svl: 256 },
    { vl: 256, svl: 128 },
  ];
  const pairs = configs.map((config) => ({ config, machines: machinePair(config) }));

  test.each(Object.keys(INSTRUCTION_GROUPS))('%s', (group) => {
    const random = new Random(group);
    const failures = [];
    const forms = INSTRUCTION_GROUPS[group]().filter(
      (form) => form.details.translate && ONLY.test(form.syntax),
    );
    for (const form of forms) {
      const pointers = accessesMemory(form);
      for (let sample = 0; sample < DEPTH; sample++) {
        const { config, machines } = random.pick(pairs);
        const [reference, jit] = machines;
        const { bytes } = sampleForm(table, form, random);
        const svcr = random.pick(legalModes(form));
        loadBoth(machines, bytes, pointers);
        for (let trial = 0; trial < 3; trial++) {
          const vectorBytes = vectorBytesOf(config, svcr);
          const state = randomState(random, { svcr, vectorBytes, syntax: form.syntax, pointers, ebf: true });
          const [expected, actual] = machines.map((machine) => {
            applyState(machine, state);
            machine.pc = CODE;
            return runToOutcome(machine, STEP_LIMIT);
          });
          const differences = machineDifferences(reference, jit, DATA.start, pointers ? DATA.size : 0);
          if (expected !== actual) differences.push(`expected ${expected}, got ${actual}`);
          if (differences.length > 0) failures.push(`${decode(bytes).text}: ${differences.join('; ')}`);
        }
      }
    }
    expect(failures.slice(0, 10)).toEqual([]);
  });
});

const NEVER_RANDOM = /^(svc|brk|hlt|udf|br|blr|ret|mrs|msr)\b/;
const PROGRAM_WORDS = 120;

/** Random instructions with branches, calls and loops among them, and mostly valid addresses. */
function randomProgram(random, pools) {
  const words = [];
  const emit = (text) => words.push(...disassemble(assemble(text).code).map((line) => line.bytes));
  while (words.length < PROGRAM_WORDS) {
    const form = random.pick(random.pick(pools));
    const distance = random.chance(0.8) ? 1 + random.below(8) : -random.below(words.length + 1);
    const fixed = form.syntax.includes('<label>') ? { offset: 4 * distance } : {};
    const { bytes, fields } = sampleForm(table, form, random, fixed);
    if (accessesMemory(form) && random.chance(0.9)) {
      if (fields.m < 31) emit(`mov x${fields.m}, #${random.below(64)}`);
      if (fields.n < 31) emit(`mov x${fields.n}, #${DATA.start + DATA.size / 2}`);
    }
    words.push(bytes);
    if (random.chance(0.02)) emit(random.pick(['ret', 'bl .+8\nb .+12\nadd x0, x0, #1\nret']));
  }
  emit(`b #${-4 * words.length}`);
  return Buffer.concat(words);
}

test.each([0, 3])(
  'random programs leave both engines in the same state, translating after %i runs',
  (threshold) => {
    const random = new Random(threshold);
    const usable = (forms) =>
      forms.filter((form) => form.kind === 'instruction' && !NEVER_RANDOM.test(form.syntax));
    const groups = Object.values(INSTRUCTION_GROUPS).map((build) => usable(build()));
    const [base] = groups;
    const arithmetic = base.filter((form) => !form.syntax.includes('['));
    const branches = base.filter((form) => form.syntax.includes('<label>'));
    const config = { vl: 256, svl: 128 };
    const machines = machinePair(config, threshold);
    const [reference, jit] = machines;
    let translated = 0;

    for (let program = 0; program < 12 * DEPTH; program++) {
      const svcr = random.pick([0, 0, MODE.streaming | MODE.za]);
      const legal = groups.map((forms) => forms.filter((form) => legalModes(form).includes(svcr)));
      const code = randomProgram(random, [
        ...legal.filter((forms) => forms.length > 0),
        arithmetic,
        arithmetic,
        branches,
      ]);
      const state = randomState(random, { svcr, vectorBytes: vectorBytesOf(config, svcr) });
      loadBoth(machines, code);
      for (const machine of machines) applyState(machine, state);
      for (let leg = 0; leg < 12; leg++) {
        const steps = STEP_LIMIT + random.below(500);
        const [expected, actual] = machines.map((machine) => runToOutcome(machine, steps));
        expect(actual, `program ${program}`).toBe(expected);
        expect(machineDifferences(reference, jit, DATA.start, DATA.size), `program ${program}`).toEqual([]);
        expect(jit.statistics.instructions).toBe(reference.statistics.instructions);
        const restart = CODE + 4 * random.below(code.length / 4);
        for (const machine of machines) machine.pc = restart;
      }
      const { instructions, byReference } = jit.statistics;
      translated += instructions - [...byReference.values()].reduce((sum, runs) => sum + runs, 0);
    }
    expect(translated).toBeGreaterThan(10_000);
  },
);
