import { machineDifferences, Random, runToOutcome, sampleForm } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble, createMachine, decode } from '../src/index.ts';
import { INSTRUCTION_GROUPS, instructionTable } from '../src/instructions/index.ts';
import { applyState, CODE, DATA, DEPTH, loadCode, randomState } from './support/states.ts';

const table = instructionTable();
const memory = 2 ** 24;
const machinePair = (jitThreshold) => [
  createMachine({ engine: 'reference', memory }),
  createMachine({ jitThreshold, memory }),
];
const instructionsOf = (group) => INSTRUCTION_GROUPS[group]().filter((form) => form.details.translate);
const accessesMemory = (form) => /\(|^(push|pop|[ls]rs)/.test(form.syntax);

/** Enough for the translator to be used: it leaves the last thousand steps to the reference engine. */
const STEP_LIMIT = 1500;

/** Integer operations with no translation: they count bits, or need more than 64 bits on the way. */
const UNTRANSLATED = [
  /^(vcl[sz]|vcnt1|vdtos)/,
  /^v(add|sub|padd|sht|shli?)\.[su]64\.r?[hs]$/,
  /^vrcmul\w*\.s32\.rs/,
  /^vr(ecp|sqrt)s\.u32/,
];

describe('each translated instruction does what its reference semantics do', () => {
  const machines = machinePair(0);
  const [reference, jit] = machines;

  test.each(Object.keys(INSTRUCTION_GROUPS))('%s', (group) => {
    const random = new Random(group);
    const data = random.bytes(DATA.size);
    const failures = [];
    const neverTranslated = [];
    for (const form of instructionsOf(group)) {
      const pointers = accessesMemory(form);
      let wasTranslated = false;
      for (let sample = 0; sample < (group === 'base' ? 2 : 1) * DEPTH; sample++) {
        const { bytes, fields } = sampleForm(table, form, random);
        for (const machine of machines) {
          loadCode(machine, bytes);
          if (pointers) machine.memory.write(DATA.start, data);
        }
        const registers = [...'zxykr'].flatMap((name) => fields[name] ?? []);
        const trials = 4;
        for (let trial = 0; trial < trials; trial++) {
          applyState(
            machines,
            randomState(random, form.syntax, pointers),
            group === 'base' ? [...registers, 14, 27] : registers,
          );
          const [expected, actual] = machines.map((machine) => {
            machine.pc = CODE;
            return runToOutcome(machine, STEP_LIMIT);
          });
          const differences = machineDifferences(reference, jit, DATA.start, pointers ? DATA.size : 0);
          if (expected !== actual) differences.push(`expected ${expected}, got ${actual}`);
          if (differences.length > 0) failures.push(`${decode(bytes).text}: ${differences.join('; ')}`);
        }
        wasTranslated ||= (jit.statistics.byReference.get(form.mnemonic) ?? 0) < trials;
      }
      const mayBailOut = pointers || form.mnemonic.includes('f32');
      if (!wasTranslated && !mayBailOut && !UNTRANSLATED.some((it) => it.test(form.mnemonic)))
        neverTranslated.push(form.mnemonic);
    }
    expect(failures.slice(0, 10)).toEqual([]);
    expect(neverTranslated).toEqual([]);
  });
});

const PROGRAM_INSTRUCTIONS = 80;
const BRANCH_TO_START = instructionsOf('base').find(
  ({ mnemonic, pattern }) => mnemonic === 'br' && pattern.bits === 32,
);

/** Random instructions in a loop, with some short branches forwards. Loads and stores go through r8. */
function randomProgram(random, pools) {
  const parts = [];
  for (let k = 0; k < PROGRAM_INSTRUCTIONS; k++) {
    const form = random.pick(random.pick(pools));
    const fixed = form.syntax.includes('<label>') ? { offset: 4 + 2 * random.below(4) } : {};
    if (accessesMemory(form)) parts.push(POINT_AT_DATA);
    parts.push(sampleForm(table, form, random, accessesMemory(form) ? { x: 8, y: 9, r: 9 } : fixed).bytes);
  }
  const offset = -Buffer.concat(parts).length;
  return Buffer.concat([...parts, sampleForm(table, BRANCH_TO_START, random, { offset }).bytes]);
}

const POINT_AT_DATA = assemble(`lrw r8, ${DATA.start}; movi r9, 4`).code;

test.each([0, 3])(
  'random programs leave both engines in the same state, translating after %i runs',
  (threshold) => {
    const random = new Random(threshold);
    const staysInProgram = (form) =>
      !/^(jmp|jsr|pop|push|[ls]rs|v?lrw|vlde|div|ld\w*\.d|st\.d)|<sp>|<offset>/.test(form.syntax);
    const groups = Object.keys(INSTRUCTION_GROUPS).map((group) =>
      instructionsOf(group).filter(staysInProgram),
    );
    const machines = machinePair(threshold);
    const [reference, jit] = machines;
    let translated = 0;
    for (let program = 0; program < 6 * DEPTH; program++) {
      const code = randomProgram(random, [...groups, groups[0], groups[0], groups[0]]);
      for (const machine of machines) loadCode(machine, code);
      applyState(machines, randomState(random, '', false));
      const [expected, actual] = machines.map((machine) => runToOutcome(machine, 2 * STEP_LIMIT));
      expect(actual, `program ${program}`).toBe(expected);
      expect(machineDifferences(reference, jit, DATA.start, DATA.size), `program ${program}`).toEqual([]);
      const { instructions, byReference } = jit.statistics;
      translated += instructions - [...byReference.values()].reduce((sum, runs) => sum + runs, 0);
    }
    expect(translated).toBeGreaterThan(3000);
  },
);
