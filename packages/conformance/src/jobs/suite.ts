import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { JitWork } from '../adapter.ts';
import type { Failure } from '../failure.ts';
import { findVectors } from '../node/find-vectors.ts';
import { type Report, sumCounts, summaryOf } from '../node/run-found.ts';
import { type Counts, ENGINES, type Shard, WHOLE } from '../runner.ts';
import { type PoolOptions, runJobs } from './pool.ts';
import { type Selection, tallyFor, type VectorJob, type VectorOutcome } from './vector-job.ts';

export interface SuiteOptions extends Pick<PoolOptions, 'device'> {
  readonly selection: Selection;
  readonly maxFailures: number;
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly watches?: boolean;
  readonly onProgress?: (fraction: number, place: string) => void;
  /** Hears of each file in order, with those of its failures that are within `maxFailures`. */
  readonly onFile?: (outcome: VectorOutcome) => void;
}

export interface Suite {
  readonly report: Report & { readonly failures: readonly Failure[] };
  readonly outcomes: readonly VectorOutcome[];
}

/** Less than this is done before a thread has started. */
const BYTES_WORTH_A_THREAD = 2 ** 18;
/** Compiling a program takes about as long as a vector file of this size. */
const PROGRAM_BYTES = 2 ** 16;
/** Each thread loads the targets afresh, so more seldom help. */
const MOST_DEFAULT_THREADS = 8;

export function usualThreads(): number {
  return Math.min(availableParallelism(), MOST_DEFAULT_THREADS);
}

export async function runSuite(paths: readonly string[], options: SuiteOptions): Promise<Suite> {
  const { selection, maxFailures, device, shard = WHOLE, watches = false } = options;
  const files = findVectors(paths).map((found) => {
    const stats = statSync(found.path);
    return { found, bytes: stats.isDirectory() ? PROGRAM_BYTES : stats.size, canSplit: stats.isFile() };
  });
  const allBytes = files.reduce((sum, { bytes }) => sum + bytes, 0);
  const size = options.jobs ?? (device || allBytes < BYTES_WORTH_A_THREAD ? 1 : usualThreads());

  const plan = files.flatMap(({ found, bytes, canSplit }, number) => {
    // A file that is more than one thread's share is dealt out by case. A pipe can be read only once.
    const parts = canSplit ? Math.max(1, Math.round((size * bytes) / (allBytes || 1))) : 1;
    // Files start in different shards, or the first would get every file that has one case.
    const first = (shard.index + number) % shard.count;
    return Array.from({ length: parts }, (_, part) => {
      const ofFile = { index: first + part * shard.count, count: parts * shard.count };
      const job: VectorJob = { kind: 'vectors', found, shard: ofFile, selection, maxFailures, watches };
      return { job, bytes, parts, done: 0 };
    });
  });
  const onProgress = (index: number, bytes: number): void => {
    plan[index].done = Math.min(bytes, plan[index].bytes) / plan[index].parts;
    const fraction = plan.reduce((sum, { done }) => sum + done, 0) / (allBytes || 1);
    options.onProgress?.(fraction, plan[index].job.found.path);
  };

  const outcomes: VectorOutcome[] = [];
  const failures: Failure[] = [];
  const pending: VectorOutcome[] = [];
  const jobs = plan.map(({ job }) => job);
  await runJobs(jobs, { size, device, onProgress }, (part, index) => {
    if (pending.push(part as VectorOutcome) < plan[index].parts) return;
    const outcome = merge(pending.splice(0), maxFailures - failures.length);
    if (selection.targets && !selection.targets.includes(outcome.result.target)) return;
    outcomes.push(outcome);
    for (const failure of outcome.failures) failures.push(failure);
    options.onFile?.(outcome);
  });
  const engines = device ? [] : (selection.engines ?? ENGINES);
  const results = outcomes.map(({ result }) => result);
  return { report: { ...summaryOf(results, engines, sumJitWork(outcomes)), failures }, outcomes };
}

function merge(parts: readonly VectorOutcome[], mostFailures: number): VectorOutcome {
  const results = parts.map(({ result }) => result);
  const skipReason = results.find((result) => result.skipReason)?.skipReason;
  const failures = parts.flatMap((part) => part.failures).sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const tallies = new Map<string, Counts>();
  for (const [name, counts] of parts.flatMap((part) => [...part.tallies])) {
    const tally = tallyFor(tallies, name);
    Object.assign(tally, sumCounts([tally, counts]));
  }
  return {
    result: { ...results[0], ...sumCounts(results), skipReason },
    failures: failures.slice(0, mostFailures),
    tallies,
    jit: sumJitWork(parts),
    executed: new Set(parts.flatMap((part) => [...part.executed])),
  };
}

function sumJitWork(parts: readonly VectorOutcome[]): JitWork {
  const sum: JitWork = { translated: 0, byReference: {} };
  for (const { jit } of parts) {
    sum.translated += jit.translated;
    for (const [mnemonic, runs] of Object.entries(jit.byReference)) {
      sum.byReference[mnemonic] = (sum.byReference[mnemonic] ?? 0) + runs;
    }
  }
  return sum;
}
