import { runJobs } from '../jobs/pool.ts';
import { usualThreads } from '../jobs/suite.ts';
import { ENGINES, type Shard, WHOLE } from '../runner.ts';
import { factsOf, TARGETS } from '../targets/index.ts';
import { WORKLOADS, type WorkloadName } from './definitions.ts';
import type { Cell, CellJob } from './run.ts';

export const WORKLOAD_NAMES = Object.keys(WORKLOADS) as WorkloadName[];

export interface TableOptions extends Partial<Pick<CellJob, 'seed' | 'rounds' | 'engines'>> {
  readonly targets?: readonly string[];
  readonly workloads?: readonly WorkloadName[];
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly onProgress?: (fraction: number, place: string) => void;
}

/** Every cell of the table of targets by workloads, row by row. */
export async function runWorkloads(options: TableOptions = {}): Promise<Cell[]> {
  const { targets = TARGETS, workloads = WORKLOAD_NAMES, shard = WHOLE } = options;
  const { seed = '1', rounds = 1, engines = ENGINES } = options;
  const all: CellJob[] = [];
  for (const target of TARGETS.filter((name) => targets.includes(name))) {
    for (const { name: backend } of (await factsOf(target)).backends) {
      for (const workload of workloads)
        all.push({ kind: 'cell', target, backend, workload, seed, rounds, engines });
    }
  }
  const jobs = all.filter((_, index) => index % shard.count === shard.index);
  const cells: Cell[] = [];
  const onProgress = (index: number): void => {
    const { workload, target, backend } = jobs[index];
    options.onProgress?.(cells.length / jobs.length, `${workload} on ${target} (${backend})`);
  };
  await runJobs(jobs, { size: options.jobs ?? usualThreads(), onProgress }, (cell) => {
    cells.push(cell as Cell);
  });
  return cells;
}
