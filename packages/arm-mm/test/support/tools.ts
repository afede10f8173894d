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

/** What llvm-mc makes of each line: bare hex, or undefined where it reports an error. */
export function llvmAssemble(lines: string[]) {
  // The udf after each line keeps a movprfx from constraining the next one.
  const source = lines.map((line, index) => `case${index}: ${line}\nudf #0`).join('\n');
  const { stdout } = tryTool('llvm-mc-22', ['-triple=aarch64', '-mattr=+all', '-show-encoding'], source);
  const codes = new Array<string | undefined>(lines.length).fill(undefined);
  for (const [, index, text, bytes] of stdout
    .toString()
    .matchAll(/case(\d+):\n([^\n]*)encoding: \[(.*)\]/g)) {
    if (!text.includes('udf') || lines[index].startsWith('udf')) codes[index] = bytes.replace(/0x|,/g, '');
  }
  return codes;
}

/** What llvm-mc makes of each 4-byte word, or undefined where it is invalid or unpredictable. */
export function llvmDisassemble(words: Uint8Array[], features = '+all') {
  const input = words.map((word) => [...word].map((byte) => `0x${byte.toString(16)}`).join(' ')).join('\n');
  const { stdout, stderr } = tryTool(
    'llvm-mc-22',
    ['-triple=aarch64', `-mattr=${features}`, '--disassemble'],
    input,
  );
  const warnings = new Map(
    [...stderr.toString().matchAll(/<stdin>:(\d+):\d+: warning: (\w+)/g)].map((it) => [it[1] - 1, it[2]]),
  );
  const texts = stdout
    .toString()
    .split('\n')
    .map((line) =>
      line
        .replace(/\/\/.*/, '')
        .replace(/\s+/g, ' ')
        .trim(),
    );
  const printed = texts.filter((text) => text !== '' && text !== '.text').values();
  return words.map((_, index) => {
    const text = warnings.get(index) === 'invalid' ? undefined : printed.next().value;
    return warnings.has(index) ? undefined : text;
  });
}

export const readBytes = (path: string) => new Uint8Array(readFileSync(path));
