// A vitest setup file. It appends what a test file's passing tests executed to $LANEWISE_TEST_RECORDS.

import { appendFileSync } from 'node:fs';
import { probe } from '@lanewise/toolkit/internal';
import { afterAll, afterEach, beforeEach, expect } from 'vitest';

const records = process.env.LANEWISE_TEST_RECORDS;
const [, file] = /.*\/packages\/(.+)/.exec(expect.getState().testPath ?? '') ?? [];

if (records && file) {
  const executed = new Set<string>();
  const byThisTest = new Set<string>();
  probe.onInstruction = (name) => void byThisTest.add(name);
  beforeEach(() => byThisTest.clear());
  afterEach(({ task }) => {
    if (task.result?.state === 'pass') for (const name of byThisTest) executed.add(name);
  });
  afterAll(() =>
    appendFileSync(records, `${JSON.stringify({ format: 1, file, executed: [...executed] })}\n`),
  );
}
