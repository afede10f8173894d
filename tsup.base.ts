import type { Options } from 'tsup';

type Plugin = NonNullable<Options['plugins']>[number];

const OWN_LAZY_IMPORT = /\bimport\(("(?:\.\.?\/|@lanewise\/|node:)[^"]*")\)/g;

/** From CommonJS, `import()` would load a second, ESM copy of our packages, with classes of its own. */
const requireOwnModules: Plugin = {
  name: 'require-own-modules',
  renderChunk(code) {
    if (this.format !== 'cjs') return undefined;
    return { code: code.replace(OWN_LAZY_IMPORT, 'Promise.resolve().then(() => require($1))') };
  },
};

/** The build that every package shares: ESM, CJS and types for each entry point. */
export function packageBuild(entry: string[]): Options {
  return {
    entry,
    format: ['esm', 'cjs'],
    target: 'es2022',
    // `npm run typecheck` checks the source, once for all packages. Doing so here doubles the build's time.
    dts: { compilerOptions: { noCheck: true } },
    // Entry points share their classes, so `instanceof` holds across them in both formats.
    splitting: true,
    // This has Rollup write the CommonJS. Otherwise Sucrase does, and turns each `?.` into slow closures.
    treeshake: true,
    plugins: [requireOwnModules],
    clean: true,
    removeNodeProtocol: false,
  };
}
