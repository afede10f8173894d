import assert from 'node:assert/strict';
import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { type Place, quoted, shell, tryShell, writeFiles } from '../support/shell.ts';
import { entryPointsOf, ROOT } from '../support/workspace.ts';
import { FIRST_USES } from './first-uses.ts';
import { copyExamples, emptyProject, NPM_INSTALL, runExample } from './project.ts';
import type { Tarball } from './tarballs.ts';

const MOST_BYTES_WITHOUT_COMPILER = 10_000_000;
const DISK_BLOCK_BYTES = 4096;
const TSC = join(ROOT, 'node_modules/typescript/bin/tsc');

/** Installs each package that has a command into a project of its own, and uses it there. */
export function testEachAlone(tarballs: readonly Tarball[]): void {
  const projects = new Map<Tarball, Place>();
  for (const tarball of tarballs.filter(({ manifest }) => manifest.bin)) {
    test(`${tarball.name} installs alone, and its command runs`, async (context) => {
      const project = await install(tarball, tarballs);
      projects.set(tarball, project);
      const bytes = bytesOnDisk(join(project.cwd, 'node_modules'));
      context.diagnostic(`${(bytes / 1e6).toFixed(1)} MB on disk`);
      if (tarball.isTarget && !tarball.manifest.dependencies?.['@lanewise/cc']) {
        assert.ok(bytes < MOST_BYTES_WITHOUT_COMPILER, `it takes ${bytes} bytes`);
      }
      await useCommand(tarball, project);
    });
  }
  test('each library works from ESM and CommonJS, with its types', async () => {
    const sources = [...projects].flatMap(([tarball, project]) => writeConsumers(tarball, project));
    const tsc = `node ${quoted(TSC)} --strict --module node16 --target es2022`;
    // One program for them all, since most of the compiler's time goes on starting.
    await shell(`${tsc} --skipDefaultLibCheck ${sources.map(quoted).join(' ')}`, emptyProject());
    for (const [{ name }, project] of projects) {
      for (const script of ['consumer.mjs', 'consumer.cjs']) {
        assert.equal(await shell(`node ${script}`, project), `${FIRST_USES[name].library.prints}\n`);
      }
    }
  });
}

/** Overrides say where our packages come from, but only real dependencies are installed. */
async function install(wanted: Tarball, tarballs: readonly Tarball[]): Promise<Place> {
  const others = tarballs.filter((it) => it !== wanted);
  const overrides = Object.fromEntries(others.map(({ manifest, path }) => [manifest.name, `file:${path}`]));
  const project = emptyProject({ overrides });
  await shell(`${NPM_INSTALL} --package-lock ${quoted(wanted.path)}`, project);

  const lock = JSON.parse(readFileSync(join(project.cwd, 'package-lock.json'), 'utf8'));
  const installed = tarballs.filter(({ manifest }) => `node_modules/${manifest.name}` in lock.packages);
  for (const { manifest } of installed) {
    assert.match(lock.packages[`node_modules/${manifest.name}`].resolved, /^file:/);
  }
  const targets = installed.filter(({ isTarget }) => isTarget).map(({ name }) => name);
  if (wanted.isTarget) assert.deepEqual(targets, [wanted.name]);
  return project;
}

function bytesOnDisk(folder: string): number {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((path) => Math.ceil(lstatSync(join(folder, path)).size / DISK_BLOCK_BYTES) * DISK_BLOCK_BYTES)
    .reduce((sum, bytes) => sum + bytes, 0);
}

async function useCommand({ name, manifest }: Tarball, project: Place): Promise<void> {
  const { command, commandWithC } = FIRST_USES[name] ?? assert.fail(`add ${name} to first-uses.ts`);
  copyExamples(join(project.cwd, 'node_modules', manifest.name), project);
  assert.equal(await shell(`lanewise-${name} --version`, project), `${manifest.version}\n`);
  await runExample(command, project);
  if (!commandWithC) return;
  const { status, output } = await tryShell(commandWithC.line, project);
  assert.match(output, /^[^\n]*install it with: npm install @lanewise\/cc\n$/);
  assert.equal(status, 2);
}

/** The same program as each kind of module. It also loads every other entry point. */
function writeConsumers(tarball: Tarball, { cwd }: Place): string[] {
  const needsCompiler = (specifier: string): boolean => specifier.endsWith('/c');
  const others = entryPointsOf(tarball).filter(({ specifier }) => !needsCompiler(specifier));
  const text = [
    `import * as lanewise from '${tarball.manifest.name}';`,
    ...others.map(({ specifier }) => `import '${specifier}';`),
    FIRST_USES[tarball.name].library.code,
  ].join('\n');
  const files = { 'consumer.mts': text, 'consumer.cts': text };
  writeFiles(cwd, files);
  return Object.keys(files).map((file) => join(cwd, file));
}
