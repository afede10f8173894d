import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, vi } from 'vitest';
import { main } from '../src/cli.ts';

const printed = vi.hoisted(() => ({ out: '', err: '' }));

vi.mock('../../toolkit/src/cli/output.ts', async (original) => ({
  ...(await original()),
  print(line) {
    printed.out += `${line}\n`;
  },
  printError(line) {
    printed.err += `${line}\n`;
  },
}));

export const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
afterAll(() => rmSync(folder, { recursive: true }));

export async function cli(...argv) {
  Object.assign(printed, { out: '', err: '' });
  return { status: await main(argv), ...printed };
}

export async function json(...argv) {
  const { status, out } = await cli(...argv, '--json');
  return { status, ...JSON.parse(out) };
}

export function writeLines(name, objects) {
  const path = join(folder, name);
  writeFileSync(path, objects.map((it) => JSON.stringify(it)).join('\n'));
  return path;
}

export const vectorFile = (name, cases, header = {}) =>
  writeLines(name, [{ format: 1, target: 'arm-mm', ...header }, ...cases]);

/** A case that passes unless it expects something other than 3. */
export const addCase = (id, sum = '0x3') => ({
  id,
  asm: 'add x0, x1, x2',
  before: { regs: { x1: '0x1', x2: '0x2' } },
  after: { regs: { x0: sum } },
});
