import { imageProgram } from '@lanewise/toolkit/isa';
import {
  Deck,
  EnginePair,
  machineDifferences,
  Random,
  runToOutcome,
  sampleForm,
  sharedFields,
} from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { DEPTH } from '../../../test/support/cases.ts';
import { assemble, createMachine } from '../src/index.ts';
import { allForms, instructionTable } from '../src/instructions/index.ts';
import { unitNumber } from '../src/instructions/operands.ts';
import { GENERAL_REGISTERS, registerName } from '../src/state.ts';
import { conflictWith, Hazards } from '../src/syntax/conflicts.ts';
import { printInstruction } from '../src/syntax/print.ts';
import { bytesOf, DATA, DATA_BYTES, ORIGIN, sample, smallMachine, wordsOf } from './support.ts';

const engines = new EnginePair(({ engine }) => smallMachine(engine));
const machines = [engines.reference, engines.jit];
const entries = instructionTable().instructions;
const computing = new Set(allForms().flatMap(({ computation, mnemonic }) => (computation ? [mnemonic] : [])));

const INEXACT = 0x0080_0080;

function randomWords(random: Random, count: number, bits = random.pick([8, 16, 16, 32, 32, 32, 64])) {
  return random.lanes(4 * count, bits, random.laneStyle(bits));
}

function load(program, registers: Uint8Array, others: Record<string, number>, data: Uint8Array) {
  for (const machine of machines) {
    machine.load(program, { bare: true });
    machine.memory.map(DATA, DATA_BYTES);
    machine.memory.write(DATA, data);
    machine.memory.warm(DATA, DATA_BYTES);
    machine.memory.linear.set(registers);
    for (const [name, value] of Object.entries(others)) machine.registers.set(name, value);
  }
}

function expectAgreement(what: string, maxSteps = 2000) {
  const [expected, actual] = machines.map((machine) => runToOutcome(machine, maxSteps));
  expect([actual, ...machineDifferences(machines[0], machines[1], DATA, DATA_BYTES)], what).toEqual([
    expected,
  ]);
  const [slow, fast] = machines.map(({ statistics }) => statistics.pipeline);
  expect(fast, what).toEqual(slow);
}

test('every translated computation agrees with its rule', () => {
  const random = new Random('computations');
  for (const entry of entries.filter(({ mnemonic }) => computing.has(mnemonic))) {
    const { word, decoded } = sample(entry, random, { creg: 0, z: 0 });
    const { computation } = decoded.form;
    if (!computation) continue;
    const laneBits = Number(computation.sources[0].type.slice(1));
    // The same translation serves every round, since only the registers change.
    load(imageProgram([{ address: ORIGIN, bytes: bytesOf(word) }]), new Uint8Array(), {}, new Uint8Array());
    for (let round = 0; round < 8 * DEPTH; round++) {
      const registers = randomWords(random, GENERAL_REGISTERS, laneBits);
      const status = random.pick([0, INEXACT, INEXACT, random.uint32() & 0x0680_0680]);
      const states = machines.map((machine) => {
        machine.memory.linear.set(registers);
        for (const name of ['fadcr', 'fmcr']) machine.registers.set(name, status);
        for (const name of ['csr', 'ssr', 'faucr']) machine.registers.set(name, 0);
        machine.pc = ORIGIN;
        machine.run();
        return Buffer.from(machine.memory.linear.subarray(0, 4 * (GENERAL_REGISTERS + 32))).toString('hex');
      });
      if (states[0] !== states[1])
        expect(machineDifferences(machines[0], machines[1]), printInstruction(decoded, ORIGIN)).toEqual([]);
    }
  }
});

/** Whether some instance of an entry has WebAssembly of its own. That can depend on the operands. */
function hasTranslation(entry, random: Random) {
  return Array.from({ length: entry.mnemonic === 'mvc' ? 100 : 2 }).some(() => {
    const { decoded } = sample(entry, random);
    const { action, late } = decoded.form.bind(decoded, { address: ORIGIN, nextPacket: ORIGIN + 4 });
    const last = late?.task.action ?? action;
    return last?.translate && !last.isReferenceOnly;
  });
}

const NOP_COUNT_SHIFT = 13;
const POINTER = 6;

/** Words that share registers, some so close together that results are still in flight. */
function dealtWords(hand, random: Random) {
  const lowest = random.pick([0, 8, 16, 28]);
  const shared = [lowest, lowest, lowest + 1, lowest + 2, lowest + 3];
  const words = [];
  const addresses = hand.map((entry) => {
    const { bytes } = sampleForm(instructionTable(), entry, random, () => ({
      ...sharedFields(entry, /^(src|dst)/, shared, random),
      ...(random.chance(0.8) && { creg: 0, z: 0 }),
      baseR: POINTER,
      p: 0,
    }));
    const address = ORIGIN + 4 * words.length;
    words.push(...wordsOf(bytes));
    if (random.chance(0.6)) words.push(random.below(9) << NOP_COUNT_SHIFT);
    return address;
  });
  return { words, addresses };
}

test('every translated form runs in random programs as it does by reference', () => {
  const random = new Random('dealt');
  const translated = entries.filter((entry) => hasTranslation(entry, random));
  const deck = new Deck(Array.from({ length: DEPTH }, () => translated).flat(), random);
  const data = random.bytes(DATA_BYTES);
  for (let first = deck.draw(); first; first = deck.draw()) {
    const hand = [first];
    deck.offer(deck.isRedealing ? 2 : 9, (entry) => hand.push(entry) > 0);
    hand.splice(random.below(hand.length), 0, random.pick(inBody));
    const { words, addresses } = dealtWords(hand, random);
    // Zeros keep even a float instruction on its fast path.
    const isPlain = deck.isRedealing && random.chance(0.3);
    const registers = isPlain
      ? new Uint8Array(4 * GENERAL_REGISTERS)
      : randomWords(random, GENERAL_REGISTERS);
    const middle = DATA + DATA_BYTES / 2;
    const others = { a6: middle, b6: middle + 40, b14: DATA, b15: DATA, fadcr: INEXACT, fmcr: INEXACT };
    load(imageProgram([{ address: ORIGIN, bytes: bytesOf(...words) }]), registers, others, data);
    const stopCounting = engines.count();
    expectAgreement(String(words), 200);
    const tally = stopCounting();
    expect(tally.differences, String(words)).toEqual([]);
    for (const [index, entry] of hand.entries())
      if (tally.translatedRuns(addresses[index], entry.mnemonic) > 0) deck.win(entry);
  }
  expect(deck.missing.map(({ syntax }) => syntax)).toEqual([]);
});

/** Pointers, which can be circular, and the counter of the outer loop. Random code leaves them alone. */
const KEPT = ['A6', 'B6', 'B7'];
const inBody = entries.filter(({ mnemonic, pattern }) => {
  return computing.has(mnemonic) || /^(mvkh?|addk|adda.|suba.)$/.test(mnemonic) || pattern.fields.has('mode');
});
const transfers = inBody.filter(({ pattern }) => pattern.fields.has('mode'));

function randomPacket(random: Random) {
  const packet = [];
  for (let tries = random.below(7); tries >= 0; tries--) {
    const entry = random.pick(random.chance(0.3) ? transfers : inBody);
    const { decoded } = sample(entry, random, {
      baseR: 6,
      mode: random.pick([0, 1, 8, 9, 10, 11]),
      offset: random.below(4),
    });
    const last = decoded.operands.at(-1);
    const written =
      last?.kind === 'registers'
        ? Array.from({ length: last.words }, (_, i) => registerName(last.first + i))
        : [];
    const collides = new Hazards().check([...packet, decoded]).length > 0;
    if (!written.some((name) => KEPT.includes(name)) && !conflictWith(decoded, packet) && !collides)
      packet.push(decoded);
  }
  return packet;
}

function randomLines(random: Random, count: number, masks: boolean) {
  return Array.from({ length: count }, () => {
    const packet = randomPacket(random);
    const texts = packet.map((it) => printInstruction(it, ORIGIN));
    if (texts.length === 0) return `\tNOP ${1 + random.below(3)}`;
    const masked =
      masks &&
      random.chance(0.2) &&
      ['L1', 'L2', 'S1', 'S2', 'D1', 'D2', 'M1', 'M2'][unitNumber(packet[0].unit)];
    return `\t${[...(masked ? [`SPMASK ${masked}`] : []), ...texts].join('\n|| ')}`;
  });
}

function randomProgram(random: Random) {
  const start = random.pick(['SPLOOP', 'SPLOOPD', '[B0] SPLOOPW', '[A1] SPLOOP']);
  return [
    'top:',
    ...randomLines(random, 3, false),
    `\t[${random.pick(['A0', '!A0', 'B1'])}] B over`,
    ...randomLines(random, 7, false),
    `over:\tMVC B7,ILC\n\tMVC B7,RILC\n\tNOP 3\n\t${start} ${2 + random.below(5)}`,
    ...randomLines(random, 1 + random.below(6), true),
    `\t${random.pick(['SPKERNEL', 'SPKERNEL 1,1', 'SPKERNELR'])}`,
    ...randomLines(random, 3, true),
    '\tNOP 9\n\tNOP 9\n\tBDEC top,B7',
    ...randomLines(random, 5, false),
  ].join('\n');
}

test('random programs leave both engines the same', () => {
  const random = new Random('programs');
  for (let round = 0; round < 12 * DEPTH; round++) {
    const source = randomProgram(random);
    const middle = DATA + DATA_BYTES / 2;
    const others = {
      a6: middle,
      b6: middle + 40,
      b7: 4,
      amr: random.pick([0, 0x00a4_1020]),
      fadcr: INEXACT,
      fmcr: INEXACT,
    };
    load(
      assemble(source),
      randomWords(random, GENERAL_REGISTERS),
      others,
      randomWords(random, DATA_BYTES / 4),
    );
    expectAgreement(source, 200 + random.below(200));
  }
});

test('hot code is translated, also where it takes a new path late', () => {
  const machine = createMachine({ memory: 2 ** 24 });
  machine.load(
    assemble(`
        MVK     20000,B0
again:  CMPGT   B0,A5,B1
  [B1]  BNOP    skip,5
        ADD     3,A4,A4
skip:   BDEC    again,B0
        NOP     5`),
  );
  machine.registers.set('a5', 9999);
  machine.run();
  const { instructions, byReference } = machine.statistics;
  expect(machine.registers.get('a4')).toBe(3n * 10001n);
  expect([...byReference.values()].reduce((sum, runs) => sum + runs)).toBeLessThan(instructions / 20);
});

test('random bytes, compact or not, trap or run alike on both engines', () => {
  const random = new Random('bytes');
  for (let round = 0; round < 40 * DEPTH; round++) {
    const words = Array.from({ length: 16 }, (_, index) => {
      if (index % 8 < 7)
        return random.chance(0.5) ? random.uint32() : sample(random.pick(entries), random).word;
      return 0xe000_0000 | (random.uint32() >>> 4) | random.pick([0, 0x0fe0_0000]);
    });
    const pointers = Uint32Array.from({ length: GENERAL_REGISTERS }, () => DATA + 8 * random.below(512));
    const program = imageProgram([{ address: ORIGIN, bytes: bytesOf(...words) }]);
    load(program, new Uint8Array(pointers.buffer), { ilc: random.below(5) }, new Uint8Array());
    expectAgreement(String(words), 100);
  }
});
