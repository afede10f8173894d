import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';

const PACKAGES = fileURLToPath(new URL('../packages', import.meta.url));

/** A package may import only from a lower layer. Every package that is not named here is a target. */
const LAYERS = { numerics: 0, toolkit: 1, cc: 2, conformance: 4 };
const TARGET_LAYER = 3;
const layerOf = (name: string) => LAYERS[name] ?? TARGET_LAYER;

/** What a file imports at run time or for types, apart from what its comments show. */
function importsOf(file: string, { lazy = true } = {}) {
  const code = readFileSync(file, 'utf8').replace(/^\s*(\/\/|\/?\*).*$/gm, '');
  const statements = [...code.matchAll(/^(?:import|export)\b((?:[^;'=]*? from)?) '([^']+)';/gm)];
  return [
    ...statements.map(([, clause, specifier]) => ({ specifier, isType: /^ type\b/.test(clause) })),
    ...(lazy
      ? [...code.matchAll(/\bimport\('([^']+)'\)/g)].map(([, specifier]) => ({ specifier, isType: false }))
      : []),
  ];
}

/** The modules outside its package that an entry point loads as soon as it is imported. */
function externalsReachedFrom(entry: string) {
  const files = new Set([entry]);
  const externals = new Set<string>();
  for (const file of files) {
    for (const { specifier } of importsOf(file, { lazy: false }).filter(({ isType }) => !isType)) {
      if (specifier.startsWith('.')) files.add(resolve(dirname(file), specifier));
      else externals.add(specifier);
    }
  }
  return [...externals];
}

describe.each(readdirSync(PACKAGES))('%s', (name) => {
  const folder = join(PACKAGES, name);
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const sources = readdirSync(join(folder, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts') && !/\.test\.ts$|fixtures/.test(file))
    .map((file) => join(folder, 'src', file));

  test('depends only on lower layers', () => {
    const ours = declared.filter((it) => it.startsWith('@lanewise/')).map((it) => it.split('/')[1]);
    expect(ours.filter((other) => layerOf(other) >= layerOf(name))).toEqual([]);
  });

  test('imports only its own source and what it declares', () => {
    const strays = sources.flatMap((file) =>
      importsOf(file)
        .filter(({ specifier }) => {
          if (specifier.startsWith('.')) return !resolve(dirname(file), specifier).startsWith(folder);
          return (
            !specifier.startsWith('node:') && !declared.some((it) => `${specifier}/`.startsWith(`${it}/`))
          );
        })
        .map(({ specifier }) => `${relative(PACKAGES, file)} imports ${specifier}`),
    );
    expect(sources.length).toBeGreaterThan(0);
    expect(strays).toEqual([]);
  });

  test('keeps Node-only code behind ./node and ./cli', () => {
    const isNodeOnly = (specifier: string) => /^node:|^commander$|\/(node|cli|launch)$/.test(specifier);
    const entries = Object.entries(manifest.exports).filter(
      ([path, it]) => !isNodeOnly(path) && it['@lanewise/source'],
    );
    const filesOf = (path: string) => {
      const [start, end] = join(folder, path).split('*');
      return end === undefined
        ? start
        : sources.filter((file) => file.startsWith(start) && file.endsWith(end));
    };
    const reached = entries
      .flatMap(([, it]) => filesOf(it['@lanewise/source']))
      .flatMap(externalsReachedFrom);
    expect(reached.filter(isNodeOnly)).toEqual([]);
  });
});

describe('the playground', () => {
  const folder = join(PACKAGES, '../apps/playground');
  const { dependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const imports = readdirSync(join(folder, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => importsOf(join(folder, 'src', file)).map((it) => ({ file, ...it })));

  test('imports only its own source, examples and the browser entry points of what it declares', () => {
    const strays = imports.filter(({ file, specifier }) => {
      if (!specifier.startsWith('.')) {
        const isDeclared = Object.keys(dependencies).some((it) => `${specifier}/`.startsWith(`${it}/`));
        return !isDeclared || /\/(node|cli|launch|internal)$/.test(specifier);
      }
      const path = resolve(folder, 'src', dirname(file), specifier);
      return !path.startsWith(folder) && !/\/examples\/.*\?raw$/.test(specifier);
    });
    expect(imports.length).toBeGreaterThan(0);
    expect(strays).toEqual([]);
  });

  test('leaves the targets and the compiler to its worker', () => {
    const onPage = imports.filter(({ file }) => !file.startsWith('worker'));
    expect(onPage.filter(({ specifier }) => /^@lanewise\/(?!toolkit)|^@yowasp/.test(specifier))).toEqual([]);
  });
});

test('numerics has no dependencies', () => {
  expect(
    JSON.parse(readFileSync(join(PACKAGES, 'numerics/package.json'), 'utf8')).dependencies,
  ).toBeUndefined();
});
