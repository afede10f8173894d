import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { readBytes, runTool, scratchFolder } from '../support/tools.ts';
import { fuzzObjects } from './objects.ts';
import { LIBRARIES } from './seeds.ts';

const folder = scratchFolder();
const path = (name) => join(folder, name);

const SOURCES = {
  caller: `extern int table[], pick(int); int shared; __attribute__((weak)) int absent(void);
    static const char *const names[] = {"a", "bc"};
    int _start(int n) { for (;;) shared += pick(table[n]) + *names[shared & 1] + (absent ? absent() : 0); }`,
  callee: `int table[4] = {1, 2}; static double sum;
    int pick(int n) { return sum += 1.7 * table[n & 3]; }`,
};

test.each([
  ['arm-mm', 'aarch64'],
  ['rvv-ext', 'riscv64'],
  ['rvv-ext', 'riscv32'],
])('%s objects, archives and executables for %s', async (target, machine) => {
  const objects = Object.entries(SOURCES).map(([name, source]) => {
    writeFileSync(path(`${name}.c`), source);
    const flags = [`--target=${machine}-linux-gnu`, '-O1', '-fPIC', '-fcommon', '-c'];
    runTool('clang-22', [...flags, path(`${name}.c`), '-o', path(`${name}.o`)]);
    return path(`${name}.o`);
  });
  runTool('llvm-ar-22', ['rc', path(`${machine}.a`), objects[1]]);
  runTool('ld.lld-22', ['-static', ...objects, '-o', path('a.out')]);
  const sets = [objects, [objects[0], path(`${machine}.a`)], [path('a.out')]];
  await fuzzObjects(
    machine,
    LIBRARIES[target],
    sets.map((set) => set.map(readBytes)),
    100,
  );
});
