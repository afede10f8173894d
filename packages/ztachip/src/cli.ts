import { addCompileFlags, addRunFlags } from '@lanewise/cc/cli';
import { LanewiseError } from '@lanewise/toolkit';
import {
  addNumericsFlags,
  collect,
  type DefineCommand,
  packageVersion,
  runCommandLine,
} from '@lanewise/toolkit/cli';
import type { CheckFlags } from './cli/check.ts';
import type { RunFlags } from './cli/run.ts';

type Command = Parameters<DefineCommand>[0];

const VARIABLES_HELP = `
A VARIABLE is class::member, class::operator.parameter or _VMASK. Indices narrow it, from the pcore
and the thread inwards, and a leading 0: or 1: picks a hart:

  run blur.m --watch 'blur::sum[0][3]' --dump 1:blur::tile=tile.npy`;

function addChoice(command: Command, flag: string, description: string, choices: string[]): Command {
  return command.addOption(command.createOption(flag, description).choices(choices).default(choices[0]));
}

function addPcores(command: Command): Command {
  return addChoice(command, '--pcores <count>', 'how many pcores the chip has', ['8', '4']);
}

/** Runs `lanewise-ztachip`, and gives its exit status. */
export function main(argv: readonly string[]): Promise<number> {
  const args = argv.includes('--') ? argv.slice(argv.indexOf('--') + 1) : [];
  return runCommandLine('lanewise-ztachip', argv, (program, finish) => {
    program
      .description('Runs ztachip tensor and pcore programs with no FPGA')
      .version(packageVersion(import.meta.url));

    const run = program
      .command('run')
      .description('run tensor programs (.m), with their pcore programs and any C or C++')
      .usage('[options] <files...> [-- args...]')
      .argument('<files...>', 'the sources, one of which has main; .p files are found from the includes');
    addChoice(addPcores(addRunFlags(run)), '--engine <name>', 'how operators and transfers run', [
      'jit',
      'reference',
    ])
      .optionsGroup('Report, on standard error:')
      .option('--trace', 'show each transfer and launch with its source line')
      .option('--watch <variable>', 'show a pcore variable after each statement that changes it', collect)
      .option(
        '--dump <variable[=file]>',
        'show a pcore variable at the end, or save it as raw, .npy, .csv or .hex',
        collect,
      )
      .option('--bounds', 'warn of padded reads and dropped writes')
      .option('--stats', 'count transfers and launches')
      .option(
        '--sweep <key=values>',
        'run with each of pcores=4,8 or engine=jit,reference, and compare',
        collect,
      )
      .option('--json', 'report the status, warnings, dumps and statistics as one line of JSON')
      .addHelpText('after', VARIABLES_HELP)
      .action(async (operands: string[], flags: RunFlags) => {
        const files = operands.slice(0, operands.length - args.length);
        if (files.length === 0) throw new LanewiseError("give the program's files before '--'");
        const isGiven = (key: string): boolean => run.getOptionValueSource(key) === 'cli';
        if (flags.sweep) finish(await (await import('./cli/sweep.ts')).sweep(files, args, flags, isGiven));
        else finish(await (await import('./cli/run.ts')).run(files, args, flags));
      });

    addNumericsFlags(run);

    const check = program
      .command('check')
      .description("list what ztachip's own compiler would reject")
      .argument('<files...>', '.m and .p files');
    addPcores(addCompileFlags(check))
      .option('--json', 'print one JSON object')
      .action(async (files: string[], flags: CheckFlags) => {
        finish(await (await import('./cli/check.ts')).check(files, flags));
      });
  });
}
