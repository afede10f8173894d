import { extname } from 'node:path';
import type { Command } from 'commander';
import { LanewiseError } from '../errors.ts';
import type { Host } from '../linux/host.ts';
import { type NumericsFlags, wantsNumerics } from './run/numerics.ts';

export const C_EXTENSIONS = /^\.(c|cc|cpp|cxx|c\+\+|h|hh|hpp|hxx)$/i;

/** The flags of `run` that mean something for C, as they were typed. */
export interface CRunFlags extends NumericsFlags {
  readonly include?: readonly string[];
  readonly define?: readonly string[];
  readonly encoding?: string;
  readonly dir?: readonly string[];
  readonly env?: readonly string[];
  readonly maxSteps?: string;
  readonly memory?: string;
  readonly trace?: boolean;
  readonly stats?: boolean;
  readonly quiet?: boolean;
  /** Applies to the numerics report. */
  readonly json?: boolean;
}

/** A `run` command whose files are C or C++. */
export interface CRunRequest {
  readonly files: readonly string[];
  /** The arguments after `--`. */
  readonly args: readonly string[];
  readonly flags: CRunFlags;
  /** Gives the host that the guest must have, in place of its usual one. */
  readonly wrapHost?: (host: Host) => Host;
  /** Takes the message about a fault, the step limit or Ctrl-C, which is otherwise printed. */
  readonly onFault?: (message: string) => void;
}

/** These are about registers and instructions, which compiled C does not have. */
const MACHINE_CODE_FLAGS = [
  '--call',
  '--set',
  '--load',
  '--dump',
  '--lanes',
  '--returns',
  '--max-lanes',
  '--trace-format',
  '--trace-file',
  '--gdb',
  '--origin',
  '--word-bits',
  '--decimal-mark',
];

/** For C, only a sweep and a numerics watch have a report. */
function unusedReportFlags(flags: NumericsFlags & { readonly sweep?: unknown }): string[] {
  if (flags.sweep) return [];
  return wantsNumerics(flags) ? ['--output'] : ['--json', '--output'];
}

/** Whether `run` was given C. If so, it refuses the flags that would have no effect. */
export function isCRun(command: Command, files: readonly string[]): boolean {
  const flags = command.opts();
  if (flags.inputFormat || !files.some((file) => C_EXTENSIONS.test(extname(file)))) return false;
  const refused = [...MACHINE_CODE_FLAGS, ...unusedReportFlags(flags)];
  const unfit = command.options.find(
    (flag) => refused.includes(flag.long ?? '') && flags[flag.attributeName()] !== undefined,
  );
  if (unfit) throw new LanewiseError(`${unfit.long} is for assembly and machine code, not for C`);
  return true;
}
