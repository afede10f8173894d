// The coverage gate: runs the tests that targets declare, watching what they execute, and then the vectors.
// Arguments name targets; the default is all.

import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startVitest } from 'vitest/node';
import { main } from '../src/cli.ts';
import { packagePath } from '../src/node/package-path.ts';
import { factsOf, TARGETS } from '../src/targets/index.ts';

const targets = process.argv.length > 2 ? process.argv.slice(2) : TARGETS;
const include: string[] = [];
for (const target of targets) {
  for (const { file } of (await factsOf(target)).tests) include.push(packagePath('..', file));
}
const missing = include.find((path) => !existsSync(path));
if (missing) throw new Error(`${missing} is declared in src/targets, but is not there`);

const folder = mkdtempSync(join(tmpdir(), 'lanewise-coverage-'));
try {
  const records = join(folder, 'records.jsonl');
  writeFileSync(records, '');
  const conditions = ['@lanewise/source', 'node'];
  const test = {
    include,
    setupFiles: packagePath('scripts', 'record-test.ts'),
    env: { LANEWISE_TEST_RECORDS: records },
    testTimeout: 300_000,
  };
  const options = { root: packagePath('..', '..'), config: false as const, watch: false, reporters: ['dot'] };
  const overrides = { resolve: { conditions }, ssr: { resolve: { conditions } }, test };
  if (include.length > 0) await (await startVitest('test', [], options, overrides)).close();
  const status = await main(['coverage', '--jobs', '1', '--target', targets.join(), '--tests', records]);
  process.exitCode ||= status;
} finally {
  rmSync(folder, { recursive: true });
}
