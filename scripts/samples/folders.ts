import { cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Place, scratchFolder } from '../support/shell.ts';
import { packagesOf, ROOT } from '../support/workspace.ts';
import type { Page } from './pages.ts';

/** A project in which every built package is installed. */
export function linkedProject(): string {
  const project = scratchFolder();
  for (const folder of ['.bin', '@lanewise'])
    mkdirSync(join(project, 'node_modules', folder), { recursive: true });
  for (const { folder, manifest } of packagesOf()) {
    symlinkSync(folder, join(project, 'node_modules', manifest.name));
    for (const [name, path] of Object.entries(manifest.bin ?? {})) {
      symlinkSync(join(folder, path), join(project, 'node_modules/.bin', name));
    }
  }
  return project;
}

/** Where a page's samples run. It has the package's examples, and the files that the page takes for granted. */
export function folderFor({ path, home }: Page, project: string): Place {
  const name = path.replace(/^packages\/|\.md$/g, '').replace('/docs/', '/');
  const cwd = join(project, name.replaceAll('/', '-'));
  const examples = join(ROOT, 'packages', home, 'examples');
  const copies = [
    [examples, join(cwd, 'examples')],
    [examples, cwd],
    [join(ROOT, 'test/samples', name), cwd],
  ];
  mkdirSync(cwd);
  for (const [from, to] of copies) if (existsSync(from)) cpSync(from, to, { recursive: true });
  const PATH = [join(project, 'node_modules/.bin'), process.env.PATH].join(delimiter);
  return { cwd, env: { PATH, LANEWISE_ROOT: ROOT } };
}
