import { readdirSync, readFileSync } from 'node:fs';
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
