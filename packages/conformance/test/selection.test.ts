import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { ProgressBar } from '../src/cli/progress.ts';
import { packagePath } from '../src/node/package-path.ts';
import { addCase, cli, folder, json, vectorFile } from './support.ts';

const failing = (name, count) =>
  vectorFile(
    name,
    Array.from({ length: count }, (_, n) => addCase(`${name}/${n}`, '0x4')),
  );
const run = (...argv) => json('run', '--engine', 'reference', ...argv);
const idsIn = ({ failures }) => failures.map(({ id }) => id);

test('shards are even, and hold each case once between them', async () => {
  const paths = [failing('a.jsonl', 7), failing('b.jsonl', 1), failing('c.jsonl', 1)];
  const shards = [];
  for (const shard of ['1/3', '2/3', '3/3'])
    shards.push(idsIn(await run('--shard', shard, '--vectors', ...paths)));
  expect(shards.map((ids) => ids.length)).toEqual([3, 3, 3]);
  expect(shards.flat().sort()).toEqual(idsIn(await run('--vectors', ...paths)).sort());
});

test('worker threads, which run the build, give the report that one thread does', async () => {
  const args = [
    '--shard',
    '2/2',
    '--max-failures',
    '4',
    '--vectors',
    failing('a.jsonl', 30),
    failing('b.jsonl', 3),
  ];
  const alone = await run('--jobs', '1', ...args);
  expect(alone).toMatchObject({ failed: 17, failures: { length: 4 } });
  expect(await run('--jobs', '2', ...args)).toEqual(alone);
});

test('filters by target, and by a mnemonic in the id or in the assembly', async () => {
  const arm = vectorFile('arm.jsonl', [addCase('program/0'), { id: 'nop/0', asm: 'nop', code: '1f2003d5' }]);
  const other = vectorFile('vax.jsonl', [addCase('add/0')], { target: 'vax' });
  expect(await run('--target', 'arm-mm', '--vectors', arm, other)).toMatchObject({
    status: 0,
    passed: 2,
    files: { length: 1 },
  });
  expect(await run('--instruction', 'ADD', '--vectors', arm)).toMatchObject({ passed: 1 });
  expect(await run('--instruction', 'program,nop', '--vectors', arm)).toMatchObject({ passed: 2 });
  expect(await run('--instruction', 'ad', '--vectors', arm)).toMatchObject({ status: 1, passed: 0 });
});

test('--target . is the package that holds the working folder', async ({ onTestFinished }) => {
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(packagePath('..', 'arm-mm', 'src'));
  onTestFinished(() => cwd.mockRestore());
  const paths = [
    vectorFile('arm.jsonl', [addCase('add/0')]),
    vectorFile('c6.jsonl', [addCase('add/0')], { target: 'c66x' }),
  ];
  expect(await run('--target', '.', '--vectors', ...paths)).toMatchObject({ status: 0, passed: 1 });
});

test.each([
  [['run', '--shard', '0/2'], '--shard must be i/n'],
  [['run', '--jobs', '0'], '--jobs must be a whole number'],
  [['run', '--timeout', 'soon'], '--timeout must be seconds'],
  [['run', '--target', 'arm-m'], "did you mean 'arm-mm'"],
  [['workloads', '--workload', 'fir'], "there is no workload 'fir'"],
  [['compare', 'nand'], "did you mean 'nan'"],
])('%j is bad usage', async (argv, message) => {
  expect(await cli(...argv)).toMatchObject({ status: 2, err: expect.stringContaining(message) });
});

test("reports keep a file's text as text, and draw the lanes that differ", async () => {
  const hostile = '<script>"&\u0001\uffff';
  const wrongLane = { asm: 'movi v0.4s, #1', after: { regs: { v0: '0x1000000010000000700000001' } } };
  const path = vectorFile('<b>.jsonl', [
    { id: `${hostile}/0`, note: hostile, config: {}, ...wrongLane },
    addCase('add/0'),
  ]);
  const [html, junit] = ['r.html', 'r.xml'].map((name) => join(folder, name));
  expect((await cli('run', '--vectors', path, '--html', html, '--junit', junit)).status).toBe(1);
  const [page, xml] = [html, junit].map((it) => readFileSync(it, 'utf8'));
  for (const text of [page, xml]) {
    expect(text).toContain('&#60;script&#62;&#34;&#38;\ufffd\ufffd');
    for (const raw of ['<script', '<b>.jsonl', '\u0001']) expect(text).not.toContain(raw);
  }
  expect(page.match(/<b class="bad">\w+/g)).toEqual(['<b class="bad">00000001']);
  expect(page).toContain('<small>1</small><span class="good">00000007');
  expect(xml).toContain('tests="2" failures="1" skipped="0"');
});

test('a report does not replace a vector file', async () => {
  const path = vectorFile('precious.jsonl', [addCase('add/0')]);
  expect((await cli('run', '--vectors', path, '--html', path)).status).toBe(2);
  expect(readFileSync(path, 'utf8')).toContain('add/0');
});

test.each([true, false])('the progress bar with isTTY %s', (isTTY) => {
  vi.stubEnv('TERM', 'xterm');
  const write = vi.fn();
  const bar = new ProgressBar('vectors', { isTTY, write });
  bar.update(0.5);
  bar.clear();
  const drawn = [`\r\x1b[Kvectors [${'#'.repeat(15)}${'.'.repeat(15)}] 50%`, '\r\x1b[K'];
  expect(write.mock.calls.flat()).toEqual(isTTY ? drawn : []);
});

const lapu = (basis, asm, after = {}) =>
  vectorFile(`${asm.split(' ')[0]}.jsonl`, [{ id: 'any/0', asm, after }], { target: 'lapu128', basis });
const mnemonics = ({ untested }) => untested.map((syntax) => syntax.split(' ')[0]);

test('coverage counts what passing, independent vectors execute', async () => {
  const paths = [
    lapu('recorded', 'cadd.c s2, s2, s2'),
    lapu('derived', 'csub.c s2, s2, s2\ncadd.c s2, s2, s2'),
    lapu('generated', 'cmul.c s2, s2, s2'),
    lapu(undefined, 'cdiv.c s2, s2, s2'),
    lapu('recorded', 'cneg.c s2, s2', { regs: { s2: '0x1' } }),
    lapu('documented', 'cloadi s1, c(1, 0)\njrel 2\nconj.c s2, s2'),
  ];
  const [coverage] = (await json('coverage', '--target', 'lapu128', '--vectors', ...paths)).coverage;
  expect(coverage).toMatchObject({ byVectors: 4, byEvidence: { recorded: 1, documented: 2, derived: 1 } });
  expect(mnemonics(coverage)).toEqual(expect.arrayContaining(['cmul.c', 'cdiv.c', 'cneg.c', 'conj.c']));
});
