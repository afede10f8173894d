// Records vectors, on QEMU 11 or later, of every form that QEMU 7.2 cannot check. The argument is the file.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { bytesToHex, bytesToValue, hex } from '@lanewise/toolkit/isa';
import { Random } from '@lanewise/toolkit/testing';
import { instructionTable } from '../src/instructions/index.ts';
import { isBeyondOldQemu } from './support/groups.ts';
import { CaseRunner } from './support/qemu-cases.ts';
import { IS_RECENT_QEMU, QEMU_VERSION, runOnQemu } from './support/qemu-harness.ts';
import { DATA, legalModes } from './support/states.ts';

/** Each form gets a case at each length, in the first or last of its legal modes. */
const ROUNDS = [
  { vectorBytes: 16, mode: 0 },
  { vectorBytes: 32, mode: -1 },
  { vectorBytes: 64, mode: 0 },
];
/** A case is the best of this many. */
const CANDIDATES = 6;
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

/** The best case does the most, and has operands that no earlier case of the form had. */
function chooseCase(scout, accesses, form, random, earlier) {
  const operands = ({ word }) => Object.entries(form.pattern.extract([Buffer.from(word).readInt32LE()]));
  const seen = new Set(earlier.flatMap(operands).map(String));
  const candidates = Array.from({ length: CANDIDATES }).flatMap(() => {
    accesses.length = 0;
    const trial = scout.runRandom(form, random);
    if (!trial) return [];
    const effects = changedRegisters(scout, trial.record, trial.ours).length + accesses.length;
    const fresh = operands(trial).filter((operand) => operand[1] !== 0 && !seen.has(String(operand)));
    return { trial, merit: effects === 0 ? -1 : fresh.length + Math.min(effects, 2) };
  });
  const [best] = candidates.sort((a, b) => b.merit - a.merit);
  return best && withoutBystanders(scout, best.trial);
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
        chosen.get(trial.form).push({ word: trial.word, vector: toVector(runner, trial, results[i]) });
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
