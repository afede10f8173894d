import { relative, sep } from 'node:path';
import type { TargetCoverage } from '../coverage/coverage.ts';
import type { Failure } from '../failure.ts';
import type { Suite } from '../jobs/suite.ts';
import { packagePath } from '../node/package-path.ts';
import type { Cell } from '../workloads/run.ts';

/** All that one command found. */
export interface Results {
  readonly vectors?: Suite;
  readonly workloads?: readonly Cell[];
  readonly coverage?: readonly TargetCoverage[];
}

export function cellFailures(cells: readonly Cell[] = []): Failure[] {
  return cells.flatMap(({ failure }) => failure ?? []);
}

export function isOk({ vectors, workloads }: Results): boolean {
  return (vectors?.report.ok ?? true) && cellFailures(workloads).length === 0;
}

export function toJson(results: Results): string {
  const { vectors, workloads, coverage } = results;
  return JSON.stringify({ format: 1, ...vectors?.report, ok: isOk(results), workloads, coverage });
}

/** A bundled file goes by its name within the suite. */
export function shortName(file: string): string {
  const bundled = packagePath('vectors');
  return file.startsWith(bundled + sep) ? relative(bundled, file) : file;
}
