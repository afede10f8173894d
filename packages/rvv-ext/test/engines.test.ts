import { machineDifferences, Random, runToOutcome, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { CODE, DATA, DEPTH, mapData, programOf } from '../../../test/support/cases.ts';
import { assemble, createMachine, decode } from '../src/index.ts';
import { accessesMemory, randomState } from './support/states.ts';
import { applyState, HARTS } from './support/suites.ts';

const TESTED = HARTS.filter(({ hasOwnEngineTests }) => !hasOwnEngineTests);

function machinePair(config, jitThreshold = 0) {
  return [{ engine: 'reference' }, { jitThreshold }].map((engine) =>
    createMachine({ ...config, ...engine, memory: 2 ** 24 }),
  );
}

function loadBoth(machines, code, withData = true) {
  for (const machine of machines) {
    machine.load(programOf(code), { bare: true });
    if (withData) mapData(machine);
  }
}

/** Enough for the translator to be used: it leaves the last thousand steps to the reference engine. */
const STEP_LIMIT = 3000;

test.each(TESTED)('$name: each translated instruction does what its reference semantics do', (hart) => {
  const random = new Random(hart.name);
  const machines = machinePair(hart.config);
  const [reference, jit] = machines;
  const failures = [];
  for (const form of hart.forms.filter(({ details }) => details.translate)) {
    const pointers = accessesMemory(form);
    for (let sample = 0; sample < DEPTH; sample++) {
      const { bytes } = sampleForm(hart.table, form, random, hart.fields?.(form, random));
      loadBoth(machines, bytes, pointers);
      for (let trial = 0; trial < 6; trial++) {
        const state = randomState(random, hart, form);
        const [expected, actual] = machines.map((machine) => {
          applyState(machine, state);
          machine.pc = CODE;
          return runToOutcome(machine, STEP_LIMIT);
        });
        const differences = machineDifferences(reference, jit, DATA.start, pointers ? DATA.size : 0);
        if (expected !== actual) differences.push(`expected ${expected}, got ${actual}`);
        if (differences.length > 0)
          failures.push(`${decode(bytes, hart.config).text}: ${differences.join('; ')}`);
      }
    }
  }
  expect(failures.slice(0, 10)).toEqual([]);
});

const NEVER_RANDOM = /^(c\.)?(ecall|ebreak|unimp|jalr|jr|mret)\b/;
const PROGRAM_LINES = 120;

const baseOf = (text) => (/\((\w+)\)/.exec(text) ?? /, (\w+)/.exec(text))[1];

/** Random instructions with branches, calls and loops among them, and mostly valid addresses. */
function randomProgram(random, hart) {
  const usable = (forms) =>
    forms.filter((form) => form.kind === 'instruction' && !NEVER_RANDOM.test(form.syntax));
  const base = usable(hart.table.forms).filter(({ details }) => details.feature[0] === 'i');
  const branches = base.filter(({ syntax }) => syntax.includes('<offset>'));
  const arithmetic = base.filter((form) => !accessesMemory(form));
  const pools = [usable(hart.forms), usable(hart.forms), arithmetic, branches].filter(
    (pool) => pool.length > 0,
  );
  const lines = [];
  for (let line = 0; line < PROGRAM_LINES; line++) {
    const form = random.pick(random.pick(pools));
    const { fields } = sampleForm(hart.table, form, random, hart.fields?.(form, random));
    const { text } = hart.table.printForm(form, fields, 0);
    const ahead = Math.min(PROGRAM_LINES, line + 1 + random.below(6));
    const label = `line${random.chance(0.8) || text.startsWith('c.') ? ahead : random.below(line + 1)}`;
    const pointer = accessesMemory(form) && random.chance(0.97) ? baseOf(text) : undefined;
    lines.push(`line${line}:`);
    if (pointer) lines.push(`li ${pointer}, ${DATA.start + DATA.size / 2}`);
    lines.push(form.syntax.includes('<offset>') ? text.replace(/-?\d+$/, label) : text);
    if (random.chance(0.02)) lines.push(random.pick(['ret', 'call leaf']));
  }
  return assemble(
    [...lines, `line${PROGRAM_LINES}: j line0`, 'leaf: addi a0, a0, 1', 'ret'].join('\n'),
    hart.config,
  );
}

test.each(TESTED)('$name: random programs leave both engines in the same state', (hart) => {
  const random = new Random(hart.name);
  const pairs = [0, 3].map((threshold) => machinePair(hart.config, threshold));
  let translated = 0;
  for (let program = 0; program < 2 * DEPTH; program++) {
    const machines = pairs[program % pairs.length];
    const [reference, jit] = machines;
    const { code, symbols } = randomProgram(random, hart);
    const state = randomState(random, hart);
    loadBoth(machines, code);
    for (const machine of machines) applyState(machine, state);
    for (let leg = 0; leg < 6; leg++) {
      const steps = STEP_LIMIT + random.below(500);
      const [expected, actual] = machines.map((machine) => runToOutcome(machine, steps));
      expect(actual, `program ${program}`).toBe(expected);
      expect(machineDifferences(reference, jit, DATA.start, DATA.size), `program ${program}`).toEqual([]);
      expect(jit.statistics.instructions).toBe(reference.statistics.instructions);
      const { address } = random.pick(symbols);
      for (const machine of machines) machine.pc = address;
    }
    const { instructions, byReference } = jit.statistics;
    translated += instructions - [...byReference.values()].reduce((sum, runs) => sum + runs, 0);
  }
  expect(translated).toBeGreaterThan(100);
});
