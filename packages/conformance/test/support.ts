import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import * as output from '../../toolkit/src/cli/output.ts';
import { main } from '../src/cli.ts';

/** It exists only during a test that has used it, since test files share this module. */
export const folder = join(tmpdir(), `lanewise-${randomUUID()}`);

function makeFolder() {
  mkdirSync(folder, { recursive: true });
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
}

export async function cli(...argv) {
  makeFolder();
  const spies = ['print', 'printError'].map((name) => vi.spyOn(output, name).mockImplementation(() => {}));
  const status = await main(argv);
  const [out, err] = spies.map(({ mock }) => mock.calls.map(([line]) => `${line}\n`).join(''));
  for (const spy of spies) spy.mockRestore();
  return { status, out, err };
}

export async function json(...argv) {
  const { status, out } = await cli(...argv, '--json');
  return { status, ...JSON.parse(out) };
}

export function writeLines(name, objects) {
  makeFolder();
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
