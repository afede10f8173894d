import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { main } from '../../src/cli.ts';
import { example } from '../support.ts';
import { printed } from './printed.ts';

const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, contents: string | Uint8Array) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

async function cli(...argv: string[]) {
  Object.assign(printed, { 1: '', 2: '' });
  return { status: await main(argv), out: printed[1], err: printed[2].replaceAll(`${folder}/`, '') };
}

// As an editor on Windows saves it.
const PCORE =
  '\ufeff_share vint16 k::x;\r\n_kernel_ void k::up() { x = x + 1; }\r\n_kernel_ void k::spin() { for (;;); }';
file('app.p', Buffer.from(PCORE, 'utf16le'));
const APP = file(
  'app.m',
  `#include <stdio.h>
#include "app.p.img"
static int16_t data[6] = {1, 2, 3, 4, 5, 6};
int main(int argc, char **argv) {
  ztaInitPcore(zta_pcore_img);
  > PCORE[0].k::x <= DDR(data, 6)[0:7];
  > DDR(data, 6)[:] <= PCORE[0].k::x;
  > EXE_LOCKSTEP(k::up, 1, 1);
  printf("%d\\n", data[5]);
  if (argc == 2) {
    > EXE_LOCKSTEP(k::spin, 1, 1);
  }
  if (argc == 3) {
    > PCORE(9)[8].k::x <= INT16(0);
  }
  while (argc == 4) {}
  return 7;
}`.replaceAll('\n', '\r\n'),
);

test("run gives the program's output and status, and warns of a missing LATEST", async () => {
  expect(await cli('run', APP)).toEqual({
    status: 7,
    out: '6\n',
    err:
      'app.m:7: warning: this transfer may read PCORE data before app.m:6 has written it; add LATEST to its source, or a BARRIER\n' +
      '  > DDR(data, 6)[:] <= PCORE[0].k::x;\n',
  });
});

test('--trace shows each command with its line, and --watch what it changed', async () => {
  const { err } = await cli('run', APP, '-q', '--trace', '--watch', 'k::x[0]', '--engine', 'reference');
  expect(err.split('\n')).toEqual([
    'app.m:6: hart 0: k::x <= MEM, 8 INT16, 2 padded\t> PCORE[0].k::x <= DDR(data, 6)[0:7];',
    '  k::x[0] = 1 2 3 4 5 6 0 0',
    'app.m:7: hart 0: MEM <= k::x, 6 INT16\t> DDR(data, 6)[:] <= PCORE[0].k::x;',
    'app.m:8: hart 0: k::up() on 1 pcores x 1 threads\t> EXE_LOCKSTEP(k::up, 1, 1);',
    '  k::x[0] = 2 3 4 5 6 7 1 1',
    '',
  ]);
});

test('--json, --bounds and --dump', async () => {
  const csv = join(folder, 'x.csv');
  const { err } = await cli(
    'run',
    APP,
    '--json',
    '--bounds',
    '--dump',
    'k::x[0][5]',
    '--dump',
    `k::x=${csv}`,
  );
  expect(JSON.parse(err)).toMatchObject({
    format: 1,
    status: 7,
    statistics: { transfers: 2, elements: 14, launches: 1 },
    warnings: [{ kind: 'padded', site: { line: 6 } }, { kind: 'ordering' }],
    dumps: { 'k::x[0][5]': { shape: [], values: [7] } },
  });
  expect(readFileSync(csv, 'utf8')).toMatch(/^2,3,4,5,6,7,1,1\n(0,0,0,0,0,0,0,0\n){7}$/);
});

test.each([
  [['run', APP, '--', 'spin'], 124, 'k::spin was still running, at app.p:3'],
  [['run', APP, '--', 'a', 'b'], 139, 'app.m:14:5'],
  [['run', APP, '--max-steps', '100000', '--', 'a', 'b', 'c'], 124, 'app.m:16'],
  [['run', APP, '--watch', 'k::y'], 2, "did you mean 'k::x'"],
  [['run', APP, '--dump', `k::x=${APP}`], 2, 'would overwrite an input'],
  [['run', APP, '--pcores', '5'], 2, '8, 4'],
  [['run', join(folder, 'app.p')], 2, 'give the .m file'],
  [['run', join(folder, 'none.m')], 2, 'no such file'],
  [['run', file('notes.txt', 'text')], 2, 'must end in .m'],
])('%j exits with %i', async (argv, status, message) => {
  expect(await cli(...argv)).toMatchObject({ status, err: expect.stringContaining(message) });
});

test('check exits with 0 for portable sources, 1 for unportable ones and 2 for errors', async () => {
  expect(await cli('check', example('edges.m'))).toMatchObject({
    status: 0,
    out: 'errors: 0, unportable: 0, warnings: 0\n',
  });
  expect(await cli('check', file('old.p', 'class k;'))).toMatchObject({
    status: 1,
    out: expect.stringContaining('old.p:1:1: unportable'),
  });
  expect(await cli('check', file('bad.p', 'float8 k::x;'))).toMatchObject({
    status: 2,
    out: expect.stringContaining('bad.p:1:1: error'),
  });
});

test('--sweep compares output and dumps, and gives the status that the runs share', async () => {
  const { status, out, err } = await cli('run', APP, '-q', '--sweep', 'pcores=4,8', '--dump', 'k::x');
  expect(err).toBe(
    'all 2 runs agree\n  A: pcores=4; pcores=8\ncompared: the exit status, standard output, k::x\n',
  );
  expect({ status, out }).toEqual({ status: 7, out: '6\n' });
});
