import { nameOf } from '../cases.ts';
import { formatFailure } from '../failure.ts';
import type { VectorOutcome } from '../jobs/vector-job.ts';
import type { Cell } from '../workloads/run.ts';
import { type Markup, markup } from './markup.ts';
import { type Results, shortName } from './results.ts';
import { describeCounts } from './text.ts';

interface Test {
  readonly name: string;
  readonly failure?: { readonly message: string; readonly details: string };
  readonly skipped?: string;
}

/** A test for each instruction of each file, and not for each case, keeps the report small. */
export function toJUnit({ vectors, workloads }: Results): string {
  const suites = [
    ...(vectors?.outcomes ?? []).map((outcome) =>
      suite(shortName(outcome.result.file), vectorTests(outcome)),
    ),
    workloads && suite('workloads', workloads.map(cellTest)),
  ];
  return markup`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="lanewise-conformance">\n${suites}</testsuites>\n`
    .text;
}

function vectorTests({ tallies, failures, result }: VectorOutcome): Test[] {
  return [...tallies].map(([name, counts]) => {
    const details = failures
      .filter(({ id }) => nameOf(id) === name)
      .map(formatFailure)
      .join('\n\n');
    if (counts.failed > 0) return { name, failure: { message: describeCounts(counts), details } };
    return {
      name,
      skipped: counts.skipped > 0 ? `${describeCounts(counts)}: ${result.skipReason}` : undefined,
    };
  });
}

function cellTest({ backend, workload, status, reason, failure }: Cell): Test {
  const name = `${backend}/${workload}`;
  if (failure) return { name, failure: { message: failure.message, details: formatFailure(failure) } };
  if (status === 'no-kernel') return { name, skipped: 'no kernel yet' };
  return { name, skipped: status === 'not-applicable' ? reason : undefined };
}

function suite(title: string, tests: readonly Test[]): Markup {
  const count = (key: keyof Test): number => tests.filter((test) => test[key] !== undefined).length;
  const cases = tests.map(({ name, failure, skipped }) => {
    const body = failure
      ? markup`<failure message="${failure.message}">${failure.details}</failure>`
      : skipped !== undefined && markup`<skipped message="${skipped}"/>`;
    return markup`    <testcase classname="${title}" name="${name}">${body}</testcase>\n`;
  });
  const totals = markup`tests="${tests.length}" failures="${count('failure')}" skipped="${count('skipped')}"`;
  return markup`  <testsuite name="${title}" ${totals}>\n${cases}  </testsuite>\n`;
}
