import { bytesToValue, hex } from '@lanewise/toolkit/isa';
import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { INSTRUCTION_GROUPS, isBeyondOldQemu } from './support/groups.ts';
import { CaseRunner } from './support/qemu-cases.ts';
import { IS_RECENT_QEMU, runOnQemu } from './support/qemu-harness.ts';
import { DEPTH, legalModes, ONLY } from './support/states.ts';
import { scratchFolder } from './support/tools.ts';

/** In bytes. Deeper runs try the long ones too. */
const VECTOR_LENGTHS = DEPTH > 1 ? [16, 32, 64, 128, 256] : [16, 32, 64];
const folder = scratchFolder();

/** Forms that depend on their address or on the system. Vectors and compiled programs cover them. */
const NOT_SELF_CONTAINED =
  /<label>|<page>|^(br|blr|ret|svc|brk|hlt|udf|hint|mrs|msr|dc|ic|smst\w+|stl?x\w+)\b/;

function isComparable(form) {
  return (
    form.kind === 'instruction' &&
    !NOT_SELF_CONTAINED.test(form.syntax) &&
    (IS_RECENT_QEMU || !isBeyondOldQemu(form)) &&
    ONLY.test(form.syntax)
  );
}

/**
 * Every AdvSIMD write zeroes the rest of the Z register. QEMU forgets to after single-lane loads, and 7.2
 * also after most widening instructions and a few others. This does it for the registers that the text names.
 */
function clearStaleUpperHalves(text, { before, ours, theirs }) {
  if (IS_RECENT_QEMU && !/^ld\d .*}\[/.test(text)) return;
  for (const number of text.match(/(?<=\b[vhsd])\d+/g) ?? []) {
    const [old, got, want] = [before, ours, theirs].map((it) => it.get(`z${number}`).subarray(16));
    if (want.equals(old) && got.every((byte) => byte === 0)) want.fill(0);
  }
}

const FPSR_INPUT_FLUSHED = 1 << 7;

/** Undoes two faults in the float conversions of QEMU 7.2. */
function correctConversions(text, { theirs }) {
  if (IS_RECENT_QEMU) return;
  // It sign-extends a 16-bit fixed-point result to 32 bits.
  const [, d] = /^fcvtzs h(\d+), h\d+, #/.exec(text) ?? [];
  if (d && theirs.get(`z${d}`).readInt16LE() < 0) theirs.get(`z${d}`).fill(0, 2, 4);
  // It sets Z for a flushed subnormal.
  if (text.startsWith('fjcvtzs') && theirs.get('fpsr')[0] & FPSR_INPUT_FLUSHED) theirs.get('nzcv').fill(0);
}

/** Undefined if the case left the record that QEMU did, apart from QEMU's known faults. */
function describeFailure(runner, { text, record, ours: ourRecord }, result) {
  if (result.equals(ourRecord)) return undefined;
  const [before, ours, theirs] = [record, ourRecord, result].map((it) => runner.registersIn(it));
  for (const correct of [clearStaleUpperHalves, correctConversions]) correct(text, { before, ours, theirs });
  if (result.equals(ourRecord)) return undefined;
  const numbers = text.match(/(?<=\b[a-z]n?)\d+/g) ?? [];
  const lines = [...before.keys()].flatMap((name) => {
    const [old, got, want] = [before, ours, theirs].map((it) =>
      hex(bytesToValue(Uint8Array.from(it.get(name)))),
    );
    if (got !== want) return `${name}: ${old} became ${got}, but ${want} on QEMU`;
    return name === 'fpcr' || numbers.includes(name.slice(1)) ? `${name} was ${old}` : [];
  });
  return [text, ...lines].join('; ');
}

const suites = Object.entries(INSTRUCTION_GROUPS).flatMap(([group, build]) => {
  const forms = build().filter(isComparable);
  const modes = [...new Set(forms.map((form) => legalModes(form)[0]))];
  return modes.flatMap((svcr) => {
    const inMode = forms.filter((form) => legalModes(form)[0] === svcr);
    return VECTOR_LENGTHS.map((vectorBytes) => ({ group, svcr, vectorBytes, forms: inMode }));
  });
});

test.each(suites)(
  '$group with svcr $svcr and $vectorBytes-byte vectors: every form leaves the state that QEMU does',
  ({ group, svcr, vectorBytes, forms }) => {
    const random = new Random(`${group} ${vectorBytes}`);
    const runner = new CaseRunner(svcr, vectorBytes);
    const cases = forms
      .flatMap((form) => Array.from({ length: DEPTH }, () => runner.runRandom(form, random)))
      .filter((it) => it !== undefined);
    const results = cases.length > 0 ? runOnQemu(cases, svcr, vectorBytes, folder) : [];
    const failures = results.flatMap((result, i) => describeFailure(runner, cases[i], result) ?? []);
    if (results.length < cases.length) failures.unshift(`${cases[results.length].text}: QEMU trapped`);
    expect(failures.slice(0, 8)).toEqual([]);
  },
);
