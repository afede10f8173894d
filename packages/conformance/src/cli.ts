import { sep } from 'node:path';
import { type EngineName, integerOption, LanewiseError, printable } from '@lanewise/toolkit';
import { packageVersion, print, printError, runCommandLine } from '@lanewise/toolkit/cli';
import { type Command, Option } from 'commander';
import { type Failure, formatFailure } from './failure.ts';
import { bundledVectors, type Report, runVectorFiles } from './node.ts';
import type { Counts, FileResult } from './runner.ts';

interface Flags {
  readonly vectors?: string[];
  readonly engine?: EngineName;
  readonly filter?: string;
  readonly maxFailures: string;
  readonly json?: boolean;
}

const MAX_FAILURES = integerOption(0, Number.POSITIVE_INFINITY, {
  description: 'show this many failures in full',
  default: 20,
});

/** Runs `lanewise-conformance`, and gives its exit status. */
export function main(argv: readonly string[]): Promise<number> {
  return runCommandLine('lanewise-conformance', argv, (program, finish) => {
    program.description('Runs conformance vectors against the Lanewise targets');
    program.version(packageVersion(import.meta.url));
    defineRun(program).action(async (flags: Flags) => finish(await run(flags)));
  });
}

function defineRun(program: Command): Command {
  return program
    .command('run', { isDefault: true })
    .description('run vector files, or by default the bundled suite')
    .option('--vectors <paths...>', '.jsonl or .jsonl.gz files, or folders of them')
    .addOption(new Option('--engine <name>', 'use one engine (default: both)').choices(['jit', 'reference']))
    .option('--filter <regex>', 'run only the cases whose id matches')
    .option('--max-failures <count>', MAX_FAILURES.description, String(MAX_FAILURES.default))
    .option('--json', 'print one JSON object');
}

async function run({ vectors, engine, filter, maxFailures, json }: Flags): Promise<number> {
  const most = MAX_FAILURES.parse(maxFailures, '--max-failures');
  const failures: Failure[] = [];
  const failingNames = new Set<string>();
  const report = await runVectorFiles(vectors ?? [bundledVectors()], {
    engines: engine && [engine],
    filter: filter === undefined ? undefined : parseFilter(filter),
    onFailure(failure) {
      failingNames.add(failure.id.replace(/\/\d+$/, ''));
      if (failures.length >= most) return;
      failures.push(failure);
      if (!json) print(`${formatFailure(failure)}\n`);
    },
    onFile(result) {
      if (!json && total(result) > 0) print(describeFile(result));
    },
  });
  if (json) print(JSON.stringify({ ...report, failures }));
  else print(summarise(report, [...failingNames]));
  if (total(report) === 0) printError(filter ? 'no case id matches the filter' : 'the files have no cases');
  return report.ok ? 0 : 1;
}

function parseFilter(filter: string): RegExp {
  try {
    return new RegExp(filter);
  } catch (error) {
    throw new LanewiseError(`--filter: ${(error as Error).message}`);
  }
}

function total({ passed, failed, skipped }: Counts): number {
  return passed + failed + skipped;
}

function describeCounts({ passed, failed, skipped }: Counts): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}

function describeFile(result: FileResult): string {
  const name = result.file.replace(bundledVectors() + sep, '');
  if (result.skipped > 0) {
    return printable(`skip  ${name}: ${result.skipped} skipped, since there is no target '${result.target}'`);
  }
  if (result.failed > 0) return printable(`FAIL  ${name}: ${describeCounts(result)}`);
  return printable(`ok    ${name}: ${result.passed} passed`);
}

function summarise(report: Report, failingNames: readonly string[]): string {
  const lines = [''];
  const { translated, byReference } = report.jit;
  const untranslated = Object.values(byReference).reduce((sum, runs) => sum + runs, 0);
  if (translated + untranslated > 0) {
    lines.push(`jit ran ${translated} instructions translated, and ${untranslated} by reference semantics`);
  }
  if (failingNames.length > 0) lines.push(printable(`failing: ${failingNames.join(' ')}`));
  lines.push(`${describeCounts(report)} (${report.engines.join(' and ')})`);
  return lines.join('\n');
}
