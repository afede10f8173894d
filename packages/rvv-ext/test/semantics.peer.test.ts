import { bytesToValue, hex, Trap } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { CODE, DATA, DEPTH, mapData, programOf } from '../../../test/support/cases.ts';
import { createMachine, decode } from '../src/index.ts';
import { HARNESS_REGISTER, recordedRegisters, runOnQemu } from './support/qemu-harness.ts';
import { randomState, times } from './support/states.ts';
import { applyState, HARTS } from './support/suites.ts';
import { scratchFolder } from './support/tools.ts';

const folder = scratchFolder();

/** Forms that depend on their address, on the system or on the one before. Vectors and programs cover them. */
const NOT_SELF_CONTAINED = /<offset>|^(c\.)?(auipc|jalr|jr|ecall|ebreak|unimp|mret|wfi|sc\.)/;

/** QEMU 7.2 counts on into the top half when the low word is zero. scalar.test.ts has the manual's result. */
const WRONG_ON_QEMU = /^ctzw/;

const MOST_ATTEMPTS = 1000;

/** Runs a random instance of the form here, trying again until one does not trap. */
function runCase(hart, machine, form, random) {
  const capture = () => recordedRegisters(hart).map((name) => machine.registers.bytes(name));
  for (let attempt = 0; ; attempt++) {
    const { bytes: word, fields } = sampleForm(hart.table, form, random, hart.fields?.(form, random));
    if ([fields.rd, fields.rs1, fields.rs2].includes(HARNESS_REGISTER)) continue;
    applyState(machine, randomState(random, hart, form));
    const before = capture();
    machine.memory.write(CODE, word);
    machine.pc = CODE;
    try {
      machine.step();
      return { word, before, after: capture() };
    } catch (error) {
      if (!(error instanceof Trap) || attempt > MOST_ATTEMPTS) throw error;
    }
  }
}

function describeFailure(hart, { word, before, after }, theirs) {
  const { text, fields } = decode(word, hart.config);
  if (!theirs) return `${text}: QEMU trapped`;
  const lines = [text];
  let offset = 0;
  for (const [i, name] of recordedRegisters(hart).entries()) {
    const onQemu = new Uint8Array(theirs.subarray(offset, offset + after[i].length));
    const [old, got, want] = [before[i], after[i], onQemu].map((bytes) => hex(bytesToValue(bytes)));
    const isOperand = !/\d/.test(name) || Object.values(fields).includes(Number(name.slice(1)));
    if (got !== want) lines.push(`${name}: ${old} became ${got}, but ${want} on QEMU`);
    else if (isOperand) lines.push(`${name} was ${old}`);
    offset += after[i].length;
  }
  return lines.join('; ');
}

test.each(HARTS.filter(({ qemu }) => qemu !== undefined))(
  '$name: every form leaves the state that QEMU does',
  (hart) => {
    const random = new Random(hart.name);
    const machine = createMachine({ ...hart.config, engine: 'reference' });
    machine.load(programOf(new Uint8Array(16)), { bare: true });
    mapData(machine);
    // On QEMU, something else is at this address.
    machine.memory.protect(CODE, 0x1000, { read: false, write: false, execute: true });
    const cases = hart.forms
      .filter((form) => form.kind === 'instruction' && !NOT_SELF_CONTAINED.test(form.syntax))
      .filter(({ syntax }) => !WRONG_ON_QEMU.test(syntax))
      .flatMap((form) => times(12 * DEPTH, () => runCase(hart, machine, form, random)));
    if (cases.length === 0) return;
    const { records, data } = runOnQemu(hart, cases, folder);
    const failing = [...cases.keys()].filter(
      (i) => i === records.length || (records[i] && !records[i].equals(Buffer.concat(cases[i].after))),
    );
    expect(failing.slice(0, 8).map((i) => describeFailure(hart, cases[i], records[i]))).toEqual([]);
    expect(data.equals(machine.memory.read(DATA.start, DATA.size)), 'memory is the same').toBe(true);
  },
);
