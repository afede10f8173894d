// A vitest setup file. For a declared test file, it records what the passing tests execute.

import { resolve } from 'node:path';
import { afterAll, afterEach, beforeEach, expect } from 'vitest';
import { DECLARED_TESTS } from './declared-tests.ts';

const testPath = resolve(expect.getState().testPath ?? '');
const declared = DECLARED_TESTS.find(({ path }) => path === testPath);

if (declared) {
  const { Records } = await import('./records.ts');
  const { Watch } = await import('../../src/coverage/watch.ts');
  const finish = new Records().start([declared.path]);
  const watch = new Watch();
  beforeEach(() => watch.endCase(false));
  afterEach(({ task }) => watch.endCase(task.result?.state === 'pass'));
  afterAll(() => finish({ basis: declared.basis, executed: watch.stop() }));
}
