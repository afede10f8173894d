import { bytesToValue, featuresOf, hex, Trap } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { createMachine, decode } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { INSTRUCTION_GROUPS } from './support/groups.ts';
import { checksum, recordLayout, runOnQemu } from './support/qemu-harness.ts';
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
import { scratchFolder } from './support/tools.ts';

const VECTOR_BYTES = 32;
const folder = scratchFolder();

/** Forms that depend on their address or on the system. Vectors and compiled programs cover them. */
const NOT_SELF_CONTAINED =
  /<label>|<page>|^(br|blr|ret|svc|brk|hlt|udf|hint|mrs|msr|dc|ic|smst|stl?x|ldff1|ldnf1|rdffr|wrffr|setffr)/;

/** QEMU 7.2 has nothing of SVE2.1, and its 8-bit integer outer products miss rows of the tile. */
const BEYOND_QEMU =
  /<PN[dg]>|^while.. <pair>|<sources>|^(fdot|fclamp|bfmlsl)|dot <Zd>.s, <Zn>.h|^[su]+mop[as] .*\.b$/;

/** QEMU 7.2 lacks these. Their vectors were recorded on a later version. */
const NEWER_FEATURES = ['sme2', 'sme2p1', 'sme-mop4'];

function isComparable(form) {
  const isNewer = featuresOf(form.details).some((feature) => NEWER_FEATURES.includes(feature));
  return (
    form.kind === 'instruction' &&
    !NOT_SELF_CONTAINED.test(form.syntax) &&
    !isNewer &&
    !BEYOND_QEMU.test(form.syntax) &&
    ONLY.test(form.syntax)
  );
}

function recordOf(machine, layout, sum = new Uint8Array(8)) {
  return Buffer.concat(layout.map(([name]) => (name === 'checksum' ? sum : machine.registers.bytes(name))));
}

/** Runs a random instance of the form here, trying again until its address is a mapped one. */
function runCase(machine, form, random, svcr, layout) {
  const pointers = accessesMemory(form);
  for (let attempt = 0; ; attempt++) {
    // QEMU leaves the inactive elements at the end of a loaded column as they were; see docs/semantics.md.
    const fixed = /^ld1. <slice>/.test(form.syntax) ? { V: 0 } : {};
    const { bytes: word } = sampleForm(instructionTable(), form, random, fixed);
    applyState(
      machine,
      randomState(random, { svcr, vectorBytes: VECTOR_BYTES, syntax: form.syntax, pointers }),
    );
    const record = recordOf(machine, layout);
    machine.memory.write(CODE, word);
    machine.pc = CODE;
    try {
      machine.step();
    } catch (error) {
      if (error instanceof Trap && error.kind === 'memory' && attempt < 1000) continue;
      throw error;
    }
    const sum = pointers ? checksum(machine.memory.bytes(DATA.start, DATA.size, 'read')) : undefined;
    return { word, record, wantsChecksum: pointers, ours: recordOf(machine, layout, sum) };
  }
}

function describeFailure({ word, record, ours }, theirs, layout) {
  const { text } = decode(word);
  if (!theirs) return `${text}: QEMU trapped`;
  const numbers = text.match(/(?<=\b[a-z])\d+/g) ?? [];
  const lines = [text];
  let offset = 0;
  for (const [name, size] of layout) {
    const [before, got, want] = [record, ours, theirs].map((it) =>
      hex(bytesToValue(new Uint8Array(it.subarray(offset, offset + size)))),
    );
    if (got !== want) lines.push(`${name}: ${before} became ${got}, but ${want} on QEMU`);
    else if (name === 'fpcr' || numbers.includes(name.slice(1))) lines.push(`${name} was ${before}`);
    offset += size;
  }
  return lines.join('; ');
}

/**
 * Every AdvSIMD write zeroes the rest of the Z register, but QEMU 7.2 forgets to after most widening
 * instructions, single-lane loads and a few others. This does it for the registers that the text names.
 */
function clearStaleUpperHalves({ word, record, ours }, theirs, layout) {
  const named = decode(word).text.match(/(?<=\b[vhsd])\d+/g) ?? [];
  let end = 0;
  for (const [name, size] of layout) {
    end += size;
    if (name[0] !== 'z' || !named.includes(name.slice(1))) continue;
    const [before, got, want] = [record, ours, theirs].map((it) => it.subarray(end - size + 16, end));
    if (want.equals(before) && got.every((byte) => byte === 0)) want.fill(0);
  }
}

const FPSR_INPUT_FLUSHED = 1 << 7;

/** Undoes two faults in the float conversions of QEMU 7.2. */
function correctConversions({ word }, theirs, layout) {
  const { text } = decode(word);
  const register = (wanted) => {
    const earlier = layout.slice(
      0,
      layout.findIndex(([name]) => name === wanted),
    );
    return theirs.subarray(earlier.reduce((offset, [, size]) => offset + size, 0));
  };
  // It sign-extends a 16-bit fixed-point result to 32 bits.
  const [, d] = /^fcvtzs h(\d+), h\d+, #/.exec(text) ?? [];
  if (d && register(`z${d}`).readInt16LE() < 0) register(`z${d}`).fill(0, 2, 4);
  // It sets Z for a flushed subnormal, which QEMU 9.0.2 no longer does.
  if (text.startsWith('fjcvtzs') && register('fpsr')[0] & FPSR_INPUT_FLUSHED) register('nzcv').fill(0, 0, 4);
}

const suites = Object.entries(INSTRUCTION_GROUPS).flatMap(([group, build]) => {
  const forms = build().filter(isComparable);
  const modes = [...new Set(forms.map((form) => legalModes(form)[0]))];
  return modes.map((svcr) => ({ group, svcr, forms: forms.filter((form) => legalModes(form)[0] === svcr) }));
});

test.each(suites)(
  '$group with svcr $svcr: every form leaves the state that QEMU does',
  ({ group, svcr, forms }) => {
    const random = new Random(group);
    const layout = recordLayout(svcr, VECTOR_BYTES);
    const machine = createMachine({ vl: 8 * VECTOR_BYTES, svl: 8 * VECTOR_BYTES, engine: 'reference' });
    machine.load(programOf(new Uint8Array(4)), { bare: true });
    mapData(machine);
    // On QEMU, something else is at this address.
    machine.memory.protect(CODE, 0x1000, { read: false, write: false, execute: true });
    const cases = forms.flatMap((form) =>
      Array.from({ length: 3 * DEPTH }, () => runCase(machine, form, random, svcr, layout)),
    );
    const results = runOnQemu(cases, svcr, VECTOR_BYTES, folder);
    for (const [i, result] of results.entries()) if (result) clearStaleUpperHalves(cases[i], result, layout);
    for (const [i, result] of results.entries()) if (result) correctConversions(cases[i], result, layout);
    const failing = [...cases.keys()].filter(
      (i) => i === results.length || (results[i] && !results[i].equals(cases[i].ours)),
    );
    expect(failing.slice(0, 8).map((i) => describeFailure(cases[i], results[i], layout))).toEqual([]);
  },
);
