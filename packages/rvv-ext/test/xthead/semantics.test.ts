import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { CODE, DATA, DATA_BYTES, mapData, programOf } from '../../../../test/support/cases.ts';
import { assemble, createMachine } from '../../src/index.ts';
import { HARTS } from '../support/suites.ts';

const signed = BigInt.asIntN;
const unsigned = BigInt.asUintN;
const digits = (value, bits) => unsigned(bits, value).toString(2).padStart(bits, '0');
const fromDigits = (text) => BigInt(`0b${text}`);
const bytesOf = (value, bits) => digits(value, bits).match(/.{8}/g);
const rotated = (text, by) => fromDigits(text.slice(-by) + text.slice(0, -by));

/** What each line leaves in a0, from a0, a1 and a2. Bits are worked on as text, unlike in the product. */
const ARITHMETIC = {
  'th.addsl a0, a1, a2, 3': (_, a, b) => a + 8n * b,
  'th.srri a0, a1, 13': (_, a, __, xlen) => rotated(digits(a, xlen), 13),
  'th.srriw a0, a1, 7': (_, a) => signed(32, rotated(digits(a, 32), 7)),
  'th.ext a0, a1, 31, 9': (_, a) => signed(23, fromDigits(digits(a, 32).slice(0, -9))),
  'th.extu a0, a1, 19, 4': (_, a) => fromDigits(digits(a, 20).slice(0, -4)),
  'th.extu a0, a1, 4, 19': (d) => d,
  'th.ff0 a0, a1': (_, a, __, xlen) => BigInt(`${digits(a, xlen)}0`.indexOf('0')),
  'th.ff1 a0, a1': (_, a, __, xlen) => BigInt(`${digits(a, xlen)}1`.indexOf('1')),
  'th.rev a0, a1': (_, a, __, xlen) => fromDigits(bytesOf(a, xlen).reverse().join('')),
  'th.revw a0, a1': (_, a) => signed(32, fromDigits(bytesOf(a, 32).reverse().join(''))),
  'th.tstnbz a0, a1': (_, a, __, xlen) =>
    fromDigits(
      bytesOf(a, xlen)
        .map((byte) => (byte.includes('1') ? '0' : '1').repeat(8))
        .join(''),
    ),
  'th.tst a0, a1, 30': (_, a) => BigInt(digits(a, 31)[0]),
  'th.mveqz a0, a1, a2': (d, a, b) => (b === 0n ? a : d),
  'th.mvnez a0, a1, a2': (d, a, b) => (b === 0n ? d : a),
  'th.mula a0, a1, a2': (d, a, b) => d + a * b,
  'th.muls a0, a1, a2': (d, a, b) => d - a * b,
  'th.mulaw a0, a1, a2': (d, a, b) => signed(32, d + a * b),
  'th.mulsw a0, a1, a2': (d, a, b) => signed(32, d - a * b),
  'th.mulah a0, a1, a2': (d, a, b) => signed(32, d + signed(16, a) * signed(16, b)),
  'th.mulsh a0, a1, a2': (d, a, b) => signed(32, d - signed(16, a) * signed(16, b)),
};

const SIZES = { b: 1, h: 2, w: 4, d: 8 };
const BASE = DATA.start + 256;
const littleEndian = (bytes) => bytes.reduceRight((value, byte) => value * 256n + BigInt(byte), 0n);

/** A line for a load or store, and what its name says that it does. */
function accessCase(mnemonic, xlen) {
  const match = /^th\.(f?)([ls])(u?r)?([bhwd])(u?)(i[ab]|d)?$/.exec(mnemonic);
  if (!match) return undefined;
  const [, float, kind, index, letter, isUnsigned, ending] = match;
  const size = SIZES[letter];
  const shared = { isLoad: kind === 'l', size, isUnsigned, data: [float ? 'fa0' : 'a0'], a2: -3n, step: 0 };
  if (index) {
    // With `ur`, the high word of the index is ignored.
    const [a2, offset] = index === 'ur' && xlen === 64 ? [(9n << 32n) + 5n, 20] : [-3n, -12];
    return { ...shared, operands: `${shared.data}, a1, a2, 2`, a2, offset };
  }
  if (ending === 'd') {
    return {
      ...shared,
      operands: `a0, a3, (a1), 3, ${size === 8 ? 4 : 3}`,
      data: ['a0', 'a3'],
      offset: 6 * size,
    };
  }
  return { ...shared, operands: 'a0, (a1), -5, 1', offset: ending === 'ib' ? -10 : 0, step: -10 };
}

const ENGINES = [{ engine: 'reference' }, { engine: 'jit', jitThreshold: 0 }];
const harts = HARTS.filter(({ extensions }) => extensions.includes('xtheadba'));

describe.each(harts.flatMap((hart) => ENGINES.map((engine) => ({ ...hart, engine }))))(
  '$name on $engine.engine',
  ({ xlen, config, forms, engine }) => {
    const machine = createMachine({ ...config, ...engine, memory: 2 ** 24 });
    const mnemonics = forms.map(({ mnemonic }) => mnemonic);
    const load = (source) => machine.load(programOf(assemble(source, config).code), { bare: true });
    const register = (name) => unsigned(name.startsWith('f') ? 64 : xlen, machine.registers.get(name));
    function runWith(registers) {
      for (const [name, value] of Object.entries(registers)) machine.registers.set(name, value);
      machine.pc = CODE;
      machine.run();
    }
    const lines = Object.keys(ARITHMETIC).filter((line) => mnemonics.includes(line.split(' ')[0]));
    const accesses = mnemonics.filter((mnemonic) => accessCase(mnemonic, xlen));
    const idle = forms.filter(({ mnemonic }) => /cache|sync|sfence/.test(mnemonic));

    test('every instruction is among these tests', () => {
      const tested = [
        ...lines.map((line) => line.split(' ')[0]),
        ...accesses,
        ...idle.map((it) => it.mnemonic),
      ];
      expect(new Set(tested)).toEqual(new Set(mnemonics));
    });

    test.each(lines)('%s', (line) => {
      const random = new Random(line);
      load(line);
      for (let trial = 0; trial < 24; trial++) {
        const [a0, a1, a2] = [0, 1, 2].map(() =>
          random.chance(0.1) ? 0n : unsigned(xlen, random.integer(xlen)),
        );
        runWith({ a0, a1, a2 });
        expect(register('a0'), `${[a0, a1, a2]}`).toBe(unsigned(xlen, ARITHMETIC[line](a0, a1, a2, xlen)));
      }
    });

    test.each(accesses)('%s', (mnemonic) => {
      const { operands, isLoad, size, isUnsigned, data, a2, offset, step } = accessCase(mnemonic, xlen);
      const random = new Random(mnemonic);
      load(`${mnemonic} ${operands}`);
      mapData(machine);
      // Each byte has its top bit set, so that the kind of extension shows.
      const memory = DATA_BYTES.slice(0, 512).map((byte) => byte | 0x80);
      machine.memory.write(DATA.start, memory);
      const before = { a0: random.bits(xlen), a3: random.bits(xlen), fa0: random.bits(64) };
      runWith({ ...before, a1: BASE, a2: unsigned(xlen, a2) });

      for (const [i, name] of data.entries()) {
        const at = BASE - DATA.start + offset + i * size;
        const loaded = littleEndian(memory.subarray(at, at + size));
        // A boxed float has ones above it, as these negative values do.
        const extended = unsigned(name === 'fa0' ? 64 : xlen, isUnsigned ? loaded : signed(8 * size, loaded));
        expect(register(name)).toBe(isLoad ? extended : before[name]);
        if (!isLoad)
          memory.set(
            bytesOf(before[name], 8 * size)
              .reverse()
              .map((byte) => Number(fromDigits(byte))),
            at,
          );
      }
      expect(Buffer.compare(machine.memory.bytes(DATA.start, 512, 'read'), memory)).toBe(0);
      expect(register('a1')).toBe(BigInt(BASE + step));
    });

    test('cache operations and barriers go on in machine mode, and most are closed to user mode', () => {
      const toUserMode = 'la t0, 1f; csrw mepc, t0; csrw mstatus, zero; mret; 1:';
      const open = idle.filter(({ syntax }) => {
        const line = syntax.replace(/<rs\d>/g, 'a0');
        load(`${line}; ${toUserMode} li a1, 1; ${line}`);
        try {
          machine.run();
          return true;
        } catch (error) {
          expect([error.message, register('a1')]).toEqual([expect.stringContaining('user mode'), 1n]);
          return false;
        }
      });
      expect(
        open
          .map(({ mnemonic }) => mnemonic.slice(3))
          .sort()
          .join(' '),
      ).toBe('dcache.civa dcache.cval1 icache.iva sync sync.i sync.is sync.s');
    });

    test.each(['th.lwd a0, a3, (a1), 0, 3', 'th.swd a0, a3, (a1), 0, 3', 'th.lwib a0, (a1), 4, 0'])(
      '%s changes nothing when it runs off the end of memory',
      (line) => {
        load(line);
        mapData(machine);
        const last = DATA.start + DATA.size - 4;
        expect(() => runWith({ a0: 1, a1: last })).toThrow();
        expect([register('a0'), register('a1')]).toEqual([1n, BigInt(last)]);
        expect([...machine.memory.bytes(last, 4, 'read')]).toEqual([...DATA_BYTES.slice(-4)]);
      },
    );

    test('a store of its own base stores the old value', () => {
      load('th.swib a1, (a1), 8, 0');
      mapData(machine);
      runWith({ a1: BASE });
      expect(littleEndian(machine.memory.bytes(BASE + 8, 4, 'read'))).toBe(BigInt(BASE));
    });
  },
);
