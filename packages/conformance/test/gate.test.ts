import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemble, createMachine } from '@lanewise/lapu128';
import { expect, test } from 'vitest';
import { DECLARED_TESTS } from '../scripts/gate/declared-tests.ts';
import { judge } from '../scripts/gate/gate.ts';
import { Records } from '../scripts/gate/records.ts';
import { coverageOf } from '../src/coverage/coverage.ts';
import { Watch } from '../src/coverage/watch.ts';
import { folder, writeLines } from './support.ts';

const { untested: everything } = await coverageOf('lapu128', []);
const [first, ...rest] = everything;

/** A test with a helper, and a vector file, which between them have executed everything. */
function passingSuite() {
  const [test, helper, runner, vectors] = ['a.test.ts', 'helper.ts', 'b.test.ts', 'c.jsonl'].map((name) =>
    writeLines(name, []),
  );
  writeFileSync(test, `import { help } from './helper.ts';\n`);
  const records = new Records(join(folder, 'records'));
  records.start([test])({ basis: 'arithmetic', executed: [first] });
  records.start([runner, vectors])({ basis: 'recorded', executed: rest });
  const gate = (sources = [[test], [runner, vectors]]) => judge('lapu128', sources, records);
  return { test, helper, runner, vectors, records, gate };
}

test('the gate passes when every instruction has a record', async () => {
  expect(await passingSuite().gate()).toMatchObject({
    ok: true,
    coverage: { byVectors: rest.length, byEvidence: { arithmetic: 1 }, untested: [] },
  });
});

test.each([
  ['a test no longer runs it', (it) => it.records.start([it.test])({ basis: 'peer', executed: [] })],
  [
    'its vectors are generated',
    (it) => it.records.start([it.test])({ basis: 'generated', executed: [first] }),
  ],
  ['its test is deleted', (it) => rmSync(it.test), 'is not there'],
  ['its test is edited', (it) => writeFileSync(it.test, ''), 'has changed'],
  ['a helper of its test is edited', (it) => writeFileSync(it.helper, '//'), 'has changed'],
  ['its test died', (it) => it.records.start([it.test]), 'has not been run'],
])('an instruction fails the gate if %s', async (_, spoil, reason) => {
  const suite = passingSuite();
  spoil(suite);
  expect(await suite.gate()).toMatchObject({
    ok: false,
    coverage: { untested: [first] },
    unrecorded: reason ? [expect.stringContaining(reason)] : [],
  });
});

test('the record of vectors counts only while they are in the suite, as they were', async () => {
  const { test, vectors, gate } = passingSuite();
  expect(await gate([[test]])).toMatchObject({ ok: false, coverage: { untested: rest } });
  writeFileSync(vectors, '{}');
  expect(await gate()).toMatchObject({ ok: false, coverage: { untested: rest } });
});

test('a watch keeps the cases that count, under the names that the gate wants', () => {
  const machine = createMachine({ engine: 'reference' });
  const watch = new Watch();
  for (const mnemonic of ['cadd.c', 'csub.c']) {
    machine.load(assemble(`${mnemonic} s2, s2, s2`));
    machine.run();
    watch.endCase(mnemonic === 'csub.c');
  }
  const names = [...watch.stop()];
  expect(names).toEqual([expect.stringMatching(/^csub\.c /)]);
  expect(everything).toContain(names[0]);
});

test('every declared test is there', () => {
  expect(DECLARED_TESTS.filter(({ path }) => !existsSync(path))).toEqual([]);
});
