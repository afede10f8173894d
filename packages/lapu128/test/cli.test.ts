import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readData } from '@lanewise/toolkit';
import { afterAll, expect, test, vi } from 'vitest';
import { main } from '../src/cli.ts';

const written = vi.hoisted(() => []);
vi.mock('../../toolkit/src/node/stdio.ts', async (original) => ({
  ...(await original()),
  writeAll: (_descriptor, bytes) => written.push(Buffer.from(bytes).toString()),
}));

const folder = mkdtempSync(join(tmpdir(), 'lanewise-lapu128-'));
afterAll(() => rmSync(folder, { recursive: true }));

const example = (name) => fileURLToPath(new URL(`../examples/${name}`, import.meta.url));

function file(name, contents) {
  if (contents !== undefined) writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

/** Both streams, and then the exit status unless it is 0. */
async function lanewise(...args) {
  written.length = 0;
  const status = await main(args);
  return written.join('') + (status === 0 ? '' : `[${status}]`);
}

const STORE = file('store.asm', 'top: cloadi s1, c(1.5, -2.25)\nsst.xy s1, 1, 1, 0\njrel -3\n');
const IDLE = file('idle.asm', 'jrel 1\n');

test('source, .hex and .bin run alike, and show the registers and banks that changed', async () => {
  for (const image of ['store.hex', 'store.bin']) await lanewise('asm', STORE, '-o', file(image));
  const hex = readFileSync(file('store.hex'), 'utf8');
  expect(hex).toMatch(/^0200000023FFFFDC0000000000C00000\n([0-9A-F]{32}\n){2}$/);
  expect(readFileSync(file('store.bin')).toString('hex', 0, 16)).toBe('0000c00000000000dcffff2300000002');
  for (const program of [STORE, file('store.hex'), file('store.bin'), file('lower.hex', hex.toLowerCase())]) {
    expect(await lanewise('run', program)).toBe(
      's1 = 1.5-2.25i\nbank1 = 1x2, and the rest is 0\n  0+0i  1.5-2.25i\n',
    );
  }
});

test('listings and traces count instructions', async () => {
  expect(await lanewise('disasm', STORE)).toMatch(/^ +2: {2}03\w{30} {2}jrel -3 +# -0x1$/m);
  expect(await lanewise('run', STORE, '--trace')).toMatch(/^0x2 <top\+0x2> +jrel -3$/m);
  expect(await lanewise('explain', 'cloadi')).toMatch(/ 89:45 +44:0\n.*\| im +\| re +\|/);
});

test('--plain gives back words that the tools profile runs but does not assemble', async () => {
  const words = ['01080000 0', '04020000 28', '03000000 4', '04000000 20000002 02'].map((start) =>
    start.replaceAll(' ', '').padEnd(32, '0'),
  );
  const image = `${words.join('\n')}\n`;
  const text = await lanewise('disasm', file('odd.hex', image), '--plain', '--profile', 'tools');
  expect(await lanewise('asm', file('odd.asm', text), '--profile', 'tools')).toBe(image);
});

test('a product goes from CSV files to .npy, and back into a bank', async () => {
  const inputs = ['--load', `bank0=${example('a.csv')}`, '--load', `bank1=${example('b.csv')}`];
  await lanewise('run', example('matmul.asm'), ...inputs, '--dump', `bank2:4x4=${file('c.npy')}`);
  const { type, complex, shape } = readData(readFileSync(file('c.npy')), 'c.npy');
  expect([type, complex, shape]).toEqual(['f64', true, [4, 4]]);
  // Row 1 of NumPy's a @ b.
  expect(
    await lanewise('run', IDLE, '--load', `bank3:2:0=${file('c.npy')}`, '--dump', 'bank3:3:0:1x4'),
  ).toContain('-10.375-1.125i  6.2-1.7i  -3+1.125i  4-0.625i');
});

test.each([
  ['bank0:2x1', 'csv'],
  ['bank0:2x1', 'hex'],
  ['bank0:2x1', 'bin'],
  ['bank0:i64:2x1', 'npy'],
])('%s keeps every bit through .%s', async (place, format) => {
  const saved = `${place}=${file(`bits.${format}`)}`;
  expect(await lanewise('run', IDLE, '--set', 'bank0:2x1=2147483647.9999999998-1i,3', '--dump', saved)).toBe(
    '',
  );
  expect(await lanewise('run', IDLE, '--load', saved, '--dump', 'bank0:i64')).toMatch(
    /2x1.*\n +9223372036854775807-4294967296i\n +12884901888\+0i\n$/,
  );
});

test('saving values that doubles cannot hold gets a warning', async () => {
  const dump = ['--dump', `s1=${file('s1.npy')}`];
  expect(await lanewise('run', IDLE, '--set', 's1=1e9+0.1i', ...dump)).toBe('');
  expect(await lanewise('run', IDLE, '--set', 's1=1000000000.1', ...dump)).toContain(
    'more bits than a double',
  );
});

test('--set takes complex decimals, and hex as bits', async () => {
  const presets = ['s2=2', 's3=0x180000000', 'v1=1,-2i'].flatMap((it) => [
    '--set',
    it,
    '--dump',
    it.slice(0, 2),
  ]);
  expect(await lanewise('run', IDLE, '--vlen', '3', ...presets)).toBe(
    's2 = 2+0i\ns3 = 1.5+0i\nv1 = [1+0i, 0-2i, 0+0i]\n',
  );
});

test.each([
  [[file('tenth.asm', 'cloadi s1, c(0.1, 0)')], /tenth.asm:1:14: .* between 0.0999.*\[2\]$/s],
  [[file('tenth.asm'), '--round'], /^s1 = 0.1000000238\+0i\n$/],
  [[file('far.asm', 'vld v1, 2, 1, 16, 0')], /bank2, rows 0 to 7, column 16.*\[139\]$/s],
  [[file('vsadd.hex', '01180003'.padEnd(32, '0'))], /is one in the tools profile\n\[132\]$/],
  [[file('cut.bin', Buffer.alloc(20))], /20 bytes, which is not a whole number.*\[2\]$/s],
  [[file('narrow.hex', '01020304\n')], /its words have 32 bits.*\[2\]$/s],
  [[IDLE, '--dump', 'bank0:17x1'], /do not fit in bank0.*\[2\]$/s],
  [[IDLE, '--set', '0:i32=1'], /there is no register or bank '0'.*\[2\]$/s],
])('run, case %#', async (args, expected) => {
  expect(await lanewise('run', ...args)).toMatch(expected);
});
