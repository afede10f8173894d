import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { cli } from '../test/support.ts';

const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, contents) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  return path;
}

async function json(...argv) {
  const { status, out } = await cli('run', '--json', '--vectors', ...argv);
  return { status, ...JSON.parse(out) };
}

const HEADER = '{"format":1,"target":"arm-mm"}\n';
const GOOD = '{"id":"mov/0","asm":"mov x0, #1","after":{"regs":{"x0":"0x1"}}}\n';
const BAD = '{"id":"add/0","asm":"add x0, x0, #1","after":{"regs":{"x0":"0x2"}}}\n';

test.each([
  ['plain', HEADER + GOOD],
  ['gzipped', gzipSync(HEADER + GOOD)],
  ['CRLF, a mark and blank lines', `\ufeff${HEADER}\n${GOOD}\n`.replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\ufeff${HEADER}${GOOD}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${HEADER}${GOOD}`, 'utf16le').swap16()],
  ['no final newline', (HEADER + GOOD).trim()],
])('reads a file that is %s', async (_, contents) => {
  expect(await json(file('a.jsonl', contents))).toMatchObject({
    status: 0,
    passed: 1,
    failed: 0,
    skipped: 0,
  });
});

test('reads lines that span many chunks', async () => {
  const long = GOOD.replace('{', `{"note":"${'é'.repeat(100_000)}",`);
  expect(await json(file('long.jsonl', HEADER + long + long))).toMatchObject({ status: 0, passed: 2 });
});

test('searches folders, and runs a file once', async () => {
  const first = file('tree/a.jsonl', HEADER + GOOD);
  file('tree/deep/b.jsonl.gz', gzipSync(HEADER + GOOD));
  file('tree/notes.md', 'not vectors');
  expect(await json(join(folder, 'tree'), first, '--engine', 'jit')).toMatchObject({
    status: 0,
    passed: 2,
    engines: ['jit'],
  });
});

test('exits 1 on a failure, and shows it', async () => {
  const path = file('bad.jsonl', HEADER + GOOD + BAD);
  expect(await json(path)).toMatchObject({
    status: 1,
    passed: 1,
    failed: 1,
    failures: [{ id: 'add/0', line: 3 }],
  });
  const { out } = await cli('run', '--vectors', path);
  expect(out).toContain('expected 0000000000000002\n    actual   0000000000000001');
  expect(out).toContain('1 passed, 1 failed, 0 skipped');
});

test('exits 1 when something is skipped', async () => {
  const paths = [file('a.jsonl', HEADER + GOOD), file('vax.jsonl', HEADER.replace('arm-mm', 'vax') + GOOD)];
  expect(await json(...paths)).toMatchObject({ status: 1, passed: 1, failed: 0, skipped: 1 });
});

test('filters by id, and exits 1 when nothing ran', async () => {
  const path = file('bad.jsonl', HEADER + GOOD + BAD);
  expect(await json(path, '--filter', '^mov/')).toMatchObject({ status: 0, passed: 1, failed: 0 });
  expect(await json(path, '--filter', 'none')).toMatchObject({ status: 1, passed: 0, failed: 0 });
  expect(await json(file('header.jsonl', HEADER))).toMatchObject({ status: 1, passed: 0 });
});

test('runs the bundled suite when given no files', async () => {
  const { status, out } = await cli('--target', 'numerics', '--jobs', '1', '--filter', '^f16_add/0$');
  expect(out).toContain('numerics/f16.jsonl.gz: 1 passed');
  expect(status).toBe(0);
});

test.each([
  [() => [join(folder, 'none.jsonl')], 'none.jsonl: no such file or folder'],
  [() => [dirname(file('empty/x.txt', ''))], 'the folder has no .jsonl or .jsonl.gz files'],
  [
    () => [file('cut.jsonl.gz', gzipSync(HEADER + GOOD).subarray(0, -10))],
    'the gzip data is damaged or cut off',
  ],
  [
    () => [file('wide.jsonl.gz', gzipSync(HEADER + 'x'.repeat(17 * 2 ** 20)))],
    'wide.jsonl.gz:2: the line is longer than 16 MiB',
  ],
  [() => [file('odd.jsonl', `${HEADER + GOOD}{`)], 'odd.jsonl:3: not one JSON object'],
  [() => [file('a.jsonl', HEADER), '--filter', '('], '--filter: Invalid regular expression'],
])('exits 2 on bad input (%#)', async (argv, message) => {
  const { status, err } = await cli('run', '--vectors', ...argv());
  expect(err).toContain(message);
  expect(status).toBe(2);
});

test('exits 2 on an unknown engine', async () => {
  expect((await cli('run', '--engine', 'fast')).status).toBe(2);
});
