// The C-SKY instructions that no vector executes, against plain arithmetic.

import { Random } from '@lanewise/toolkit/testing';
import { assemble, createMachine } from '@lanewise/xuantie';
import { describe, expect, test } from 'vitest';

const machine = createMachine({ engine: 'reference', memory: 2 ** 24 });
const { registers, memory } = machine;
const DATA = 0x40000;

const signed = (bits, value) => BigInt.asIntN(bits, value);
const unsigned = (bits, value) => BigInt.asUintN(bits, value);
const u = (value) => unsigned(32, value);
const low = (value) => signed(16, value);
const high = (value) => signed(16, value >> 16n);
const byte = (value, n) => unsigned(8, value >> BigInt(8 * n));
const sorted = (...values) => values.sort((a, b) => Number(a - b));
const clamp = (value, least, most) => sorted(value, least, most)[1];
const sat = (bits, value) => clamp(value, -(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n);
const usat = (bits, value) => clamp(value, 0n, 2n ** BigInt(bits) - 1n);
const round = (value, shift) => (2n * value + (1n << shift)) >> (shift + 1n);
const join = (bits, ...lanes) =>
  lanes.reduceRight((all, lane) => (all << BigInt(bits)) | unsigned(bits, lane), 0n);
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));

function load(source, values = {}) {
  machine.load(assemble(source), { bare: true });
  memory.map(DATA, 0x1000);
  for (const [name, value] of Object.entries(values)) registers.set(name, value);
}

function run(source, values) {
  load(source, values);
  expect(machine.run({ maxSteps: 100 }).reason).toBe('end');
}

/** z, x and y are r0, r2 and r4, and Z, X and Y the pairs there. n is r6, from 1 to 31. */
function checkAll(rules, readResult, bits) {
  test.each(Object.entries(rules))('%s', (line, rule) => {
    const random = new Random(line);
    load(line);
    const start = machine.pc;
    for (let round = 0; round < 24; round++) {
      const [z, z1, x, x1, y, y1] = times(6, () => signed(32, random.integer(32)));
      const [n, c] = [BigInt(1 + random.below(31)), random.bits(1)];
      for (const [number, value] of [z, z1, x, x1, y, y1, n].entries()) registers.set(`r${number}`, value);
      registers.set('c', c);
      machine.pc = start;
      machine.run();
      const [Z, X, Y] = [join(32, z, z1), join(32, x, x1), join(32, y, y1)].map((pair) => signed(64, pair));
      const expected = unsigned(bits, BigInt(rule({ z, x, y, Z, X, Y, n, c })));
      expect(readResult(), `z ${Z}, x ${X}, y ${Y}, n ${n}`).toBe(expected);
    }
  });
}

const words = {};
const pairs = {};

for (const [name, rule] of Object.entries({
  addu: (a, b) => a + b,
  subu: (a, b) => a - b,
  mult: (a, b) => a * b,
  mulsh: (a, b) => low(a) * low(b),
  and: (a, b) => a & b,
  andn: (a, b) => a & ~b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  nor: (a, b) => ~(a | b),
})) {
  words[`${name} r0, r2`] = ({ z, x }) => rule(z, x);
  words[`${name} r0, r2, r4`] = ({ x, y }) => rule(x, y);
}

for (const [name, rule] of Object.entries({
  'add.s32.s': (x, y) => sat(32, x + y),
  'add.u32.s': (x, y) => usat(32, u(x) + u(y)),
  'sub.s32.s': (x, y) => sat(32, x - y),
  'sub.u32.s': (x, y) => usat(32, u(x) - u(y)),
  'addh.s32': (x, y) => (x + y) >> 1n,
  'addh.u32': (x, y) => (u(x) + u(y)) >> 1n,
  'subh.s32': (x, y) => (x - y) >> 1n,
  'subh.u32': (x, y) => (u(x) - u(y)) >> 1n,
  'max.s32': (x, y) => sorted(x, y)[1],
  'max.u32': (x, y) => (u(x) > u(y) ? x : y),
  'min.s32': (x, y) => sorted(x, y)[0],
  'min.u32': (x, y) => (u(x) < u(y) ? x : y),
  pkgll: (x, y) => join(16, x, y),
  pkghh: (x, y) => join(16, high(x), high(y)),
  narh: (x, y) => join(8, byte(x, 1), byte(x, 3), byte(y, 1), byte(y, 3)),
  narlx: (x, y) => join(8, byte(x, 0), byte(y, 0), byte(x, 2), byte(y, 2)),
  'mul.s32.h': (x, y) => (x * y) >> 32n,
  'mul.s32.rh': (x, y) => round(x * y, 32n),
  'rmul.s32.h': (x, y) => sat(32, (x * y) >> 31n),
  'mula.32.l': (x, y, z) => z + x * y,
  'mula.s32.hs': (x, y, z) => sat(32, z + ((x * y) >> 32n)),
  'muls.s32.hs': (x, y, z) => sat(32, z - ((x * y) >> 32n)),
  'mula.s32.rhs': (x, y, z) => sat(32, z + round(x * y, 32n)),
  'muls.s32.rhs': (x, y, z) => sat(32, round((z << 32n) - x * y, 32n)),
  'mulaca.s8': (x, y) =>
    times(4, (n) => signed(8, byte(x, n)) * signed(8, byte(y, n))).reduce((a, b) => a + b),
})) {
  words[`${name} r0, r2, r4`] = ({ x, y, z }) => rule(x, y, z);
}

for (const [letter, half] of Object.entries({ l: low, h: high })) {
  for (const [r, shift] of Object.entries({ '': (value, count) => value >> count, r: round })) {
    const suffix = r && '.r';
    words[`mulx${letter}.s32${suffix} r0, r2, r4`] = ({ x, y }) => shift(x * half(y), 16n);
    words[`rmulx${letter}.s32${suffix} r0, r2, r4`] = ({ x, y }) => sat(32, shift(x * half(y), 15n));
    words[`mulax${letter}.s32.${r}s r0, r2, r4`] = ({ x, y, z }) => sat(32, z + shift(x * half(y), 16n));
  }
}

for (const [name, [ofX, ofY]] of Object.entries({ ll: [low, low], hh: [high, high], hl: [high, low] })) {
  words[`mul${name}.s16 r0, r2, r4`] = ({ x, y }) => ofX(x) * ofY(y);
  words[`rmul${name}.s16 r0, r2, r4`] = ({ x, y }) => sat(32, 2n * ofX(x) * ofY(y));
  words[`mula${name}.s16.s r0, r2, r4`] = ({ x, y, z }) => sat(32, z + ofX(x) * ofY(y));
  pairs[`mula${name}.s16.e r0, r2, r4`] = ({ x, y, Z }) => Z + ofX(x) * ofY(y);
}

for (const [name, terms] of Object.entries({
  ca: (x, y) => low(x) * low(y) + high(x) * high(y),
  cax: (x, y) => low(x) * high(y) + high(x) * low(y),
  cs: (x, y) => low(x) * low(y) - high(x) * high(y),
  csr: (x, y) => high(x) * high(y) - low(x) * low(y),
  csx: (x, y) => low(x) * high(y) - high(x) * low(y),
})) {
  const isSum = name.startsWith('ca');
  words[`mul${name}.s16${isSum ? '.s' : ''} r0, r2, r4`] = ({ x, y }) => sat(32, terms(x, y));
  for (const [letter, sign] of Object.entries(isSum ? { a: 1n, s: -1n } : { a: 1n })) {
    words[`mul${letter}${name}.s16.s r0, r2, r4`] = ({ x, y, z }) => sat(32, z + sign * terms(x, y));
    pairs[`mul${letter}${name}.s16.e r0, r2, r4`] = ({ x, y, Z }) => Z + sign * terms(x, y);
  }
}

for (const [letter, read, limit] of [
  ['s', signed, sat],
  ['u', unsigned, usat],
]) {
  const product = (x, y) => read(32, x) * read(32, y);
  pairs[`mul.${letter}32 r0, r2, r4`] = ({ x, y }) => product(x, y);
  for (const [step, sum, sign] of [
    ['a', 'add', 1n],
    ['s', 'sub', -1n],
  ]) {
    pairs[`mul${step}.${letter}32 r0, r2, r4`] = ({ x, y, Z }) => Z + sign * product(x, y);
    pairs[`mul${step}.${letter}32.s r0, r2, r4`] = ({ x, y, Z }) =>
      limit(64, read(64, Z) + sign * product(x, y));
    pairs[`${sum}.${letter}64.s r0, r2, r4`] = ({ X, Y }) => limit(64, read(64, X) + sign * read(64, Y));
    pairs[`${sum}.64 r0, r2, r4`] = ({ X, Y }) => X + sign * Y;
  }
  const right = letter === 's' ? 'asr' : 'lsr';
  words[`${right}i.${letter}32.r r0, r2, 5`] = ({ x }) => round(read(32, x), 5n);
  words[`${right}.${letter}32.r r0, r2, r6`] = ({ x, n }) => round(read(32, x), n);
  words[`lsli.${letter}32.s r0, r2, 5`] = ({ x }) => limit(32, read(32, x) << 5n);
  words[`lsl.${letter}32.s r0, r2, r6`] = ({ x, n }) => limit(32, read(32, x) << n);
  words[`clipi.${letter}32 r0, r2, 9`] = ({ x }) => limit(9, x);
  words[`clip.${letter}32 r0, r2, r6`] = ({ x, n }) => limit(Number(n), x);
}

Object.assign(words, {
  'mov r0, r2': ({ x }) => x,
  'addc r0, r2, r4': ({ x, y, c }) => x + y + c,
  'subi r0, 77': ({ z }) => z - 77n,
  'subi r0, r2, 777': ({ x }) => x - 777n,
  'mov sp, r2; addi sp, sp, 24; subi sp, sp, 8; addi r0, sp, 100': ({ x }) => x + 116n,
  'mov r28, r2; addi r0, r28, 70000': ({ x }) => x + 70000n,
  'andi r0, r2, 0xa5a': ({ x }) => x & 0xa5an,
  'xori r0, r2, 0xa5a': ({ x }) => x ^ 0xa5an,
  'bclri r0, r2, 9': ({ x }) => x & ~512n,
  'bseti r0, r2, 9': ({ x }) => x | 512n,
  'bseti r0, 9': ({ z }) => z | 512n,
  'lsl r0, r6': ({ z, n }) => z << n,
  'lsr r0, r6': ({ z, n }) => u(z) >> n,
  'asr r0, r6': ({ z, n }) => z >> n,
  'rotl r0, r6': ({ z, n }) => (z << n) | (u(z) >> (32n - n)),
  'lsli r0, r2, 5': ({ x }) => x << 5n,
  'lsri r0, r2, 5': ({ x }) => u(x) >> 5n,
  'asri r0, r2, 5': ({ x }) => x >> 5n,
  'lsrc r0, r2, 5': ({ x }) => u(x) >> 5n,
  'zextb r0, r2': ({ x }) => byte(x, 0),
  'zexth r0, r2': ({ x }) => unsigned(16, x),
  'sexth r0, r2': ({ x }) => low(x),
  'xtrb1 r0, r2': ({ x }) => byte(x, 2),
  'xtrb2 r0, r2': ({ x }) => byte(x, 1),
  'clrf r0': ({ z, c }) => (c ? z : 0n),
  'dect r0, r2, 3': ({ z, x, c }) => (c ? x - 3n : z),
  'decne r0, r2, 1': ({ x }) => x - 1n,
  'abs.s32.s r0, r2': ({ x }) => sat(32, x < 0n ? -x : x),
  'neg.s32.s r0, r2': ({ x }) => sat(32, -x),
  'dup.8 r0, r2, 2': ({ x }) => byte(x, 2) * 0x0101_0101n,
  'dup.16 r0, r2, 1': ({ x }) => join(16, high(x), high(x)),
  'dext r0, r2, r4, r6': ({ x, y, n }) => join(32, x, y) >> n,
  'sel r0, r2, r4, r0': ({ x, y, z }) => (x & z) | (y & ~z),
  'sync; pldr (r2, 0); pldw (r2, 0)': ({ z }) => z,
  'lrw r0, [1f]; br 2f; .balign 4; 1: .long 0x12345678; 2: nop': () => 0x1234_5678n,
  'grs r0, 1f; 1: grs r1, 2f; nop; 2: subu r0, r1, r0': () => 6n,
});

const branch = (line) => `movi r0, 1; ${line} 1f; movi r0, 0; 1: nop`;

Object.assign(words, {
  [branch('br')]: () => true,
  [branch('bsr')]: () => true,
  [branch('jmpi')]: () => true,
  [branch('jsri')]: () => true,
  'movi r0, 1; grs r1, 1f; jsr r1; movi r0, 0; 1: subu r0, r1, lr': () => 2n,
  [branch('bt')]: ({ c }) => c,
  [branch('bf')]: ({ c }) => !c,
  [branch('bez r2,')]: ({ x }) => x === 0n,
  [branch('bnez r2,')]: ({ x }) => x !== 0n,
  [branch('bhz r2,')]: ({ x }) => x > 0n,
  [branch('blsz r2,')]: ({ x }) => x <= 0n,
  [branch('blz r2,')]: ({ x }) => x < 0n,
  [branch('bhsz r2,')]: ({ x }) => x >= 0n,
  'movi r0, 0; 1: addi r0, 3; bnezad r6, 1b': ({ n }) => 3n * n,
});

const flags = {
  'tst r2, r4': ({ x, y }) => (x & y) !== 0n,
  'cmphsi r2, 20': ({ x }) => u(x) >= 20n,
  'cmpnei r2, 1': ({ x }) => x !== 1n,
  'btsti r2, 4': ({ x }) => x >> 4n,
  'lsrc r0, r2, 5': ({ x }) => x >> 4n,
  'decne r0, r2, 1': ({ x }) => x !== 1n,
};

describe('words', () => checkAll(words, () => registers.get('r0'), 32));
describe('pairs', () => checkAll(pairs, () => join(32, registers.get('r0'), registers.get('r1')), 64));
describe('the condition bit', () => checkAll(flags, () => registers.get('c'), 1));

const PATTERN = new Random('memory').bytes(256).map((value) => value | 0x80);
const valueIn = (bytes, offset, size) =>
  join(8, ...Array.from(bytes.subarray(offset, offset + size), BigInt));
const BASES = { r2: DATA, r4: 8, r28: DATA, sp: DATA };

function runOnPattern(line, values) {
  load(line, { ...BASES, ...values });
  memory.write(DATA, PATTERN);
  expect(machine.run().reason).toBe('end');
}

describe.each([
  ['b', 1],
  ['h', 2],
  ['w', 4],
  ['bs', 1],
  ['hs', 2],
])('scalar .%s', (type, size) => {
  const isSigned = type.endsWith('s');
  // A load, a store, their address, the offset that it gives, and how far X moves.
  const modes = [
    ['ld', 'st', '(r2, 12)', 12, 0],
    ['ld', 'st', '(sp, 12)', 12, 0],
    ['ldr', 'str', '(r2, r4 << 2)', 32, 0],
    ['ldbi', 'stbi', '(r2)', 0, size],
    ['ldbir', 'stbir', '(r2), r4', 0, 8],
    ...(isSigned ? [] : [['lrs', 'srs', '[20]', 20, 0]]),
  ];
  test.each(modes)('%s and %s at %s', (loads, stores, address, offset, step) => {
    runOnPattern(`${loads}.${type} r0, ${address}`);
    const value = valueIn(PATTERN, offset, size);
    expect([registers.get('r0'), registers.get('r2')]).toEqual([
      isSigned ? u(signed(8 * size, value)) : value,
      BigInt(DATA + step),
    ]);
    if (isSigned) return;
    runOnPattern(`${stores}.${type} r0, ${address}`, { r0: 0x0101_0101 });
    expect(memory.read(DATA, 256)).toEqual(PATTERN.slice().fill(1, offset, offset + size));
    expect(registers.get('r2')).toBe(BigInt(DATA + step));
  });
});

test('ld.d and st.d move two words', () => {
  runOnPattern('ld.d r0, (r2, 8); st.d r0, (r2, 16)');
  expect(join(32, registers.get('r0'), registers.get('r1'))).toBe(valueIn(PATTERN, 8, 8));
  expect(memory.read(DATA, 256)).toEqual(PATTERN.slice().copyWithin(16, 8, 16));
});

const VECTORS = Object.fromEntries(times(8, (n) => [`vr${n}`, new Random(n).bits(128)]));
const vector = (n) => registers.get(`vr${n}`);

describe.each([8, 16, 32])('lanes of %i bits', (bits) => {
  const count = 128 / bits;
  const lane = (register, index) =>
    unsigned(bits, VECTORS[`vr${register + Math.floor(index / count)}`] >> BigInt(bits * (index % count)));
  const expectLanes = (registerCount, rule) => {
    for (let n = 0; n < registerCount; n++)
      expect(vector(n)).toBe(join(bits, ...times(count, (index) => rule(n, index))));
  };

  test.each([3, 4])('lists of %i registers', (length) => {
    for (const [suffix, stride, step] of [
      ['', 16, 0],
      ['u', 16, 16],
      ['ru', 24, 24],
    ]) {
      const operands = `m${suffix}.${bits} vr0-vr${length - 1}, (r2)${suffix === 'ru' ? ', r4' : ''}`;
      for (const direction of ['vld', 'vst']) {
        runOnPattern(direction + operands, { ...VECTORS, r4: stride });
        const bytes = direction === 'vld' ? PATTERN : memory.read(DATA, 256);
        expect(times(length, vector)).toEqual(times(length, (n) => valueIn(bytes, n * stride, 16)));
        expect(registers.get('r2')).toBe(BigInt(DATA + length * step));
      }
    }
  });

  test.each([3, 4])('moves of %i lanes', (length) => {
    run(`vdup.${bits}.${length} vr0, vr4, 1`, VECTORS);
    expectLanes(length, (n) => lane(4, 1 + n));
    run(`vins.${bits}.${length} vr0, vr4, 1, 2`, VECTORS);
    expectLanes(length, (n, index) => (index === 2 ? lane(4, 1 + n) : lane(n, index)));
    run(`vpkg.${bits}.${length} vr0, vr4, 1, 0`, VECTORS);
    expectLanes(1, (_, index) => (index < length ? lane(4 + index, 1) : lane(0, index)));
  });

  test('vstx stores a count of lanes, and vlde gathers', () => {
    runOnPattern(`vstx.${bits} vr0, (r2), r4`, { r4: 3 });
    expect(memory.read(DATA, 256)).toEqual(PATTERN.slice().fill(0, 0, (3 * bits) / 8));
    const offset = (index) => (44 * index) % 128;
    runOnPattern(`vlde.${bits} vr0, (r2, vr1)`, {
      vr1: join(bits, ...times(count, (index) => BigInt(offset(index)))),
    });
    expectLanes(1, (_, index) => valueIn(PATTERN, offset(index), bits / 8));
  });
});

test.each([16, 32, 64])('vswp.%i exchanges two registers', (bits) => {
  run(`vswp.${bits} vr0, vr1`, VECTORS);
  expect([vector(0), vector(1)]).toEqual([VECTORS.vr1, VECTORS.vr0]);
});

test('vlrw.32.2 loads two words, and clears the rest', () => {
  run('vlrw.32.2 vr0, 0x7_9', VECTORS);
  expect(vector(0)).toBe(0x7_0000_0009n);
});

test('bkpt stops, and trap 0 makes a system call', () => {
  expect(() => run('bkpt')).toThrow(expect.objectContaining({ kind: 'breakpoint' }));
  load('trap 0', { r0: 5, r7: 93 });
  expect(machine.run()).toMatchObject({ reason: 'exit', status: 5 });
});
