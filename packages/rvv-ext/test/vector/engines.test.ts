import { Trap } from '@lanewise/toolkit';
import { machineDifferences, Random, runToOutcome } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { CODE, DATA, DEPTH, mapData, programOf } from '../../../../test/support/cases.ts';
import { assemble, createMachine, decode } from '../../src/index.ts';
import {
  applyState,
  isMemory,
  randomState,
  randomType,
  randomWord,
  someForms,
  times,
  vectorHart,
} from './cases.ts';

/** Enough for the translator to be used: it leaves the last thousand steps to the reference engine. */
const STEP_LIMIT = 3000;

/** Many machines of the default size keep the garbage collector busy. */
const MEMORY_BYTES = 2 ** 24;

const HARTS = [
  vectorHart('rv32i_zve32f_zvfh', 32),
  vectorHart('rv64gcv_zvfh', 128),
  vectorHart('rv32gcv_zvfh', 256),
  vectorHart('rv64gcv_zvfh', 1024),
];

const machinePair = ({ config }, jitThreshold = 0) => [
  createMachine({ ...config, memory: MEMORY_BYTES, engine: 'reference' }),
  createMachine({ ...config, memory: MEMORY_BYTES, jitThreshold }),
];

function load(machine, code, withData) {
  machine.load(programOf(code), { bare: true });
  if (withData) mapData(machine);
}

const referenceRuns = ({ statistics }) => [...statistics.byReference.values()].reduce((a, b) => a + b, 0);

/** A word and a vtype that suit each other, if a few tries find them. With vl 0, only the rules run. */
function legalInstance(random, hart, form, probe) {
  for (let attempt = 0; attempt < 20; attempt++) {
    const vtype = randomType(random, form);
    const word = randomWord(random, hart, form, vtype);
    probe.memory.write(CODE, word.bytes);
    probe.pc = CODE;
    for (const [name, value] of Object.entries({ vtype, vl: 0, a1: DATA.start }))
      probe.registers.set(name, value);
    try {
      probe.step();
      return { ...word, vtype };
    } catch (error) {
      if (!(error instanceof Trap)) throw error;
    }
  }
  return undefined;
}

function probeFor({ config }) {
  const probe = createMachine({ ...config, memory: MEMORY_BYTES, engine: 'reference' });
  load(probe, new Uint8Array(8), true);
  return probe;
}

function differences([reference, jit], steps, withData) {
  const [expected, actual] = [reference, jit].map((machine) => runToOutcome(machine, steps));
  const found = machineDifferences(reference, jit);
  if (expected !== actual) found.push(`expected ${expected}, got ${actual}`);
  const [want, got] = [reference, jit].map(
    ({ memory }) => withData && memory.bytes(DATA.start, DATA.size, 'read'),
  );
  if (withData && Buffer.compare(want, got) !== 0) found.push('memory differs');
  return found;
}

test.each(HARTS)('$name: each translation does what its reference semantics do', (hart) => {
  const random = new Random(hart.name);
  const machines = machinePair(hart);
  const probe = probeFor(hart);
  const failures = [];
  const runs = { all: 0, byReference: 0 };
  for (const form of times(DEPTH, () => someForms(hart, random)).flat()) {
    const instance = legalInstance(random, hart, form, probe);
    if (!instance) continue;
    for (const machine of machines) load(machine, instance.bytes, isMemory(form));
    for (let trial = 0; trial < 3; trial++) {
      const state = randomState(random, hart, form, instance.fields, instance.vtype);
      // Sometimes an access runs off the end of the data.
      if (isMemory(form) && random.chance(0.2))
        state.registers.a1 = BigInt(DATA.start + DATA.size - random.below(64));
      for (const machine of machines) {
        applyState(machine, state);
        machine.pc = CODE;
      }
      const found = differences(machines, STEP_LIMIT, isMemory(form));
      const { vtype, vl } = state.registers;
      const { text } = found.length > 0 && decode(instance.bytes, hart.config);
      if (text) failures.push(`${text} with vtype ${vtype} and vl ${vl}: ${found.join('; ')}`);
    }
    runs.all += machines[1].statistics.instructions;
    runs.byReference += referenceRuns(machines[1]);
  }
  expect(failures.slice(0, 10)).toEqual([]);
  expect(runs.byReference / runs.all).toBeLessThan(0.4);
});

/** A loop of random instructions, each under a type that suits it, with lengths that keep changing. */
function randomProgram(random, hart, probe) {
  const forms = someForms(hart, random).filter(({ syntax }) => !/^vset|^v[ls][uo]x/.test(syntax));
  const lines = times(10, () => {
    const form = random.pick(forms);
    const instance = legalInstance(random, hart, form, probe);
    if (!instance) return [];
    return [
      ...['addi s0, s0, 7', `andi t0, s0, ${random.pick([7, 31, 255])}`],
      `vsetvli t1, ${random.pick(['t0', 'zero'])}, ${instance.vtype}`,
      isMemory(form) ? 'add a1, s1, t0; li a2, -6' : 'xor a1, a0, s0',
      decode(instance.bytes, hart.config).text,
      // After a bail-out, translated code starts again at the next jump.
      'j 1f; unimp; 1:',
      random.pick([
        '',
        '',
        `csrwi vxrm, ${random.below(4)}`,
        'csrrw a0, vcsr, s0',
        'csrr a0, vl',
        'csrwi vstart, 1; vmv1r.v v8, v9',
      ]),
    ];
  });
  const start = `li s1, ${DATA.start + DATA.size / 2}`;
  return assemble([start, 'again:', ...lines.flat(), 'j again'].join('\n'), hart.config).code;
}

test.each(HARTS)('$name: random programs leave both engines in the same state', (hart) => {
  const random = new Random(hart.name);
  const probe = probeFor(hart);
  for (let program = 0; program < 2 * DEPTH; program++) {
    const machines = machinePair(hart, 3);
    const code = randomProgram(random, hart, probe);
    const state = randomState(random, hart, { syntax: '' }, {}, 0b10_000);
    for (const machine of machines) {
      load(machine, code, true);
      applyState(machine, { ...state, registers: { ...state.registers, fcsr: 0n } });
    }
    expect(differences(machines, STEP_LIMIT, true), `program ${program}`).toEqual([]);
    const { instructions } = machines[1].statistics;
    expect(instructions).toBe(STEP_LIMIT);
    expect(instructions - referenceRuns(machines[1])).toBeGreaterThan(300);
  }
});
