import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { test } from 'node:test';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { relativeLinksIn } from '../support/links.ts';
import { quoted, scratchFolder, shell } from '../support/shell.ts';
import { type Package, packagesOf, ROOT } from '../support/workspace.ts';

export interface Tarball extends Package {
  readonly path: string;
}

const REQUIRED_FILES = ['package.json', 'README.md', 'CHANGELOG.md', 'LICENSE'];
const JUNK = /\.(test\.ts|tgz|log|tsbuildinfo|o)$|(^|\/)(\.|(tests?|fixtures|node_modules)\/|ts(config|up))/;

/** pnpm packs them, as it does for a release: it fills in `workspace:` ranges and adds the licence. */
export async function packAll(): Promise<Tarball[]> {
  const folder = scratchFolder();
  const pack = `--filter './packages/*' pack --pack-destination ${quoted(folder)}`;
  await shell(`npm run --silent pnpm -- ${pack}`, { cwd: ROOT });
  return packagesOf().map((it) => ({
    ...it,
    path: join(folder, `lanewise-${it.name}-${it.manifest.version}.tgz`),
  }));
}

export function testTarballs(tarballs: readonly Tarball[]): void {
  for (const tarball of tarballs) {
    test(`${tarball.name} holds what it should`, () => checkContents(tarball));
    test(`${tarball.name} passes publint and attw`, () => lint(tarball));
  }
}

async function checkContents({ path, folder, manifest }: Tarball): Promise<void> {
  const listing = await shell(`tar -tzf ${quoted(path)}`, { cwd: ROOT });
  const files = listing.split('\n').map((line) => line.replace(/^package\//, ''));
  const lacks = (file: string): boolean => !files.some((it) => `${it}/`.startsWith(posix.join(file, '/')));
  const linked = files
    .filter((file) => file.endsWith('.md'))
    .flatMap((page) =>
      relativeLinksIn(readFileSync(join(folder, page), 'utf8')).map((link) => posix.join(page, '..', link)),
    );
  // A release turns the links that leave the package into addresses in the repository.
  const linkedWithin = linked.filter((file) => !file.startsWith('..'));
  const missing = [...REQUIRED_FILES, ...linkedWithin].filter(lacks);
  const junk = files.filter((file) => JUNK.test(file));
  assert.deepEqual({ missing, junk }, { missing: [], junk: [] });
  assert.ok(manifest.description && manifest.license && manifest.keywords?.length, 'metadata is missing');

  // Our packages use each other's unstable entry points, so each needs the versions it was built with.
  const ours = Object.entries(manifest.dependencies ?? {}).filter(([name]) => name.startsWith('@lanewise/'));
  for (const [name, range] of ours) assert.equal(range, 'workspace:*', `the range of ${name}`);
}

async function lint({ path }: Tarball): Promise<void> {
  const bytes = new Uint8Array(readFileSync(path));
  const { messages, pkg } = await publint({ pack: { tarball: bytes.buffer }, level: 'warning' });
  const complaints = messages.map((message) => formatMessage(message, pkg));
  assert.deepEqual(complaints, []);

  const analysis = await checkPackage(createPackageFromTarballData(bytes));
  assert.ok(analysis.types, 'it has no types');
  assert.deepEqual(analysis.problems, []);
}
