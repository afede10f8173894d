// npm runs this when it installs the repository from git. It knows nothing of the pnpm workspace, so the
// packages are built into a node_modules of their own, where the root's `bin` entries point.

import { execFile } from 'node:child_process';
import { cpSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type Package, packagesOf, ROOT } from './support/workspace.ts';

const OUTPUT = join(ROOT, 'dist');
const TSUP = join(ROOT, 'node_modules/tsup/dist/cli-default.js');
const STAMP = join(OUTPUT, '.built');

/** npm prepares a git dependency twice: once after installing its tools, and again to pack it. */
function isFresh(): boolean {
  const builtAt = statSync(STAMP, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = packagesOf().flatMap(({ folder }) => {
    const inSource = readdirSync(join(folder, 'src'), { recursive: true, encoding: 'utf8' });
    return [join(folder, 'package.json'), ...inSource.map((path) => join(folder, 'src', path))];
  });
  return sources.every((path) => statSync(path).mtimeMs < builtAt);
}

async function stage({ folder, manifest }: Package): Promise<void> {
  const destination = join(OUTPUT, 'node_modules', manifest.name);
  const copied = manifest.files.filter((path) => !/^(!|src$|dist$)/.test(path));
  for (const path of ['package.json', ...copied]) {
    cpSync(join(folder, path), join(destination, path), { recursive: true });
  }
  const flags = ['--no-dts', '--out-dir', join(destination, 'dist')];
  await promisify(execFile)(process.execPath, [TSUP, ...flags], { cwd: folder });
}

// pnpm runs it too, when it sets up a checkout, which has no use for the result.
const isUnderPnpm = /pnpm[^/\\]*$/.test(process.env.npm_execpath ?? '');

if (!isUnderPnpm && !isFresh()) {
  rmSync(OUTPUT, { recursive: true, force: true });
  await Promise.all(packagesOf().map(stage));
  writeFileSync(STAMP, '');
}
