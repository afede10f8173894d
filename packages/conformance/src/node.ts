import { fileURLToPath } from 'node:url';
import type { EngineName } from '@lanewise/toolkit';
import type { JitWork } from './adapter.ts';
import { findVectors } from './node/find-vectors.ts';
import { readLines } from './node/read-lines.ts';
import { runProgram } from './node/run-program.ts';
import { type Counts, type FileResult, type RunOptions, VectorRunner } from './runner.ts';

export interface Report extends Counts {
  readonly format: 1;
  /** Something ran, nothing failed and nothing was skipped. */
  readonly ok: boolean;
  readonly engines: readonly EngineName[];
  readonly jit: JitWork;
  readonly files: readonly FileResult[];
}

/** The folder of the vectors that come with this package. */
export function bundledVectors(): string {
  return fileURLToPath(new URL('../vectors', import.meta.url));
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
  for (const { kind, path } of findVectors(paths)) {
    const result =
      kind === 'vectors' ? await runner.run(path, readLines(path)) : await runProgram(runner, path, options);
    files.push(result);
    options.onFile?.(result);
  }
  const total = (key: keyof Counts): number => files.reduce((sum, file) => sum + file[key], 0);
  const counts = { passed: total('passed'), failed: total('failed'), skipped: total('skipped') };
  const ok = counts.passed > 0 && counts.failed === 0 && counts.skipped === 0;
  return { format: 1, ok, ...counts, engines: runner.engines, jit: runner.jitWork, files };
}
