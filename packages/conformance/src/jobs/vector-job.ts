import type { JitWork } from '../adapter.ts';
import { nameOf } from '../cases.ts';
import { Watch } from '../coverage/watch.ts';
import type { Device } from '../dut/protocol.ts';
import type { Failure } from '../failure.ts';
import type { Found } from '../node/find-vectors.ts';
import { runFound } from '../node/run-found.ts';
import {
  type CaseResult,
  type Counts,
  type FileResult,
  type RunOptions,
  type Shard,
  VectorRunner,
} from '../runner.ts';

export type Selection = Pick<RunOptions, 'engines' | 'filter' | 'targets' | 'instructions'>;

/** One file, or one shard of it. */
export interface VectorJob {
  readonly kind: 'vectors';
  readonly found: Found;
  readonly shard: Shard;
  readonly selection: Selection;
  readonly maxFailures: number;
  /** Whether to note which instructions the cases execute. */
  readonly watches: boolean;
}

export interface VectorOutcome {
  readonly result: FileResult;
  readonly failures: readonly Failure[];
  /** By the name that ids start with. */
  readonly tallies: Map<string, Counts>;
  readonly jit: JitWork;
  /** By cases that passed, and that expect no trap. */
  readonly executed: ReadonlySet<string>;
}

/** Ids need not share names, and memory must not grow with the file. */
const MOST_TALLIES = 2000;

export function tallyFor(tallies: Map<string, Counts>, name: string): Counts {
  const key = tallies.has(name) || tallies.size < MOST_TALLIES ? name : '(others)';
  if (!tallies.has(key)) tallies.set(key, { passed: 0, failed: 0, skipped: 0 });
  return tallies.get(key) as Counts;
}

export async function runVectorJob(
  { found, shard, selection, maxFailures, watches }: VectorJob,
  onRead: (bytes: number) => void,
  device?: Device,
): Promise<VectorOutcome> {
  const failures: Failure[] = [];
  const tallies = new Map<string, Counts>();
  const watch = watches ? new Watch() : undefined;
  const onCase = ({ id, outcome, expectsTrap }: CaseResult): void => {
    tallyFor(tallies, nameOf(id))[outcome]++;
    watch?.endCase(outcome === 'passed' && !expectsTrap);
  };
  const onFailure = (failure: Failure): void => {
    if (failures.length < maxFailures) failures.push(failure);
  };
  const options = { ...selection, device, onCase, onFailure };
  const runner = new VectorRunner(options);
  try {
    const result = await runFound(runner, found, options, shard, onRead);
    return { result, failures, tallies, jit: runner.jitWork, executed: watch?.stop() ?? new Set() };
  } finally {
    watch?.stop();
  }
}
