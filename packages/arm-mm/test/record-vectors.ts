// Records vectors, on QEMU 11 or later, of every form that QEMU 7.2 cannot check. The argument is the file.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { bytesToHex, bytesToValue, hex, Trap, wordToBytes } from '@lanewise/toolkit/isa';
import { Random } from '@lanewise/toolkit/testing';
import { instructionTable } from '../src/instructions/index.ts';
import { isBeyondOldQemu } from './support/groups.ts';
import { CaseRunner } from './support/qemu-cases.ts';
import { IS_RECENT_QEMU, QEMU_VERSION, runOnQemu } from './support/qemu-harness.ts';
import { DATA, DATA_BYTES, legalModes } from './support/states.ts';

/** Each form gets a case at each length, in the first or last of its legal modes. */
const ROUNDS = [
  { vectorBytes: 16, mode: 0 },
  { vectorBytes: 32, mode: -1 },
  { vectorBytes: 64, mode: 0 },
];
const MOST_CANDIDATES = 16;
/** Memory on each side of an access, which must not change. */
const MARGIN = 8;

const numberOf = (bytes) => hex(bytesToValue(Uint8Array.from(bytes)));
const isZero = (bytes) => bytes.every((byte) => byte === 0);
const readsZa = (text) => /^mov.* za/.test(text) && !/^mov\w* za/.test(text);

function changedRegisters(runner, before, after) {
  const old = runner.registersIn(before);
  return [...runner.registersIn(after)].filter(
    ([name, bytes]) => name !== 'checksum' && !bytes.equals(old.get(name)),
  );
}

/** Zeroes the registers that the case neither names nor changes, which keeps the file small. */
function withoutBystanders(runner, trial) {
  const named = trial.text.replace(/\bw(?=\d)/g, 'x').replace(/\bpn/g, 'p');
  const changed = changedRegisters(runner, trial.record, trial.ours).map(([name]) => name);
  const kept = ['svcr', 'nzcv', 'fpcr', ...named.split(/\W+/), ...changed];
  const isKept = (name) => kept.includes(name) || (name.startsWith('za') && readsZa(trial.text));
  return { ...trial, state: new Map([...trial.state].map(([name, it]) => [name, isKept(name) ? it : 0n])) };
}

/** Notes the memory that the runner's machine touches. */
function watchAccesses({ machine }) {
  const accesses = [];
  machine.addHooks({ memory: (access) => void accesses.push(access) });
  return accesses;
}

/** The state that a word leaves, from fresh data. Undefined if it traps. */
function outcomeOf(scout, trial) {
  if (trial.wantsChecksum) scout.machine.memory.write(DATA.start, DATA_BYTES);
  try {
    return scout.run(trial);
  } catch (error) {
    if (error instanceof Trap) return undefined;
    throw error;
  }
}

/** Those of the fields that the case would catch being ignored. */
function fieldsShown(scout, { pattern }, trial, names) {
  const fields = pattern.extract([Buffer.from(trial.word).readInt32LE()]);
  return names.filter((name) => {
    const word = wordToBytes(pattern.insert({ ...fields, [name]: 0 }), 4);
    return fields[name] !== 0 && !outcomeOf(scout, { ...trial, word })?.ours.equals(trial.ours);
  });
}

/** Looks for a case that does something, and shows the fields that the form's earlier cases do not. */
function chooseCase(scout, accesses, form, random, earlier) {
  const wanted = [...form.pattern.fields.keys()].filter(
    (name) => !earlier.some((it) => it.shown.includes(name)),
  );
  let best = { merit: -1 };
  for (let tries = 0; tries < MOST_CANDIDATES && best.merit <= wanted.length; tries++) {
    const full = scout.runRandom(form, random);
    if (!full) return undefined;
    accesses.length = 0;
    const trial = outcomeOf(scout, withoutBystanders(scout, full));
    const effects = trial.wantsChecksum ? accesses : changedRegisters(scout, trial.record, trial.ours);
    const isActive = effects.length > 0;
    const shown = isActive ? fieldsShown(scout, form, trial, wanted) : [];
    const merit = shown.length + Number(isActive);
    if (merit > best.merit) best = { ...trial, shown, merit };
  }
  return best;
}

/** Adds the memory around the accesses, before and after. QEMU's checksum vouches for it. */
function runWithMemory(runner, accesses, trial) {
  const { memory } = runner.machine;
  const old = trial.wantsChecksum && memory.read(DATA.start, DATA.size);
  accesses.length = 0;
  const result = runner.run(trial);
  if (accesses.length === 0) return result;
  const start = Math.max(DATA.start, Math.min(...accesses.map(({ address }) => address)) - MARGIN);
  const last = Math.max(...accesses.map(({ address, size }) => address + size));
  const size = Math.min(DATA.start + DATA.size, last + MARGIN) - start;
  const [before, after] = [old.subarray(start - DATA.start).subarray(0, size), memory.read(start, size)];
  const [memoryBefore, memoryAfter] = [before, after].map((bytes) => ({ [hex(start)]: bytesToHex(bytes) }));
  return { ...result, memoryBefore, memoryAfter: Buffer.compare(before, after) ? memoryAfter : undefined };
}

function toVector(runner, { word, text, record, ours, memoryBefore, memoryAfter }, theirs) {
  if (!theirs?.equals(ours)) throw new Error(`QEMU disagrees about '${text}'; run the peer test`);
  const regs = (entries) => Object.fromEntries(entries.map(([name, bytes]) => [name, numberOf(bytes)]));
  const given = [...runner.registersIn(record)].filter(
    ([name, bytes]) => name !== 'ffr' && (name === 'fpsr' || !isZero(bytes)),
  );
  return {
    config: { vl: 8 * runner.vectorBytes, svl: 8 * runner.vectorBytes },
    asm: text,
    code: bytesToHex(word),
    before: { regs: { svcr: hex(runner.svcr), ...regs(given) }, mem: memoryBefore },
    after: { regs: regs(changedRegisters(runner, record, theirs)), mem: memoryAfter },
  };
}

function recordAll(folder) {
  const random = new Random('recorded forms');
  const forms = instructionTable().instructions.filter(isBeyondOldQemu);
  const chosen = new Map(forms.map((form) => [form, []]));
  for (const { vectorBytes, mode } of ROUNDS) {
    for (const svcr of new Set(forms.map((form) => legalModes(form).at(mode)))) {
      const [scout, runner] = [0, 1].map(() => new CaseRunner(svcr, vectorBytes));
      const [scouted, accesses] = [scout, runner].map(watchAccesses);
      const cases = forms
        .filter((form) => legalModes(form).at(mode) === svcr)
        .flatMap((form) => {
          const trial = chooseCase(scout, scouted, form, random, chosen.get(form));
          return trial ? runWithMemory(runner, accesses, { ...trial, form }) : [];
        });
      const results = runOnQemu(cases, svcr, vectorBytes, folder);
      for (const [i, trial] of cases.entries()) {
        chosen.get(trial.form).push({ shown: trial.shown, vector: toVector(runner, trial, results[i]) });
      }
    }
  }
  const counts = new Map();
  return [...chosen].flatMap(([{ mnemonic }, cases]) =>
    cases.map(({ vector }) => {
      counts.set(mnemonic, (counts.get(mnemonic) ?? -1) + 1);
      return { id: `${mnemonic}/${counts.get(mnemonic)}`, ...vector };
    }),
  );
}

const [output] = process.argv.slice(2);
if (!output || !IS_RECENT_QEMU) throw new Error('this needs a file to write, and qemu-aarch64 11 or later');
const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
try {
  const source = `qemu-aarch64 ${QEMU_VERSION}, -cpu max,sme_fa64=off; code and inputs chosen by Lanewise`;
  const lines = [{ format: 1, target: 'arm-mm', source, basis: 'recorded' }, ...recordAll(folder)];
  writeFileSync(output, gzipSync(lines.map((line) => `${JSON.stringify(line)}\n`).join(''), { level: 9 }));
} finally {
  rmSync(folder, { recursive: true });
}
