// The commands that check something: `run`, `workloads`, `coverage` and `all`.

import { checkOutput, print, printError, writeOutputs } from '@lanewise/toolkit/cli';
import { coverageOf, type Executions } from '../coverage/coverage.ts';
import { formatFailure } from '../failure.ts';
import { runSuite, type Suite } from '../jobs/suite.ts';
import { caseCount } from '../node/run-found.ts';
import { bundledVectors } from '../node.ts';
import { toHtml } from '../report/html.ts';
import { toJUnit } from '../report/junit.ts';
import { isOk, type Results, toJson } from '../report/results.ts';
import { describeFile, summariseCoverage, summariseVectors, summariseWorkloads } from '../report/text.ts';
import { refuse, TARGETS } from '../targets/index.ts';
import type { Flags } from './flags.ts';
import { ProgressBar } from './progress.ts';

export const DEFAULT_MAX_FAILURES = 20;
export const DEFAULT_TIMEOUT_SECONDS = 10;

/** Gives the exit status. */
export async function check(parts: readonly (keyof Results)[], flags: Flags): Promise<number> {
  const { json, junit, html } = flags;
  for (const path of [junit, html]) if (path !== undefined) checkOutput(path, flags.vectors ?? []);
  const say = json ? (): void => {} : print;
  const results: { -readonly [Part in keyof Results]: Results[Part] } = {};

  if (parts.includes('vectors') || parts.includes('coverage')) {
    results.vectors = await checkVectors(parts, flags, say);
    if (parts.includes('vectors') || !results.vectors.report.ok) say(summariseVectors(results.vectors));
    if (caseCount(results.vectors.report) === 0) printError('no case was selected');
  }
  if (parts.includes('coverage')) {
    const outcomes = results.vectors?.outcomes ?? [];
    const targets = TARGETS.filter((name) => flags.target?.includes(name) ?? true);
    const executionsOn = (target: string): Executions[] =>
      outcomes
        .filter(({ result }) => result.target === target)
        .map(({ result, executed }) => ({ basis: result.basis, executed }));
    results.coverage = await Promise.all(targets.map((target) => coverageOf(target, executionsOn(target))));
    say(`\n${summariseCoverage(results.coverage, flags.list ?? false)}\n`);
  }
  if (parts.includes('workloads')) {
    results.workloads = await checkWorkloads(flags);
    say(summariseWorkloads(results.workloads));
  }

  writeOutputs([
    ...(junit === undefined ? [] : [{ path: junit, contents: toJUnit(results) }]),
    ...(html === undefined ? [] : [{ path: html, contents: toHtml(results) }]),
  ]);
  if (json) print(toJson(results));
  const ranNothing = !results.vectors && results.workloads?.length === 0;
  if (ranNothing) printError('no cell was selected');
  return isOk(results) && !ranNothing ? 0 : 1;
}

function checkVectors(
  parts: readonly (keyof Results)[],
  flags: Flags,
  say: (line: string) => void,
): Promise<Suite> {
  const { dut, filter, jobs, shard, timeout = DEFAULT_TIMEOUT_SECONDS } = flags;
  const listsFiles = parts.includes('vectors');
  // Coverage watches the reference semantics, so it has no use for the other engine.
  const engine = listsFiles ? flags.engine : 'reference';
  const targets = flags.target ?? (listsFiles ? undefined : TARGETS);
  const bar = new ProgressBar('vectors');
  const suite = runSuite(flags.vectors ?? [bundledVectors()], {
    selection: {
      engines: engine && [engine],
      filter,
      targets,
      instructions: flags.instruction,
    },
    device: dut === undefined ? undefined : { command: dut, timeoutSeconds: timeout },
    maxFailures: flags.maxFailures ?? DEFAULT_MAX_FAILURES,
    watches: parts.includes('coverage'),
    jobs,
    shard,
    onProgress: bar.update,
    onFile({ result, failures }) {
      bar.clear();
      for (const failure of failures) say(`${formatFailure(failure)}\n`);
      if (listsFiles && caseCount(result) > 0) say(describeFile(result));
    },
  });
  return bar.during(suite);
}

async function checkWorkloads(flags: Flags): Promise<NonNullable<Results['workloads']>> {
  const { runWorkloads, WORKLOAD_NAMES } = await import('../workloads/table.ts');
  const { target: targets, engine, seed, rounds, jobs, shard } = flags;
  const workloads = flags.workload?.map(
    (name) => WORKLOAD_NAMES.find((known) => known === name) ?? refuse('workload', name, WORKLOAD_NAMES),
  );
  const bar = new ProgressBar('workloads');
  const engines = engine && [engine];
  return bar.during(
    runWorkloads({ targets, workloads, engines, seed, rounds, jobs, shard, onProgress: bar.update }),
  );
}
