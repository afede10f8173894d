import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { RELATIVE_LINK } from '../support/links.ts';
import { packagesOf } from '../support/workspace.ts';

/**
 * The manifests name no repository, so that any fork can publish. This fills one in, as provenance
 * requires, and makes the links that leave a package absolute, so that they work once it is installed.
 */
export function linkToRepository(root: string, url: string, commit: string): void {
  for (const { name, folder, manifest } of packagesOf(root)) {
    const directory = `packages/${name}`;
    const addresses = {
      repository: { type: 'git', url: `git+${url}.git`, directory },
      homepage: `${url}/tree/${commit}/${directory}#readme`,
      bugs: `${url}/issues`,
    };
    writeFileSync(
      join(folder, 'package.json'),
      `${JSON.stringify({ ...manifest, ...addresses }, null, 2)}\n`,
    );

    for (const page of pagesOf(folder)) {
      const text = readFileSync(join(folder, page), 'utf8').replace(RELATIVE_LINK, (link) => {
        const path = posix.join(directory, page, '..', link);
        return `${path}/`.startsWith(`${directory}/`) ? link : `${url}/blob/${commit}/${path}`;
      });
      writeFileSync(join(folder, page), text);
    }
  }
}

function pagesOf(folder: string): string[] {
  const docs = existsSync(join(folder, 'docs')) ? readdirSync(join(folder, 'docs')) : [];
  return ['README.md', ...docs.filter((file) => file.endsWith('.md')).map((file) => `docs/${file}`)];
}
