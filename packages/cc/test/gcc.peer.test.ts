import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { nodeHost } from '@lanewise/toolkit/node';
import { afterAll, expect, test } from 'vitest';
import { compile } from '../src/index.ts';
import { randomProgram } from './random-program.ts';

const folder = mkdtempSync(join(tmpdir(), 'cc-peer-'));
afterAll(() => rmSync(folder, { recursive: true }));

const sample = (name) => ({ name, text: readFileSync(new URL(`programs/${name}`, import.meta.url), 'utf8') });

function runNatively({ name, text }, options = {}, args = []) {
  const [source, executable] = [join(folder, name), join(folder, 'native')];
  writeFileSync(source, text);
  execFileSync(name.endsWith('.c') ? 'gcc' : 'g++', [
    '-w',
    '-ffp-contract=off',
    '-fwrapv',
    source,
    '-o',
    executable,
  ]);
  return spawnSync(executable, args, { encoding: 'utf8', ...options });
}

test('files, clocks and exit behave as they do natively', async () => {
  const [theirs, ours] = ['theirs', 'ours'].map((name) => join(folder, name));
  for (const path of [theirs, ours]) mkdirSync(path);
  const source = sample('system.c');
  const native = runNatively(source, { cwd: theirs }, ['last']);

  const host = nodeHost({ folders: [ours] });
  let stdout = '';
  const files = Object.create(host.files, { workingFolder: { value: ours } });
  const machine = (await compile({}, [source])).createMachine({
    host: { ...host, files, stdout: (bytes) => (stdout += Buffer.from(bytes)) },
  });
  const { status } = machine.run({ args: ['system', 'last'] });
  expect({ stdout, status }).toEqual({ stdout: native.stdout, status: native.status });
  expect(readFileSync(join(ours, 'left.txt'), 'utf8')).toBe('never closed');
});

test('C++ that is suspended in every basic block gives the native results', async () => {
  const source = sample('containers.cpp');
  const target = { flags: ['-fsanitize-coverage=trace-pc'], suspendingImports: ['__sanitizer_cov_trace_pc'] };
  const machine = (await compile(target, [source])).createMachine({
    imports: (it) => ({ __sanitizer_cov_trace_pc: () => it.canSuspend && it.suspend() }),
  });
  const outputs = [1, 2, 3].map(() => machine.alloc(new Uint8Array(1000)));
  const tasks = outputs.map((output, i) => machine.coroutine('work', [i + 1, output]));
  let rounds = 0;
  for (; tasks.some(({ isDone }) => !isDone); rounds++) for (const task of tasks) task.resume();
  const lines = outputs.map(({ address }) => `${machine.memory.readString(address)}\n`);
  expect(lines.join('')).toBe(runNatively(source).stdout);
  expect(rounds).toBeGreaterThan(2000);
});

test('vectorised integer idioms give the native results on edge values', async () => {
  const source = sample('idioms.c');
  const machine = (await compile({}, [source])).createMachine();
  expect(machine.run().status).toBe(0);
  expect(machine.stdout).toBe(runNatively(source).stdout);
  expect(machine.stdout).toMatch(/^greatest \w{8}$/m);
});

const NATIVE_DRIVER = `
#include <stdio.h>
unsigned yield(unsigned x) { printf("%u\\n", x); return x * 2654435761u >> 3; }
int main(void) { work(1); task = 1; work(2); }`;

const seeds = Array.from({ length: Number(process.env.PROGRAMS ?? 2) }, (_, i) => i + 1);

test.each(seeds)('two coroutines of random program %i each do what it does natively', async (seed) => {
  let state = seed;
  const text = randomProgram((limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  });
  const logs = [[], []];
  let current = 0;
  const machine = (await compile({ suspendingImports: ['yield'] }, text)).createMachine({
    imports: (it) => ({
      yield(value) {
        logs[current].push(`${value >>> 0}\n`);
        it.suspend();
        return Math.imul(value, 2654435761) >>> 3;
      },
    }),
  });
  const tasks = [1, 2].map((argument) => machine.coroutine('work', [argument]));
  for (; tasks.some(({ isDone }) => !isDone); current ^= 1) {
    machine.memory.view.setInt32(machine.addressOf('task'), current, true);
    tasks[current].resume();
  }
  expect(logs.flat().join('')).toBe(runNatively({ name: 'random.c', text: text + NATIVE_DRIVER }).stdout);
  expect(logs[0].length).toBeGreaterThan(100);
});
