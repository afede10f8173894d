import { readFileSync } from 'node:fs';
import { LanewiseError, StepLimitError } from '@lanewise/toolkit';
import { expect, test } from 'vitest';
import { CFault, compile } from '../../src/index.ts';

const text = readFileSync(new URL('../programs/faults.c', import.meta.url), 'utf8');
const lineOf = (mark) => text.split('\n').findIndex((line) => line.endsWith(`/* ${mark} */`)) + 1;

const header = `void unit_refuse(void), unit_log(const char *);
static inline int unit_peek(int *p) { return *p; }`;
const target = { headers: { 'unit.h': header }, imports: ['unit_refuse', 'unit_log'] };
const program = await compile(target, [{ name: 'src/faults.c', text }]);

function createMachine(options = {}) {
  return program.createMachine({
    ...options,
    imports: (machine) => ({
      unit_refuse() {
        throw new LanewiseError('the unit is busy');
      },
      unit_log: (address) => machine.memory.readString(address),
    }),
  });
}

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}

const HEAP = 9 << 20;

test.each([
  ['null_read', [0], 'read', 139, "in 'value_of': null pointer dereference (address 0xc)"],
  ['null_write', [0, 1000], 'write', 139, "in 'null_write': null pointer dereference (address 0x1f40)"],
  ['null_write', [0x7000_0000, 0], 'write', 139, "access outside the program's memory"],
  ['known_null', [], 'known', 139, 'null pointer'],
  ['null_string', [0], 'strlen', 139, "in 'strlen', called from 'null_string': null pointer"],
  ['null_copy', [HEAP, 0, 100], 'memcpy', 139, 'null pointer'],
  ['null_copy', [0, HEAP, 100], 'memcpy', 139, 'null pointer'],
  ['null_copy', [HEAP, HEAP, -1], 'memcpy', 139, 'outside'],
  ['null_inlined', [0], 'peek', 139, "in 'null_inlined': null pointer"],
  ['null_call', [0], 'pointer', 139, 'function pointer that is null'],
  ['divide', [1, 0], 'divide', 136, 'integer division by zero'],
  ['divide', [-(2 ** 31), -1], 'divide', 136, 'integer division overflow'],
  ['known_zero', [1], 'zero', 136, 'integer division by zero'],
  ['gives_up', [], 'abort', 134, "in 'gives_up': abort was called"],
  ['asserts', [4], 'assert', 134, 'assertion failed: n < 4'],
  ['traps', [], 'trap', 132, 'reached a trap'],
  ['recurse', [0], 'recurse', 139, "in 'recurse': stack overflow"],
  ['big_frame', [1], 'frame', 139, "in 'big_frame': stack overflow (the stack is 8 MiB)"],
  ['sized_frame', [9 << 20], 'vla', 139, 'stack overflow'],
  ['hoards', [], 'hoard', 134, "out of memory (the 'memory' option allows 32 MiB)"],
  ['refused', [], 'refuse', 2, "in 'refused': the unit is busy"],
  ['bad_string', [0], 'log', 139, 'null pointer'],
  ['bad_string', [-5], 'log', 139, 'outside memory'],
])('%s(%j) faults at its line', (name, args, mark, status, message) => {
  const machine = createMachine({ memory: 32 << 20 });
  const fault = thrownBy(() => machine.call(name, ...args));
  expect(fault).toBeInstanceOf(CFault);
  expect(fault.message).toContain(message);
  expect(fault.message).toMatch(
    new RegExp(`^src/faults.c:${lineOf(mark)}:\\d+: .*\\n.*/\\* ${mark} \\*/\\n`),
  );
  expect(fault.exitStatus).toBe(status);
  // The machine is still usable.
  expect(machine.call('sized_frame', 7 << 20)).toBe(1n);
});

test('what is not a fault passes', () => {
  const machine = createMachine({ memory: 32 << 20 });
  expect(machine.call('null_copy', 0, 0, 0)).toBe(0n);
  expect([40 << 20, 10 << 20].map((size) => machine.call('can_allocate', size))).toEqual([0n, 1n]);
});

test('output from before a fault is kept', () => {
  const machine = createMachine();
  expect(() => machine.call('gives_up')).toThrow(CFault);
  expect(machine.stdout).toBe('last words');
  expect(() => machine.call('leaves')).toThrow("'leaves' exited with status 5 instead of returning");
});

test.each([
  ['spins', [], `src/faults.c:${lineOf('spin')} in 'spins'`],
  ['spins_by_goto', [1], `src/faults.c:${lineOf('goto')} in 'spins_by_goto'`],
  ['branches', [100], "in 'branches'"],
])('the step limit stops %s', (name, args, place) => {
  const error = thrownBy(() => createMachine({ maxSteps: 10_000 }).call(name, ...args));
  expect(error).toBeInstanceOf(StepLimitError);
  expect(error.message).toContain(`${place}, after 10000 steps`);
});

test('a turn of a loop is one step, and each call has its own allowance', () => {
  const machine = createMachine({ maxSteps: 1000 });
  machine.call('counts', 1000);
  expect(() => machine.call('counts', 1001)).toThrow(StepLimitError);
  machine.call('counts', 1000);
  expect(machine.memory.view.getInt32(machine.addressOf('sink'), true)).toBe(999);
});
