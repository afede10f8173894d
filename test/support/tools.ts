import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

const OUTPUT_LIMIT = 2 ** 30;

/** A folder that is removed when the test file ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a tool that may fail, but must be installed. */
export function tryTool(command: string, args: string[], input?: string | Uint8Array) {
  const result = spawnSync(command, args, { input, maxBuffer: OUTPUT_LIMIT, timeout: 300_000 });
  if (result.error) throw result.error;
  return result;
}

export const runTool = (command: string, args: string[], input?: string | Uint8Array) =>
  execFileSync(command, args, { input, maxBuffer: OUTPUT_LIMIT });

export const readBytes = (path: string) => new Uint8Array(readFileSync(path));
