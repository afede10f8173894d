import { hex, Trap } from '@lanewise/toolkit/isa';
import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { CODE, DATA, DATA_BYTES, DEPTH, mapData, programOf } from '../../../../test/support/cases.ts';
import { assemble, createMachine, decode } from '../../src/index.ts';
import { compile, scratchFolder, tryTool } from '../support/tools.ts';
import { applyState, randomState, randomType, randomWord, someForms, times, vectorHart } from './cases.ts';

const folder = scratchFolder();

/** As in vector-harness.c, after `word` and `trapped`. */
const RECORDED = ['a0', 'a1', 'a2', 'fa0', 'fcsr', 'vcsr', 'vtype', 'vl', 'vstart'];
const HEADER_BYTES = 8 * (2 + RECORDED.length);

function record(machine, word, trapped) {
  const header = BigUint64Array.of(
    word,
    BigInt(trapped),
    ...RECORDED.map((name) => machine.registers.get(name)),
  );
  return Buffer.concat([
    new Uint8Array(header.buffer),
    ...times(32, (n) => machine.registers.bytes(`v${n}`)),
  ]);
}

function runHere(hart, machine, bytes, state) {
  const word = BigInt(Buffer.from(bytes).readUint32LE());
  applyState(machine, state);
  machine.memory.write(CODE, bytes);
  machine.pc = CODE;
  const before = record(machine, word, false);
  const text = () =>
    `${decode(bytes, hart.config).text} with ${['vtype', 'vl', 'vstart', 'fcsr'].map((name) => `${name} ${hex(state.registers[name])}`)}`;
  try {
    machine.step();
    return { text, before, after: record(machine, word, false) };
  } catch (error) {
    if (!(error instanceof Trap && error.kind === 'illegal-instruction')) throw error;
    return { text, before, after: record(machine, word, true), reason: error.reason };
  }
}

function describeFailure({ text, before, after, reason }, theirs, vlenb) {
  if (theirs.length < after.length) return `${text()}: QEMU stopped`;
  if (theirs[8] !== after[8]) return `${text()}: ${reason ? `QEMU allows it, but ${reason}` : 'QEMU traps'}`;
  const at = after.findIndex((byte, i) => byte !== theirs[i]) & -8;
  const inVectors = at - HEADER_BYTES;
  const name =
    inVectors < 0 ? RECORDED[at / 8 - 2] : `v${Math.floor(inVectors / vlenb)}+${inVectors % vlenb}`;
  const [old, ours, onQemu] = [before, after, theirs].map((bytes) => hex(bytes.readBigUInt64LE(at)));
  return `${text()}: ${name} was ${old} and became ${ours}, but ${onQemu} on QEMU`;
}

function compareWithQemu(hart, makeCases) {
  const machine = createMachine({ ...hart.config, engine: 'reference' });
  machine.load(programOf(new Uint8Array(8)), { bare: true });
  mapData(machine);
  const cases = makeCases((bytes, state) => runHere(hart, machine, bytes, state));
  const flags = ['-march=rv64gcv', '-O1', '-static', '-Wl,--image-base=0x400000', `-DVLEN=${hart.vlen}`];
  const harness = compile('clang', 'vector-harness.c', folder, flags);
  const cpu = `rv64,v=true,vlen=${hart.vlen},vext_spec=v1.0,Zfh=true`;
  const input = Buffer.concat([DATA_BYTES, ...cases.map(({ before }) => before)]);
  const { stdout } = tryTool('qemu-riscv64', ['-cpu', cpu, harness], input);
  const size = cases[0].before.length;
  const failures = cases.flatMap((it, i) => {
    const theirs = stdout.subarray(i * size, (i + 1) * size);
    return theirs.equals(it.after) ? [] : describeFailure(it, theirs, hart.vlen / 8);
  });
  expect(failures.slice(0, 10)).toEqual([]);
  const data = machine.memory.read(DATA.start, DATA.size);
  expect(stdout.subarray(cases.length * size).equals(data), 'memory is the same').toBe(true);
  return cases;
}

/** docs/semantics.md says what QEMU 7.2 does with each of these. */
function isWrongOnQemu({ syntax }, { registers: { vstart, vtype } }, vlen) {
  const [, count, eew] = /^v(?:l|s|mv)(\d)r(?:e(\d+))?/.exec(syntax) ?? [];
  const isPastTheEnd = count && vstart >= (count * vlen) / (eew ?? 8 << ((Number(vtype) >> 3) & 3));
  const keepsVstart = /^vf?mv\.(s\.[xf]|[xf]\.s)|^vslideup/.test(syntax);
  return syntax.includes('.rtz.') || isPastTheEnd || (keepsVstart && vstart !== 0n);
}

test.each([128, 256, 1024])('at VLEN %i, each form traps or leaves the same state as on QEMU', (vlen) => {
  const hart = vectorHart('rv64gcv_zvfh', vlen);
  const random = new Random(hart.name);
  const cases = compareWithQemu(hart, (run) =>
    times((vlen > 256 ? 3 : 8) * DEPTH, () => someForms(hart, random))
      .flat()
      .flatMap((form) => {
        const vtype = randomType(random, form);
        const { bytes, fields } = randomWord(random, hart, form, vtype);
        const state = randomState(random, hart, form, fields, vtype);
        return isWrongOnQemu(form, state, vlen) ? [] : run(bytes, state);
      }),
  );
  expect(cases.filter(({ reason }) => !reason).length).toBeGreaterThan(cases.length / 3);
});

test('the estimates of every half-precision value are those of QEMU', () => {
  const hart = vectorHart('rv64gcv_zvfh', 1024);
  const lanes = (8 * hart.vlen) / 16;
  const words = ['vfrec7.v v8, v0', 'vfrsqrt7.v v8, v0'].map((text) => assemble(text).code);
  compareWithQemu(hart, (run) =>
    times(2 ** 16 / lanes, (batch) => {
      const v = new Uint8Array(4 * hart.vlen);
      v.set(new Uint8Array(Uint16Array.from({ length: lanes }, (_, i) => batch * lanes + i).buffer));
      const registers = { vtype: 0b01_011n, vl: BigInt(lanes), vstart: 0n, fcsr: BigInt((batch % 5) << 5) };
      return words.map((word) => run(word, { registers, v }));
    }).flat(),
  );
});
