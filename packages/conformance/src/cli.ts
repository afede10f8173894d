import { createInterface } from 'node:readline';
import { collect, type Finish, packageVersion, print, runCommandLine } from '@lanewise/toolkit/cli';
import { type Command, Option } from 'commander';
import { check, DEFAULT_MAX_FAILURES, DEFAULT_TIMEOUT_SECONDS } from './cli/check.ts';
import {
  type Flags,
  names,
  parseFilter,
  parseShard,
  parseTimeout,
  targetNames,
  wholeNumber,
} from './cli/flags.ts';
import type { GenerateFlags } from './cli/generate.ts';
import type { Results } from './report/results.ts';

const MOST_JOBS = 64;
const MOST_ROUNDS = 1000;

/** Runs `lanewise-conformance`, and gives its exit status. */
export function main(argv: readonly string[]): Promise<number> {
  return runCommandLine('lanewise-conformance', argv, (program, finish) => {
    program.description(
      'Checks the Lanewise targets, and other implementations, against vectors and each other',
    );
    program.version(packageVersion(import.meta.url));
    defineChecks(program, finish);
    defineTools(program);
  });
}

function defineChecks(program: Command, finish: Finish): void {
  const command = (name: string, description: string, parts: (keyof Results)[]): Command =>
    program
      .command(name, { isDefault: name === 'run' })
      .description(description)
      .option('--target <names>', 'only these targets; . is the one whose folder you are in', targetNames)
      .option('--jobs <count>', 'worker threads, or copies of a device', wholeNumber('--jobs', 1, MOST_JOBS))
      .option('--json', 'print one JSON object')
      .option('--junit <file>', 'write a JUnit report')
      .option('--html <file>', 'write a self-contained HTML report')
      .action(async (flags: Flags) => finish(await check(parts, flags)));
  const engine = (): Option =>
    new Option('--engine <name>', 'use one engine (default: both)')
      .choices(['jit', 'reference'])
      .conflicts('dut');
  const shard = (): Option => new Option('--shard <i/n>', 'do the ith of n shares').argParser(parseShard);
  const vectors = (): Option =>
    new Option('--vectors <paths...>', '.jsonl or .jsonl.gz files, or folders of them');
  const maxFailures = wholeNumber('--max-failures', 0);

  command('run', 'run vector files, or by default the bundled suite', ['vectors'])
    .addOption(vectors())
    .addOption(engine())
    .addOption(shard())
    .option('--instruction <names>', 'only the cases of these mnemonics or intrinsics', names)
    .option('--filter <regex>', 'only the cases whose id matches', parseFilter)
    .option('--max-failures <count>', 'show this many failures in full', maxFailures, DEFAULT_MAX_FAILURES)
    .option('--dut <command>', 'check this program, in place of Lanewise')
    .option(
      '--timeout <seconds>',
      'how long it may take over one case',
      parseTimeout,
      DEFAULT_TIMEOUT_SECONDS,
    );
  command('workloads', 'run the same workloads on every target, and print the table', ['workloads'])
    .addOption(engine())
    .addOption(shard())
    .option('--workload <names>', 'only these workloads', names)
    .option('--seed <text>', 'chooses the inputs', '1')
    .option(
      '--rounds <count>',
      'problems of each size and style',
      wholeNumber('--rounds', 1, MOST_ROUNDS),
      1,
    );
  command('coverage', 'count the instructions that vectors execute', ['coverage'])
    .addOption(vectors())
    .option('--list', 'name the instructions that none does');
  command('all', 'the bundled suite, its coverage and the workloads', ['vectors', 'coverage', 'workloads']);
}

function defineTools(program: Command): void {
  program
    .command('compare [operation]')
    .description('show where the targets disagree about an operation, or list the operations')
    .addOption(new Option('--json', 'print one JSON object').conflicts('markdown'))
    .option('--markdown', 'print the porting guide')
    .action(async (name: string | undefined, flags: { json?: boolean; markdown?: boolean }) => {
      print(await (await import('./cli/compare.ts')).compare(name, flags));
    });
  program
    .command('generate <target> <mnemonics...>')
    .description("write seeded vectors, with Lanewise's own results")
    .option('--count <count>', 'cases for each mnemonic', wholeNumber('--count', 1), 100)
    .option('--seed <text>', 'chooses the operands and the values', '1')
    .option('--config <key=value>', "one of the target's options, such as vl=256", collect)
    .option('--syntax <regex>', 'only the forms whose syntax matches', parseFilter)
    .addOption(
      new Option('--format <name>', 'JSON Lines, or $readmemh files')
        .choices(['jsonl', 'memh'])
        .default('jsonl'),
    )
    .option('-o, --output <path>', 'a file, or for memh a folder (default: standard output)')
    .action(async (target: string, mnemonics: string[], flags: GenerateFlags) => {
      await (await import('./cli/generate.ts')).generate(
        target,
        mnemonics,
        flags,
        packageVersion(import.meta.url),
      );
    });
  program
    .command('qemu')
    .description('be a device for --dut, which runs Arm and RISC-V cases on QEMU')
    .action(async () => {
      const { answer } = await import('./dut/qemu/index.ts');
      for await (const line of createInterface({ input: process.stdin })) print(await answer(line));
    });
}
