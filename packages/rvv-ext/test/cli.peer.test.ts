import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { xdot } from '../examples/xdot.js';
import { main } from '../src/cli.ts';
import { macroInclude } from '../src/index.ts';
import { compile, inPackage, scratchFolder } from './support/tools.ts';

const printed = vi.hoisted(() => ({ 1: '', 2: '' }));

vi.mock('node:fs', async (original) => ({
  ...(await original()),
  writeSync(descriptor, bytes) {
    printed[descriptor] += Buffer.from(bytes);
    return bytes.length;
  },
}));

const folder = scratchFolder();
const XDOT = ['--extension', inPackage('examples/xdot.js')];

async function cli(...argv) {
  Object.assign(printed, { 1: '', 2: '' });
  return { status: await main(argv), out: printed[1], err: printed[2] };
}

test('--extension loads a module, switches it on and adds its flags', async () => {
  const source = inPackage('examples/dot.s');
  expect((await cli('run', source, ...XDOT)).status).toBe(57);
  expect((await cli('run', XDOT.join('='), source, '--dot-lanes', '2')).status).toBe(20);
  expect((await cli('run', ...XDOT, source, '--isa', 'rv32i')).err).toContain("needs the extension 'xdot'");
  expect((await cli('explain', 'dot.acc', ...XDOT)).out).toContain('(needs xdot)');
});

test('macros writes the include', async () => {
  const output = join(folder, 'xdot.inc');
  expect((await cli('macros', ...XDOT, '-o', output)).status).toBe(0);
  expect(readFileSync(output, 'utf8')).toBe(macroInclude({ extensions: [xdot] }));
});

test.each([
  ['missing.mjs', undefined, 'there is no such file'],
  ['empty.mjs', 'export const x = 1;', 'exports nothing that defineExtension made'],
  ['broken.mjs', 'throw new Error("oops");', 'the module cannot be loaded: Error: oops'],
])('the module %s is refused', async (name, text, message) => {
  if (text) writeFileSync(join(folder, name), text);
  const { status, err } = await cli('explain', '--extension', join(folder, name));
  expect([status, err]).toEqual([2, expect.stringContaining(message)]);
});

test.each(['-c', '-S'])(
  "a compiler's %s output picks the XLEN, unless --isa says otherwise",
  async (kind) => {
    const path = compile('gcc', 'functions.c', folder, [
      '-march=rv32imc',
      '-mabi=ilp32',
      '-ffreestanding',
      kind,
    ]);
    const { out } = await cli('run', path, '--call', 'bump', '--json', '-o', '-', '--', '-41');
    expect(out).toMatch(/"0xffffffff"/);
    const { status, err } = await cli('run', path, '--isa', 'rv64gc');
    expect([status, err]).toEqual([2, expect.stringContaining('set isa to rv32imc')]);
  },
);
