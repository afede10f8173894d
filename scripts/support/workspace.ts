import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const NOT_TARGETS = ['numerics', 'toolkit', 'cc', 'conformance'];

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly description: string;
  readonly keywords?: readonly string[];
  readonly license: string;
  readonly files: readonly string[];
  readonly bin?: Readonly<Record<string, string>>;
  readonly exports: Readonly<Record<string, string | Conditions>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
}

interface Conditions {
  readonly '@lanewise/source': string;
  readonly import?: { readonly types: string };
  readonly require?: { readonly types: string };
}

export interface Package {
  /** The folder's name, such as `arm-mm`. */
  readonly name: string;
  readonly folder: string;
  readonly manifest: Manifest;
  readonly isTarget: boolean;
}

export interface EntryPoint {
  /** As it is imported, such as `@lanewise/c66x/intrinsics`. */
  readonly specifier: string;
  readonly source: string;
}

function readManifest(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

/** The packages that are published. */
export function packagesOf(root = ROOT): Package[] {
  return readdirSync(join(root, 'packages'))
    .sort()
    .map((name) => {
      const folder = join(root, 'packages', name);
      return { name, folder, manifest: readManifest(folder), isTarget: !NOT_TARGETS.includes(name) };
    });
}

/** With each `*` filled in from the folders that match it. */
export function entryPointsOf({ folder, manifest }: Package): EntryPoint[] {
  return Object.entries(manifest.exports).flatMap(([path, conditions]) => {
    if (typeof conditions === 'string') return [];
    const specifier = manifest.name + path.slice(1);
    const source = join(folder, conditions['@lanewise/source']);
    const matches = source.includes('*') ? readdirSync(source.split('*')[0]).sort() : [''];
    return matches
      .map((match) => ({ specifier: specifier.replace('*', match), source: source.replace('*', match) }))
      .filter((entry) => existsSync(entry.source));
  });
}
