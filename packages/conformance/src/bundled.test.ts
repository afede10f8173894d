import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { formatFailure } from './index.ts';
import { bundledVectors, runVectorFiles } from './node.ts';

const files = readdirSync(bundledVectors(), { recursive: true }).filter((name) => name.endsWith('.jsonl.gz'));

test.each(files.sort())('%s passes on both engines', async (name) => {
  const path = join(bundledVectors(), name);
  const failures = [];
  const { passed } = await runVectorFiles([path], { onFailure: (failure) => failures.push(failure) });
  expect(failures.slice(0, 3).map(formatFailure).join('\n\n')).toBe('');
  const lines = gunzipSync(readFileSync(path)).toString().trimEnd().split('\n');
  expect(passed).toBe(lines.length - 1);
});

const programs = join(bundledVectors(), 'ztachip');

test.each(readdirSync(programs))('the ztachip program %s passes on both engines', async (name) => {
  const failures = [];
  const report = await runVectorFiles([join(programs, name)], { onFailure: (it) => failures.push(it) });
  expect(failures.map(formatFailure).join('\n\n')).toBe('');
  expect(report).toMatchObject({ ok: true, passed: 1 });
});

test('a ztachip program that prints something else fails at that line', async ({ onTestFinished }) => {
  const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(join(programs, 'alu_saturate'), folder, { recursive: true });
  const source = join(folder, 'alu_saturate.p');
  writeFileSync(source, readFileSync(source, 'utf8').replace('z = a - b;', 'z = b - a;'));
  const failures = [];
  const report = await runVectorFiles([folder], { onFailure: (it) => failures.push(it) });
  expect(report).toMatchObject({ ok: false, passed: 0, failed: 1 });
  expect(failures).toMatchObject([
    { engines: ['reference', 'jit'], message: expect.stringMatching(/expected +minus/) },
  ]);
});
