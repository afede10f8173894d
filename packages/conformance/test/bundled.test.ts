import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { DEPTH } from '../../../test/support/cases.ts';
import { Records } from '../scripts/gate/records.ts';
import { formatFailure } from '../src/index.ts';
import { runVectorJob } from '../src/jobs/vector-job.ts';
import { findVectors } from '../src/node/find-vectors.ts';
import { bundledVectors, runVectorFiles } from '../src/node.ts';
import { WHOLE } from '../src/runner.ts';

const suite = findVectors([bundledVectors()]).map((found) => [relative(bundledVectors(), found.path), found]);

function caseCount({ kind, path }) {
  return kind === 'program' ? 1 : gunzipSync(readFileSync(path)).toString().trimEnd().split('\n').length - 1;
}

/** Compiling each case costs more than all the rest, and other tests compare the engines on every form. */
const JIT_SHARD = DEPTH > 1 ? WHOLE : { index: 0, count: 5 };

async function expectToPass(found, engine, shard) {
  const selection = { engines: [engine] };
  const job = { kind: 'vectors', found, shard, selection, maxFailures: 3, watches: engine === 'reference' };
  const outcome = await runVectorJob(job, () => {});
  expect(outcome.failures.map(formatFailure).join('\n\n')).toBe('');
  expect(outcome.result.passed).toBe(Math.ceil(caseCount(found) / shard.count));
  return outcome;
}

test.each(suite)('%s passes', async (_, found) => {
  const recordForGate = new Records().start([fileURLToPath(import.meta.url), found.path]);
  const { result, executed } = await expectToPass(found, 'reference', WHOLE);
  await expectToPass(found, 'jit', JIT_SHARD);
  recordForGate({ basis: result.basis, executed });
});

test('a ztachip program that prints something else fails at that line', async ({ onTestFinished }) => {
  const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(join(bundledVectors(), 'ztachip', 'alu_saturate'), folder, { recursive: true });
  const source = join(folder, 'alu_saturate.p');
  writeFileSync(source, readFileSync(source, 'utf8').replace('z = a - b;', 'z = b - a;'));
  const failures = [];
  const report = await runVectorFiles([folder], { onFailure: (it) => failures.push(it) });
  expect(report).toMatchObject({ ok: false, passed: 0, failed: 1 });
  expect(failures).toMatchObject([
    { engines: ['reference', 'jit'], message: expect.stringMatching(/expected +minus/) },
  ]);
});
