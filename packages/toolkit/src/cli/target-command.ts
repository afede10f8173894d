import type { Command } from 'commander';
import type { Machine } from '../machine/machine.ts';
import type { Target } from '../target.ts';
import type { CRunRequest } from './c-request.ts';
import { type Finish, runCommandLine } from './command-line.ts';
import type { Intrinsic } from './commands/call.ts';
import { defineAsm, defineCall, defineDisasm, defineExplain, defineRun } from './definitions.ts';
import { addOptionFlags, valuesOfFlags } from './flags.ts';
import type { GdbTarget } from './gdb/target.ts';
import type { TraceFormat } from './run/trace-output.ts';

/** What a target's command line needs besides the target. */
export interface TargetCommandOptions {
  readonly version: string;
  /** The registers that can hold an address, by lower-case name. `--load` gives these a buffer. */
  readonly pointerRegisters?: RegExp;
  /** Replaces the help on what `--set`, `--load` and `--dump` can name. */
  readonly placesHelp?: string;
  /** Says how to compile C for this target. It ends the message that refuses a C file. */
  readonly compileHint?: string;
  /** Takes over `run` when its files are C or C++, and gives the exit status. */
  readonly runC?: (request: CRunRequest, context: CommandContext) => Promise<number>;
  /** Loads each format that `--trace-format` has besides `text` and `jsonl`. */
  readonly traceFormats?: Readonly<Record<string, () => Promise<TraceFormat>>>;
  /** Describes a loaded machine to gdb. Without it, there is no `--gdb`. */
  readonly describeToGdb?: (machine: Machine, config: unknown) => Promise<GdbTarget>;
  /** Loads the intrinsics. Without it, there is no `call` command. */
  readonly intrinsics?: () => Promise<Readonly<Record<string, Intrinsic>>>;
  /** Values for the target's options that a command's operands imply. Flags override them. */
  readonly impliedOptions?: (operands: readonly string[], flags: object) => object;
  /** Commands to add, or to put in place of the usual ones. `undefined` removes one. */
  readonly commands?: Readonly<Record<string, DefineCommand | undefined>>;
}

export interface CommandContext extends TargetCommandOptions {
  readonly target: Target;
  /** The arguments after `--`. They also end the command's operands. */
  readonly trailing: readonly string[];
  readonly finish: Finish;
  /** The target's options, from the command's flags and any `more`. Call it once they are parsed. */
  config(more?: object): unknown;
}

/** Gives a command its description, arguments and action. The target's options are added after it. */
export type DefineCommand = (command: Command, context: CommandContext) => void;

/**
 * Runs `lanewise-<target>`, and gives its exit status.
 *
 * @example
 * export const main = (argv) => runTargetCommand(target, argv, { version: packageVersion(import.meta.url) });
 */
export function runTargetCommand<Config>(
  target: Target<Config>,
  argv: readonly string[],
  options: TargetCommandOptions,
): Promise<number> {
  const commands: TargetCommandOptions['commands'] = {
    run: defineRun,
    asm: defineAsm,
    disasm: defineDisasm,
    explain: defineExplain,
    call: options.intrinsics && defineCall,
    ...options.commands,
  };
  const trailing = argv.includes('--') ? argv.slice(argv.indexOf('--') + 1) : [];
  return runCommandLine(`lanewise-${target.name}`, argv, (program, finish) => {
    program.description(target.description).version(options.version);
    for (const [name, define] of Object.entries(commands)) {
      if (!define) continue;
      const command = program.command(name);
      const config = (more?: object): Config => {
        const flags = { ...command.opts(), ...more };
        const implied = options.impliedOptions?.(
          command.args.slice(0, command.args.length - trailing.length),
          flags,
        );
        return valuesOfFlags(target.options, { ...implied, ...flags });
      };
      define(command, { ...options, target, trailing, finish, config });
      addOptionFlags(command.optionsGroup('Target:'), target.options);
    }
  });
}
