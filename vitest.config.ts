import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

const root = fileURLToPath(new URL('.', import.meta.url));

// Tests import other packages from source, so editing one needs no build.
const conditions = ['@lanewise/source', 'node'];

function testsIn(folder: string): string[] {
  return readdirSync(`${root}${folder}`, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return ['node_modules', 'dist'].includes(entry.name) ? [] : testsIn(path);
    return path.endsWith('.test.ts') ? [path] : [];
  });
}

/** A mock needs modules of its own. */
function mocksModules(path: string): boolean {
  return readFileSync(`${root}${path}`, 'utf8').includes('vi.mock(');
}

/** Files share their modules where they can, since loading the instruction tables again is slow. */
function projectsFor(name: string, paths: string[]): TestProjectInlineConfiguration[] {
  return [
    { extends: true, test: { name, include: paths.filter((path) => !mocksModules(path)), isolate: false } },
    { extends: true, test: { name: `${name}-mocked`, include: paths.filter(mocksModules) } },
  ];
}

const tests = ['packages', 'apps', 'test'].flatMap(testsIn);
const needsPeers = (path: string): boolean => path.endsWith('.peer.test.ts');

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    maxWorkers: '100%',
    // Optimising all that is briefly hot in clang, which is WebAssembly, doubles the cost of compiling C.
    execArgv: ['--wasm-tiering-budget=200000000'],
    setupFiles: ['packages/conformance/scripts/gate/watch-test.ts'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
    projects: [
      ...projectsFor(
        'unit',
        tests.filter((path) => !needsPeers(path)),
      ),
      ...projectsFor('peers', tests.filter(needsPeers)),
    ],
  },
});
