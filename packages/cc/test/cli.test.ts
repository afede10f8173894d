import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'tsup';
import { afterAll, beforeAll, expect, test } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'cc-cli-'));
// Inside the package, so that the bundle can find the compiler.
const outDir = mkdtempSync(fileURLToPath(new URL('../node_modules/.cli-test-', import.meta.url)));
afterAll(() => {
  for (const path of [folder, outDir]) rmSync(path, { recursive: true });
});

const SOURCE = String.raw`#include <stdio.h>
#include <step.h>
#include <unit.h>
int main(int argc, char **argv) {
  switch (*argv[1]) {
  case 'a': printf("%d\n", unit_add(STEP, BASE)); return 3;
  case 'f': return fopen("data/in.txt", "r") ? 0 : 1;
  case 'n': return *argv[argc];
  case 'p': for (;;) puts("again");
  case 'w': fputs("spinning", stderr);
  default: for (;;) {}
  }
}`;

const command = (...args) => [join(outDir, 'command.js'), 'app.c', '-I', 'include', '-DBASE=40', ...args];
const options = (env = { FORBID_CLANG: '1' }) => {
  return { cwd: folder, encoding: 'utf8', env: { LANEWISE_CACHE: join(folder, 'cache'), ...env } };
};
const run = (...args) => spawnSync(process.execPath, command(...args), options());

beforeAll(async () => {
  await build({
    config: false,
    entry: ['command.ts', 'cache-user.ts'].map((name) => fileURLToPath(new URL(name, import.meta.url))),
    outDir,
    format: 'esm',
    target: 'node20',
    silent: true,
    splitting: false,
    external: ['@yowasp/clang'],
    banner: { js: "import { createRequire as c } from 'node:module'; const require = c(import.meta.url);" },
    esbuildOptions: (it) => Object.assign(it, { conditions: ['@lanewise/source'] }),
  });
  writeFileSync(join(outDir, 'package.json'), '{ "type": "module" }');
  for (const name of ['include', 'data']) mkdirSync(join(folder, name));
  const files = { 'app.c': SOURCE, 'include/step.h': '#define STEP 2', 'data/in.txt': '' };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

  expect(spawnSync(process.execPath, command('add'), options({}))).toMatchObject({ stderr: '', status: 3 });
});

test('processes can share a cache', async () => {
  const LANEWISE_CACHE = join(folder, 'shared');
  const children = [1, 2, 3].map(() =>
    spawn(process.execPath, [join(outDir, 'cache-user.js')], options({ LANEWISE_CACHE })),
  );
  expect(await Promise.all(children.map(async (child) => (await once(child, 'close'))[0]))).toEqual([
    0, 0, 0,
  ]);
  expect(readdirSync(LANEWISE_CACHE).length).toBeLessThan(5);
});

test('a cached run does not load the compiler, and a changed input does', () => {
  expect(run('add')).toMatchObject({ stdout: '42\n', stderr: '', status: 3 });
  expect(readdirSync(join(folder, 'cache'))).toHaveLength(2);
  expect(run('-DBASE=41', 'add').stderr).toContain('cannot load the C compiler');
  // This one is found before the C library's.
  writeFileSync(join(folder, 'data/stdio.h'), '');
  expect(run('-I', 'data', 'add').stderr).toContain('cannot load the C compiler');
});

test('files are reachable only in granted folders', () => {
  expect(run('file')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('grant its folder with --dir'),
  });
  expect(run('--dir', 'include', 'file').status).toBe(1);
  expect(run('--dir', 'data', 'file')).toMatchObject({ status: 0, stderr: '' });
});

test('a fault, the step limit and a trace name the line', () => {
  expect(run('null')).toMatchObject({
    status: 139,
    stderr: expect.stringMatching(
      /^app.c:8:20: in 'main': null pointer dereference \(address 0x0\)\n.*\n +\^\n$/,
    ),
  });
  expect(run('--max-steps', '1e5', 'loop')).toMatchObject({
    status: 124,
    stderr:
      "'main' was still running, at app.c:11 in 'main', after 100000 steps; raise --max-steps if it needs more\n",
  });
  expect(run('--trace', 'add').stderr).toBe('app.c:6: unit_add(2, 40)\n');
});

test('Ctrl-C and a closed pipe end an endless loop', async () => {
  const spinning = spawn(process.execPath, command('wait'), options());
  await once(spinning.stderr, 'data');
  spinning.kill('SIGINT');
  expect(await once(spinning, 'exit')).toEqual([130, null]);

  const printing = spawn(process.execPath, command('print'), options());
  await once(printing.stdout, 'data');
  printing.stdout.destroy();
  expect(await once(printing, 'exit')).toEqual([141, null]);
});
