import { INDEPENDENT_BASES } from '../../src/cases.ts';
import { coverageOf, type TargetCoverage } from '../../src/coverage/coverage.ts';
import { findVectors } from '../../src/node/find-vectors.ts';
import { packagePath } from '../../src/node/package-path.ts';
import { DECLARED_TESTS, TEST_BASES } from './declared-tests.ts';
import type { Records, Source } from './records.ts';

export interface Verdict {
  readonly coverage: TargetCoverage;
  /** The sources that count for nothing, each with the reason. */
  readonly unrecorded: readonly string[];
  readonly ok: boolean;
}

/** Everything that may count for a target. A record of anything else is never read. */
export function sourcesOf(target: string): Source[] {
  const runsVectors = packagePath('test', 'bundled.test.ts');
  return [
    ...findVectors([packagePath('vectors', target)]).map(({ path }): Source => [runsVectors, path]),
    ...DECLARED_TESTS.filter((test) => test.target === target).map(({ path }): Source => [path]),
  ];
}

export async function judge(target: string, sources: readonly Source[], records: Records): Promise<Verdict> {
  const found = sources.map((source) => records.read(source));
  const unrecorded = found.filter((it) => typeof it === 'string');
  const executions = found.filter((it) => typeof it !== 'string');
  const coverage = await coverageOf(target, executions, [...INDEPENDENT_BASES, ...TEST_BASES]);
  return { coverage, unrecorded, ok: unrecorded.length === 0 && coverage.untested.length === 0 };
}
