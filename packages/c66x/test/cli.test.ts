import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test, vi } from 'vitest';
import { main } from '../src/cli.ts';

const written = vi.hoisted(() => []);
vi.mock('../../toolkit/src/node/stdio.ts', async (original) => ({
  ...(await original()),
  writeAll: (_descriptor, bytes) => written.push(Buffer.from(bytes).toString()),
}));

const folder = mkdtempSync(join(tmpdir(), 'lanewise-c66x-'));
afterAll(() => rmSync(folder, { recursive: true }));

const MATMUL = fileURLToPath(new URL('../examples/matmul.asm', import.meta.url));

function file(name: string, contents?: string) {
  if (contents !== undefined) writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

/** Both streams, and then the exit status unless it is 0. */
async function lanewise(...args: string[]) {
  written.length = 0;
  const status = await main(args);
  return written.join('') + (status === 0 ? '' : `[${status}]`);
}

test('--stats gives cycles, stalls, units and the resource bound, and says what is not modelled', async () => {
  const report = await lanewise('run', MATMUL, '--stats', '--dump', 'c:i16:4x8');
  expect(report).toMatch(/^ +0 +4096 +4096 +0 +0 +-4096 +-4096 +0$/m);
  expect(report).toMatch(
    /^cycles +\d+; memory and cache timing are not modelled\nstalls +\d+\nunits .*\.M2 128/m,
  );
  expect(report).toContain('32 iterations, ii = 4, resource bound 4');
  expect(report).toMatch(/^ {2}\.M units +4\* +4\*$/m);
});

test('a loop that a branch closes is reported too', async () => {
  const source = file('loop.asm', ' MVK 8,B0\nloop: BDEC loop,B0\n MPY A1,A1,A2\n MPY A1,A1,A3\n NOP 3\n');
  expect(await lanewise('run', source, '--stats')).toContain(
    'loop at 0x10004: 10 iterations, ii = 6, resource bound 2',
  );
});

test('disasm --plain assembles to the same image', async () => {
  await lanewise(
    'asm',
    file('in.asm', 'top: SPLOOP 3\n LDW *A4++,A1\n|| B top\n SPKERNEL 1,2\n'),
    '-o',
    file('a.bin'),
  );
  await lanewise(
    'asm',
    file('again.asm', await lanewise('disasm', file('a.bin'), '--plain')),
    '-o',
    file('b.bin'),
  );
  expect(readFileSync(file('b.bin'))).toEqual(readFileSync(file('a.bin')));
});

test('call shows lanes, and explain the encoding', async () => {
  expect(await lanewise('call', '_cmpyr1', '0,16384', '8192,0')).toBe('0x00001000  i16 [4096, 0]\n');
  expect(await lanewise('explain', 'cmatmpyr1')).toContain('cmatmpyr1 .M xsrc2_pair, src1_quad, dst_pair');
  expect(await lanewise('explain', 'mvkl')).toContain("Move a constant's lower half");
});

test('mistakes and faults have their exit statuses', async () => {
  expect(await lanewise('run', file('bad.asm', ' ADD .M1 A1,A2,A3\n'))).toMatch(
    /bad.asm:1:2: ADD runs on .*\[2\]$/s,
  );
  expect(await lanewise('run', file('wild.asm', ' LDW *A4,A1\n'))).toMatch(
    /wild.asm:1\) 'LDW .D1T1 \*\+A4\[0\],A1'.*\[139\]$/s,
  );
});

test.each([
  ['return _dotr2(1, 2);', "'_dotr2' is not defined; did you mean '_dotp2'?"],
  ['int _my_add2 = 0; return _myadd2;', "'_myadd2'; did you mean '_my_add2'?"],
])('a misspelt name in C gets the nearest intrinsic or name of the program: %s', async (body, hint) => {
  expect(await lanewise('run', file('typo.c', `int main(void) { ${body} }\n`))).toContain(hint);
});
