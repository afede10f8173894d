import assert from 'node:assert/strict';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Place, scratchFolder, shell, writeFiles } from '../support/shell.ts';
import type { Example } from './first-uses.ts';

/** Node and npm, what npm needs, and what git's own scripts need. */
const TOOLS = ['node', 'npm', 'npx', 'sh', 'git', 'basename', 'sed', 'uname'];

export const NPM_INSTALL = 'npm install --prefer-offline --no-audit --no-fund';

/** A user's empty project, on a machine that has only Node and npm, and nothing of ours in its cache. */
export function emptyProject(manifest: object = {}): Place {
  const [cwd, tools, cache] = [scratchFolder(), scratchFolder(), scratchFolder()];
  writeFiles(cwd, { 'package.json': JSON.stringify({ name: 'consumer', private: true, ...manifest }) });
  for (const tool of TOOLS) symlinkSync(pathOf(tool), join(tools, tool));
  const PATH = [join(cwd, 'node_modules/.bin'), tools].join(delimiter);
  return { cwd, env: { PATH, LANEWISE_CACHE: cache } };
}

function pathOf(tool: string): string {
  const paths = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, tool));
  return paths.find(existsSync) ?? assert.fail(`${tool} is not on the PATH`);
}

export function copyExamples(installed: string, project: Place): void {
  const examples = join(installed, 'examples');
  if (existsSync(examples)) cpSync(examples, project.cwd, { recursive: true });
}

export async function runExample({ line, prints }: Example, project: Place): Promise<void> {
  assert.match(await shell(line, project), prints);
}
