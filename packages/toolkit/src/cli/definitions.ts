// What each command takes. What it does is in commands/. Those load eagerly: a lazy import splits
// the build into many small files, which cost as much to load as the unused code does.

import { type Command, Option as Flag } from 'commander';
import { ELEMENT_TYPES } from '../data/elements.ts';
import { LanewiseError } from '../errors.ts';
import { explainInstruction, listInstructions } from '../explain.ts';
import { isCRun } from './c-request.ts';
import { asm } from './commands/asm.ts';
import { call } from './commands/call.ts';
import { disasm } from './commands/disasm.ts';
import { run } from './commands/run.ts';
import { addOptionFlags, collect } from './flags.ts';
import { withIntrinsicHints } from './intrinsic-hints.ts';
import { MACHINE_FLAGS } from './machine-flags.ts';
import { printLines } from './output.ts';
import { addNumericsFlags } from './run/numerics.ts';
import type { Preset } from './run/presets.ts';
import type { CommandContext } from './target-command.ts';

const PLACES_HELP = `
WHERE is PLACE[:TYPE[:COUNT]]. PLACE is a register, symbol[+offset] or address, TYPE is one of
${ELEMENT_TYPES.join(' ')}, and COUNT is a number or a shape such as 8x8.
A pointer register with a COUNT or a file stands for a buffer in memory:

  run gemm.s --call gemm --load x0:i8=a.csv --load x1=b.npy --set x2:i32:8x8=0 --dump x2=c.npy`;

const RETURN_TYPES = ['void', 'i32', 'u32', 'i64', 'u64', 'f32', 'f64'];

function addSourceFlags(command: Command): Command {
  return command
    .optionsGroup('Input:')
    .option('-I, --include <folder>', 'look for included files here too', collect)
    .option('-D, --define <name[=value]>', 'define a macro, or a symbol in a .s file', collect)
    .option('--origin <address>', 'where the code goes')
    .option('--encoding <name>', 'the encoding of text files, if the guess is wrong');
}

function addProgramFlags(command: Command): Command {
  const formats = ['asm', 'elf', 'hex', 'raw'];
  return addSourceFlags(command)
    .addOption(
      new Flag('--input-format <format>', 'what the files are, if their names mislead').choices(formats),
    )
    .option('--word-bits <bits>', 'the width of a word in a hex file');
}

export function defineRun(command: Command, context: CommandContext): void {
  // One list, since the order of --set and --load matters.
  const presets: Preset[] = [];
  const traceFormats = ['text', 'jsonl', ...Object.keys(context.traceFormats ?? {})];
  const preset = (flag: Preset['flag']) => (text: string) => presets.push({ flag, text });
  command
    .description(
      `run ${context.runC ? 'C, ' : ''}assembly, ELF executables, objects or archives, or a hex or raw image`,
    )
    .usage('[options] <files...> [-- args...]')
    .argument('<files...>', 'the program, or - for standard input')
    .option('--call <symbol>', 'call one function; args are then integers, symbols, f32:X or f64:X')
    .addOption(new Flag('--returns <type>', 'show what the called function returns').choices(RETURN_TYPES))
    .option(
      '--set <where=value>',
      'set a register or memory to an integer, a symbol or lanes',
      preset('--set'),
    )
    .option('--load <where=file>', 'load raw, .npy, .csv or .hex data', preset('--load'))
    .option('--dump <where[=file]>', 'show or save a register or memory afterwards', collect)
    .option('--dir <folder>', 'let the guest read and write in this folder', collect)
    .option('--env <name[=value]>', 'give the guest an environment variable', collect)
    .optionsGroup('Report, on standard error:')
    .option('--trace', 'show each instruction, with the lanes and memory it changed')
    .addOption(new Flag('--trace-format <format>', 'trace in this format').choices(traceFormats))
    .option('--trace-file <file>', 'trace to this file, or - for standard output')
    .option('--lanes <types>', 'show vectors as a TYPE or qM.N, or some in their own: i8,v3=q4.12')
    .option('--max-lanes <count>', 'how many lanes a line of the trace writes out (default: 32)')
    .option('--stats', 'show the instruction count, speed, mix and hot lines')
    .option(
      '--sweep <key=values>',
      "run with each of an option's values, such as 1,2,3, and compare",
      collect,
    )
    .option('--json', 'report the outcome, registers, dumps and statistics as one line of JSON')
    .option('-o, --output <file>', 'write the report to a file instead, or - for standard output')
    .option('-q, --quiet', 'do not show changed registers when the guest prints nothing');
  addNumericsFlags(command);
  if (context.describeToGdb) command.option('--gdb <port>', 'wait for gdb on this local port; 0 picks one');
  addProgramFlags(command)
    .addOption(new Flag('--decimal-mark <mark>', 'the decimal mark in CSV files').choices(['.', ',']))
    .addHelpText('after', context.placesHelp ?? PLACES_HELP)
    .action(async (operands: string[], flags) => {
      const files = operands.slice(0, operands.length - context.trailing.length);
      if (files.length === 0) throw new LanewiseError("give the program's file before '--'");
      const runC = context.runC && isCRun(command, files) ? withIntrinsicHints(context) : undefined;
      if (flags.sweep) {
        const { sweepRun } = await import('./sweep/sweep-run.ts');
        return context.finish(await sweepRun(command, context, files, { ...flags, presets }, runC));
      }
      if (runC) return context.finish(await runC({ files, args: context.trailing, flags }, context));
      context.finish(await run(context, files, { ...flags, presets }));
    });
  addOptionFlags(command.optionsGroup('Machine:'), MACHINE_FLAGS);
}

export function defineAsm(command: Command, context: CommandContext): void {
  command
    .description('assemble to a raw or $readmemh image')
    .argument('<files...>', 'the sources, or - for standard input')
    .option('-o, --output <file>', 'where to write the image (default: standard output)')
    .addOption(
      new Flag('--format <format>', "by default, what the output's name implies").choices(['bin', 'hex']),
    );
  addSourceFlags(command).action((files: string[], flags) => asm(context, files, flags));
}

export function defineDisasm(command: Command, context: CommandContext): void {
  command
    .description('disassemble anything that run takes')
    .argument('[files...]', 'the program, or - for standard input')
    .option('--hex <bytes...>', 'disassemble these bytes in address order, or 0x-prefixed words')
    .option('--symbol <name>', 'show only this function')
    .option('--plain', 'print only text that assembles to the same code');
  addProgramFlags(command).action((files: string[], flags) => disasm(context, files, flags));
}

export function defineExplain(command: Command, context: CommandContext): void {
  command
    .description("show an instruction's syntax, encoding and meaning, or list them all")
    .argument('[name]', 'a mnemonic')
    .action((name?: string) => {
      const { table } = context.target.configure(context.config()).instructionSet;
      printLines(name === undefined ? listInstructions(table) : explainInstruction(table, name));
    });
}

export function defineCall(command: Command, context: CommandContext): void {
  command
    .description('evaluate one intrinsic')
    .argument('<name>', 'the intrinsic')
    .argument('[args...]', 'integers, or lanes such as 1,-2,3,4 with the lowest first')
    // An argument such as -1,2 is not a flag.
    .allowUnknownOption()
    .action(async (name: string, args: string[]) => {
      call((await context.intrinsics?.()) ?? {}, name, args);
    });
}
