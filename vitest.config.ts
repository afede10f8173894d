import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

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

/** Optimising all that is briefly hot in clang, which is WebAssembly, doubles the cost of compiling C. */
const V8_FLAGS = ['--wasm-tiering-budget=200000000'];

/** While one worker runs the vectors, another takes all the files that load clang, and so loads it once. */
const SLOWEST = [
  /\/bundled\.test/,
  /\/(cc|ztachip)\/test\/|\/(c|c-and-cli|every-intrinsic|saved-files)\.(peer\.)?test/,
  /engines\.test|semantics\.peer/,
];

/** A fresh checkout has no timings, and a slow file that starts last leaves the other cores idle. */
class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      [...SLOWEST, /./].findIndex((pattern) => pattern.test(moduleId));
    const byProject = (a: TestSpecification, b: TestSpecification): number =>
      a.project.name.localeCompare(b.project.name);
    return (await super.sort(files)).sort((a, b) => byProject(a, b) || rank(a) - rank(b));
  }
}

const tests = ['packages', 'apps', 'test'].flatMap(testsIn);
const needsPeers = (path: string): boolean => path.endsWith('.peer.test.ts');

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    maxWorkers: '100%',
    execArgv: V8_FLAGS,
    sequence: { sequencer: SlowestFirst },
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
