import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const TIMEOUT_MILLISECONDS = 600_000;

export interface Place {
  readonly cwd: string;
  /** Added to this process's own. */
  readonly env?: NodeJS.ProcessEnv;
}

export interface Outcome {
  readonly status: number | null;
  /** Standard output and standard error, in the order that a terminal would show them. */
  readonly output: string;
}

/** `npm run` describes this project to its children, which must behave as in a user's own shell. */
function plainEnvironment(): NodeJS.ProcessEnv {
  const isFromNpmRun = /^npm_(package_|lifecycle_|config_(local_prefix|loglevel)$)|^INIT_CWD$|^NODE_PATH$/;
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !isFromNpmRun.test(name)));
}

export function tryShell(script: string, { cwd, env }: Place): Promise<Outcome> {
  const child = spawn('/bin/bash', ['-e', '-o', 'pipefail', '-c', `exec 2>&1\n${script}`], {
    cwd,
    env: { ...plainEnvironment(), NO_COLOR: '1', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: TIMEOUT_MILLISECONDS,
  });
  const chunks: Buffer[] = [];
  child.stdout.on('data', (chunk) => chunks.push(chunk));
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status) => resolve({ status, output: Buffer.concat(chunks).toString() }));
  });
}

/** Gives the script's output, and throws if it fails. */
export async function shell(script: string, place: Place): Promise<string> {
  const { status, output } = await tryShell(script, place);
  if (status !== 0) throw new Error(`${script}\nexited with ${status}:\n${output}`);
  return output;
}

export function quoted(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

let scratchRoot: string | undefined;

/** A new folder, which is removed when this process ends. */
export function scratchFolder(): string {
  if (!scratchRoot) {
    const root = realpathSync(mkdtempSync(join(tmpdir(), 'lanewise-')));
    process.on('exit', () => rmSync(root, { recursive: true, force: true }));
    scratchRoot = root;
  }
  return mkdtempSync(join(scratchRoot, 'scratch-'));
}

export function writeFiles(folder: string, files: Readonly<Record<string, string>>): void {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}
