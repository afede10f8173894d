import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { linkToRepository } from '../release/link-to-repository.ts';
import { relativeLinksIn } from '../support/links.ts';
import { quoted, scratchFolder, shell, writeFiles } from '../support/shell.ts';
import { packagesOf, ROOT } from '../support/workspace.ts';

const CHANGESET = join(ROOT, 'node_modules/@changesets/cli/bin.js');

export function testRelease(): void {
  test('a change to one package bumps no other target', async () => {
    const root = copyOfManifests();
    await bumpedIn(root, {});
    assert.deepEqual(await bumpedIn(root, { lapu128: 'minor' }), { lapu128: 'minor', conformance: 'patch' });
    assert.match(readFileSync(join(root, 'packages/lapu128/CHANGELOG.md'), 'utf8'), /News of lapu128/);
    // To c66x and xuantie it is a peer, which by default would give them a major version.
    assert.deepEqual(await bumpedIn(root, { cc: 'minor' }), {
      cc: 'minor',
      ztachip: 'patch',
      conformance: 'patch',
    });
  });

  test('a release points the links that leave a package at the repository', () => {
    const root = copyOfManifests();
    const folder = join(root, 'packages/lapu128');
    writeFiles(folder, { 'docs/page.md': '[in](../README.md) [out](../../../docs/cli.md#run)' });
    linkToRepository(root, 'https://example.org/owner/lanewise', 'abc123');
    assert.equal(
      readFileSync(join(folder, 'docs/page.md'), 'utf8'),
      '[in](../README.md) [out](https://example.org/owner/lanewise/blob/abc123/docs/cli.md#run)',
    );
    assert.deepEqual(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).repository, {
      type: 'git',
      url: 'git+https://example.org/owner/lanewise.git',
      directory: 'packages/lapu128',
    });
    const links = packagesOf(root).flatMap((it) =>
      relativeLinksIn(readFileSync(join(it.folder, 'README.md'), 'utf8')),
    );
    assert.ok(links.length > 0 && !links.some((link) => link.startsWith('..')));
  });
}

function copyOfManifests(): string {
  const root = scratchFolder();
  const ofPackages = packagesOf().flatMap(({ name }) =>
    ['package.json', 'README.md', 'CHANGELOG.md'].map((file) => join('packages', name, file)),
  );
  for (const path of ['package.json', 'pnpm-workspace.yaml', '.changeset', ...ofPackages]) {
    cpSync(join(ROOT, path), join(root, path), { recursive: true });
  }
  return root;
}

/** Runs `changeset version` on these changes and any that were pending, and says what it bumped. */
async function bumpedIn(root: string, changes: Record<string, string>): Promise<Record<string, string>> {
  for (const [name, bump] of Object.entries(changes)) {
    writeFiles(root, {
      [`.changeset/${name}.md`]: `---\n'@lanewise/${name}': ${bump}\n---\n\nNews of ${name}.\n`,
    });
  }
  const before = packagesOf(root);
  await shell(`node ${quoted(CHANGESET)} version`, { cwd: root });
  const bumps = packagesOf(root).flatMap(({ name, manifest }, index) => {
    const old = before[index].manifest.version.split('.');
    const firstChanged = manifest.version.split('.').findIndex((part, place) => part !== old[place]);
    return firstChanged < 0 ? [] : [[name, ['major', 'minor', 'patch'][firstChanged]]];
  });
  return Object.fromEntries(bumps);
}
