import { findVectors } from './node/find-vectors.ts';
import { packagePath } from './node/package-path.ts';
import { type Report, runFound, summaryOf } from './node/run-found.ts';
import { type FileResult, type RunOptions, VectorRunner } from './runner.ts';

export type { Report };

/** The folder of the vectors that come with this package. */
export function bundledVectors(): string {
  return packagePath('vectors');
}

/**
 * Runs vector files, and folders of them. A missing or malformed file throws a `LanewiseError`.
 *
 * @example
 * const { ok } = await runVectorFiles([bundledVectors()], { engines: ['jit'], filter: /^usdot/ });
 */
export async function runVectorFiles(
  paths: readonly string[],
  options: RunOptions & { readonly onFile?: (result: FileResult) => void } = {},
): Promise<Report> {
  const runner = new VectorRunner(options);
  const files: FileResult[] = [];
  for (const found of findVectors(paths)) {
    const result = await runFound(runner, found, options);
    files.push(result);
    options.onFile?.(result);
  }
  return summaryOf(files, runner.engines, runner.jitWork);
}
