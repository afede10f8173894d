import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compile } from '../../src/index.ts';

const text = readFileSync(new URL('../programs/tasks.c', import.meta.url), 'utf8');
const target = { imports: ['run_both', 'call_back'], suspendingImports: ['yield'] };
const program = await compile(target, [{ name: 'tasks.c', text }]);

/** `yield(x)` logs x and returns x + 1. */
function setUp(options = {}) {
  const log = [];
  const imports = (machine) => ({
    yield(value) {
      log.push(value);
      if (machine.canSuspend) machine.suspend();
      return value + 1;
    },
    run_both: (task, stackBytes) =>
      finish(...[0, 1].map((id) => machine.coroutine(task, [id], { stackBytes }))),
    call_back: (pointer, value) => machine.callAs('i32', pointer, value),
  });
  return { machine: program.createMachine({ ...options, imports }), log };
}

function finish(...coroutines) {
  let rounds = 0;
  for (; coroutines.some(({ isDone }) => !isDone); rounds++) for (const it of coroutines) it.resume();
  return rounds;
}

const interleave = (a, b) => a.flatMap((value, i) => [value, b[i]]);

test('keeps values of every type across direct and indirect calls', () => {
  const expected = (n) => {
    let [wide, single, twice, first, last] = [BigInt(n), n, n, n, 3];
    const log = [];
    for (let i = 0; i < 3; i++) {
      log.push(i, i, i, i);
      wide = wide * 0x10001n + BigInt(i + 1);
      [single, twice] = [single / 2 + i + 1, twice / 4 + i + 1];
      [first, last] = [first * 3 + i + 1, last * 3 + i + 1];
    }
    return [...log, Number(wide >> 32n), single * 8, twice * 64, first, last];
  };
  const { machine, log } = setUp();
  finish(machine.coroutine('all_types', [5]), machine.coroutine('all_types', [-77]));
  expect(log).toEqual(interleave(expected(5), expected(-77)));
});

test('gives each coroutine its own stack', () => {
  const walk = (depth, seed, log) => {
    const value =
      depth === 0 ? seed : walk(depth - 1, 2 * seed, log) + walk(depth - 1, 2 * seed + 1, log) + seed;
    log.push(value);
    return value + 1;
  };
  const [first, second] = [[], []];
  walk(6, 1, first);
  walk(6, 1000, second);
  const { machine, log } = setUp();
  finish(machine.coroutine('walk', [6, 1]), machine.coroutine('walk', [6, 1000]));
  expect(log).toEqual(interleave(first, second));
});

test('suspends through the C library', () => {
  const { machine, log } = setUp();
  const inputs = [7, 13].map((step) => Int32Array.from({ length: 50 }, (_, i) => (i * step) % 31));
  const buffers = inputs.map((input) => machine.alloc(input));
  const rounds = finish(...buffers.map((buffer) => machine.coroutine('sort', [buffer, 50])));
  expect(buffers.map((buffer) => buffer.read())).toEqual(inputs.map((input) => input.toSorted()));
  expect(rounds).toBeGreaterThan(log.length / 2);
});

test('an import can run coroutines, from plain code or from another coroutine', () => {
  const { machine, log } = setUp();
  machine.call('harts');
  expect(finish(machine.coroutine('harts'))).toBe(3);
  const once = [-1, 0, 10, 1, 11, 12, -2];
  expect(log).toEqual([...once, ...once]);
});

test("does not suspend across an import's own frame", () => {
  const { machine, log } = setUp();
  machine.coroutine('across_import').resume();
  expect(log).toEqual([5, 6]);
  expect(() => machine.suspend()).toThrow('called by a coroutine');
});

test('a fault ends only its own coroutine', () => {
  const { machine, log } = setUp();
  const [failing, other] = [machine.coroutine('fails', [0]), machine.coroutine('walk', [1, 1])];
  expect(() => finish(other, failing)).toThrow("in 'fails': null pointer");
  expect(failing.isDone).toBe(true);
  finish(other);
  expect(log).toEqual([2, 1, 3, 8]);
  expect(() => machine.call('small_stack')).toThrow("in 'walk': stack overflow (the stack is 4 KiB)");
});

test('coroutines share the step limit of the call that runs them', () => {
  expect(() => setUp({ maxSteps: 5000 }).machine.call('endless_harts')).toThrow(
    /^'endless' was still running, at tasks.c:\d+ in 'endless'/,
  );
});

test('stacks are given back', () => {
  const { machine } = setUp({ memory: 16 << 20 });
  for (let i = 0; i < 20; i++) {
    finish(machine.coroutine('walk', [0, 0]));
    const endless = machine.coroutine('endless', [0]);
    endless.resume();
    endless.abandon();
    expect(endless.isDone).toBe(true);
  }
});
