import type { EngineName } from '@lanewise/toolkit';
import type { JitWork } from '../adapter.ts';
import { type Counts, type FileResult, type RunOptions, type VectorRunner, WHOLE } from '../runner.ts';
import type { Found } from './find-vectors.ts';
import { readLines } from './read-lines.ts';
import { runProgram } from './run-program.ts';

export interface Report extends Counts {
  readonly format: 1;
  /** Something ran, nothing failed and nothing was skipped. */
  readonly ok: boolean;
  /** Empty when a device ran the cases. */
  readonly engines: readonly EngineName[];
  readonly jit: JitWork;
  readonly files: readonly FileResult[];
}

export function runFound(
  runner: VectorRunner,
  { kind, path }: Found,
  options: RunOptions,
  shard = WHOLE,
  onRead?: (bytes: number) => void,
): Promise<FileResult> {
  if (kind === 'program') return runProgram(runner, path, options, shard.index === 0);
  return runner.run(path, readLines(path, onRead), shard);
}

export function sumCounts(parts: readonly Counts[]): Counts {
  const total = (key: keyof Counts): number => parts.reduce((sum, part) => sum + part[key], 0);
  return { passed: total('passed'), failed: total('failed'), skipped: total('skipped') };
}

export function caseCount({ passed, failed, skipped }: Counts): number {
  return passed + failed + skipped;
}

export function summaryOf(
  files: readonly FileResult[],
  engines: readonly EngineName[],
  jit: JitWork,
): Report {
  const counts = sumCounts(files);
  const ok = counts.passed > 0 && counts.failed === 0 && counts.skipped === 0;
  return { format: 1, ok, ...counts, engines, jit, files };
}
