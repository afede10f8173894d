import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble, createMachine } from '../src/index.ts';
import { RUNTIME } from '../src/runtime.ts';
import { SMALL } from './support/states.ts';

function load(source, options = {}) {
  const machine = createMachine({ ...SMALL, ...options });
  machine.load(assemble(source, options));
  return machine;
}

/** A machine whose `f` calls the routine, between two lists of instructions. */
const calling = (routine, before = '', after = '', options = {}) =>
  load(`f: mov x19, lr; ${before}; bl ${routine}; ${after}; ret x19`, options);

describe('linking', () => {
  test('a program that calls no routine gets none', () => {
    expect(assemble('ret').segments).toHaveLength(1);
  });

  test.each(RUNTIME.symbols)('%s is there when it is called, and moves nothing', (name) => {
    const program = assemble(`b ${name}`);
    expect([program.entry, program.code.length, program.segments.length]).toEqual([0x10000, 4, 2]);
  });

  test("a program's own definition wins, and so does an external", () => {
    const machine = load('f: b memcpy; b memset; memcpy: mov x0, #7; ret');
    expect([machine.call('f'), machine.call('memcpy')]).toEqual([7n, 7n]);
    expect(assemble('b memcpy', { externals: () => 0x1000 }).segments).toHaveLength(1);
  });

  test('other names are still undefined', () => {
    expect(() => assemble('b memset; b strlen')).toThrow("undefined symbol 'strlen'");
  });

  test.each([0, 0x1000, 0x2000, 0x4000_0010])('a program at %i reaches them', (origin) => {
    const machine = createMachine({ vl: 512 });
    machine.load(assemble('nop; f: b __arm_get_current_vg', { origin }));
    expect(machine.call('f')).toBe(8n);
  });
});

describe.each(['', '__arm_sc_'])('in streaming mode', (prefix) => {
  const bytes = new Random('memory').bytes(100);
  const COUNTS = [0, 1, 15, 16, 17, 50];

  function expectEffect(routine, to, second, count, expected) {
    const machine = calling(prefix + routine, 'smstart', 'smstop');
    const buffer = machine.alloc(bytes);
    const result = machine.call('f', buffer.address + to, second(buffer.address), count);
    expect([Number(result) - buffer.address, buffer.read()]).toEqual([to, expected]);
  }

  test.each(COUNTS)(`${prefix}memcpy, memmove and memset change exactly %i bytes`, (count) => {
    const copied = (to, from) => bytes.slice().copyWithin(to, from, from + count);
    expectEffect('memcpy', 0, (start) => start + 50, count, copied(0, 50));
    expectEffect('memmove', 3, (start) => start + 4, count, copied(3, 4));
    expectEffect('memmove', 4, (start) => start + 3, count, copied(4, 3));
    expectEffect('memset', 3, () => 0x1a5, count, bytes.slice().fill(0xa5, 3, 3 + count));
  });
});

test('__arm_sc_memchr finds the first match within the count', () => {
  const machine = calling('__arm_sc_memchr');
  const buffer = machine.alloc(Uint8Array.of(1, 200, 200, 4));
  expect(machine.call('f', buffer, 200 - 256, 4)).toBe(BigInt(buffer.address + 1));
  expect(machine.call('f', buffer, 4, 3)).toBe(0n);
});

describe('SME support', () => {
  test.each([
    ['', [], 0xc000_0000_0000_0000n],
    ['smstart sm', [], 0xc000_0000_0000_0001n],
    ['smstart za', [], 0xc000_0000_0000_0002n],
    ['', ['sme'], 0n],
  ])("__arm_sme_state after '%s', without %j", (before, without, state) => {
    expect(calling('__arm_sme_state', before, '', { without }).callAs('u64', 'f')).toBe(state);
  });

  test.each([
    ['', [], 4n],
    ['smstart', [], 16n],
    ['', ['sve'], 0n],
    ['smstart', ['sve'], 16n],
    ['', ['sve', 'sme'], 0n],
  ])("__arm_get_current_vg after '%s', without %j", (before, without, granules) => {
    const options = { vl: 256, svl: 1024, without };
    expect(calling('__arm_get_current_vg', before, '', options).call('f', 99)).toBe(granules);
  });

  const blockFor = (machine, buffer, rows) => machine.alloc(BigUint64Array.of(BigInt(buffer.address), rows));

  test.each([128, 2048])('ZA is restored from one block and saved to another, at svl %i', (svl) => {
    const rows = svl / 8;
    const before = 'smstart za; bl __arm_tpidr2_restore; msr tpidr2_el0, x1';
    const machine = calling('__arm_za_disable', before, 'bl __arm_sme_state', { svl });
    const contents = new Random('za').bytes(rows * rows);
    const saved = machine.alloc(new Uint8Array(rows * rows));
    const blocks = [machine.alloc(contents), saved].map((buffer) => blockFor(machine, buffer, BigInt(rows)));
    expect(machine.call('f', ...blocks) & 3n).toBe(0n);
    expect(machine.registers.get('x1')).toBe(0n);
    expect(saved.read()).toEqual(contents);
  });

  test('a save does nothing without a block, and stops at one whose reserved bytes are set', () => {
    const machine = calling('__arm_tpidr2_save', 'smstart za; msr tpidr2_el0, x0');
    expect(machine.call('f', 0)).toBe(0n);
    const block = blockFor(machine, machine.alloc(new Uint8Array(64)), 0x1_0001n);
    expect(() => machine.call('f', block)).toThrow(expect.objectContaining({ kind: 'breakpoint' }));
  });
});
