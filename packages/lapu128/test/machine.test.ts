import { describe, expect, test } from 'vitest';
import { assemble, createMachine } from '../src/index.ts';

function loaded(source, options = {}) {
  const machine = createMachine(options);
  machine.load(assemble(source, options));
  return machine;
}

const COUNTDOWN = `
        cloadi s1, c(3, 0)
  main: cadd_i s2, s2, c(0, 0.5)
        csub_i s1, s1, c(1, 0)
        jrel main`;

describe.each([{ engine: 'reference' }, { jitThreshold: 0 }])('%o', (engine) => {
  test('a run starts at 0, whatever the labels are called', () => {
    const machine = loaded(COUNTDOWN, engine);
    expect(machine.run()).toEqual({ reason: 'end', status: 0, steps: 10 });
    expect([machine.pc, machine.registers.format('s2')]).toEqual([4, '0+1.5i']);
  });

  test.each([-2, 2, 300, 0xffff_efff, 2 ** 28, 2 ** 32 - 1, -(2 ** 32)])('jrel %i ends the run', (offset) => {
    const machine = loaded(`main: cloadi s1, c(1, 0)\njrel ${offset}`, engine);
    expect(machine.run()).toMatchObject({ reason: 'end', steps: 2 });
    expect(machine.pc).toBe(1 + offset);
  });

  test('breakpoints and snapshots count instructions', () => {
    const machine = loaded(COUNTDOWN, engine);
    const remove = machine.addBreakpoint(3);
    expect([machine.run().reason, machine.pc, machine.symbolAt(3)]).toEqual(['breakpoint', 3, 'main+0x2']);
    machine.banks.set('bank3:1:2', [[7]]);
    const snapshot = machine.snapshot();
    remove();
    machine.run();
    machine.banks.set('bank3:1:2', [[8]]);
    machine.restore(snapshot);
    expect([machine.pc, machine.banks.get('bank3')[1][2].re, machine.run().steps]).toEqual([3, 7, 7]);
  });

  test.each([
    [
      'sld.xy s1, 2, 5, 1',
      'read of bank2, row 1, column 5: the bank has only rows 0 to 2 and columns 0 to 4',
    ],
    ['vst v1, 1, 1, 4, 0', 'write of bank1, rows 0 to 3, column 4: the bank has only'],
    ['vld v1, 9, 0, 1, 2', 'read of bank9, row 1, columns 0 to 1: there are only banks 0 to 3'],
  ])('%s names the bank and the coordinates, and changes nothing', (line, reason) => {
    const machine = loaded(`cneg.c s2, s2\n${line}`, { ...engine, vlen: 4, rows: 3, cols: 5 });
    machine.registers.set('v1', '1, 2, 3, 4');
    const { state } = machine.snapshot();
    expect(() => machine.run()).toThrow(`memory fault at 0x1 (<source>:2) '${line}': ${reason}`);
    expect(machine.snapshot().state).toEqual(state);
  });
});

test('hooks see instruction numbers and banks', () => {
  const machine = loaded('cneg.c s1, s1\nsst.xy s1, 2, 1, 3');
  const seen = [];
  machine.addHooks({ before: ({ address }) => seen.push(address), memory: (access) => seen.push(access) });
  machine.run();
  expect(seen).toEqual([0, 1, { bank: 'bank2', address: 16 * (3 * 16 + 1), size: 16, access: 'write' }]);
});

test('registers are set and shown as complex decimals', () => {
  const { registers } = createMachine({ vlen: 3 });
  registers.set('s1', '1.5 - 2.25i');
  expect(registers.get('s1')).toBe(0xffff_fffd_c000_0000_0000_0001_8000_0000n);
  registers.set('v1', '[-i, 1e-1+2e+1j]');
  expect(registers.format('v1')).toBe('[0-1i, 0.1+20i, 0+0i]');
  expect(() => registers.set('s1', '1, 2')).toThrow('s1 holds 1 complex number, not 2');
  expect(() => registers.set('s1', '3e9')).toThrow('outside the range of Q32.32');
  expect(() => registers.set('s0', '1')).toThrow('always zero');
});

test('banks take blocks of values, and refuse those that do not fit', () => {
  const { banks } = createMachine({ rows: 3, cols: 4 });
  banks.set('bank1:1:2', [
    [1, '2-3i'],
    [{ re: -1e-7, im: -4 }, 0.5],
  ]);
  expect(banks.get('bank1:1:3')).toEqual([[{ re: 2, im: -3 }], [{ re: 0.5, im: 0 }]]);
  expect(banks.get('bank1')[2][2]).toEqual({ re: -429 / 2 ** 32, im: -4 });
  expect(() => banks.set('bank1:2:0', [[1], [2]])).toThrow(
    'do not fit in bank1, which has 3 rows and 4 columns',
  );
  expect(() => banks.set('bank1', [[1, 'x']])).toThrow("bank1, item [0, 1]: 'x' is not a number");
  expect(() => banks.get('bank4')).toThrow("there is no bank 'bank4'");
});

test('banks grow with vlen, up to a limit', () => {
  expect(createMachine({ vlen: 2 }).banks.read('bank0').shape).toEqual([16, 16]);
  expect(createMachine({ vlen: 20, rows: 3 }).banks.read('bank0').shape).toEqual([3, 40]);
  expect(() => createMachine({ rows: 65536, cols: 65536 })).toThrow('give fewer rows or cols');
});

test('a program holds whole instructions and nothing else', () => {
  expect(() => loaded('.data\n.byte 1')).toThrow('.data cannot be loaded');
  expect(() => loaded('.byte 1')).toThrow('not a whole number of 16-byte instructions');
  expect(loaded('').run()).toMatchObject({ reason: 'end', steps: 0 });
});

test.each(['v0.6', 'tools'])('padding does nothing in %s', (profile) => {
  const machine = loaded('cloadi s1, c(1, 0)\n.balign 64\ncneg s2, s1', { profile });
  expect([machine.run().steps, machine.registers.format('s2')]).toEqual([5, '-1+0i']);
});
