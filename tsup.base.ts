import type { Options } from 'tsup';

/** The build that every package shares: ESM, CJS and types for each entry point. */
export function packageBuild(entry: string[]): Options {
  return {
    entry,
    format: ['esm', 'cjs'],
    target: 'es2022',
    dts: true,
    // Entry points share their classes, so `instanceof` holds across them in both formats.
    splitting: true,
    shims: true,
    clean: true,
    removeNodeProtocol: false,
  };
}
