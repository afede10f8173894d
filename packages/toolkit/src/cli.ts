export type { CRunFlags, CRunRequest } from './cli/c-request.ts';
export { type Finish, packageVersion, runCommandLine } from './cli/command-line.ts';
export type { Intrinsic, IntrinsicType } from './cli/commands/call.ts';
export { checkOutput, writeOutputs } from './cli/files.ts';
export { collect, environmentOf, parseSize, splitAssignment } from './cli/flags.ts';
export type { GdbFeature, GdbRegister, GdbTarget, GdbType } from './cli/gdb/target.ts';
export { print, printError } from './cli/output.ts';
export { addNumericsFlags, wantsNumerics, watchForFlags } from './cli/run/numerics.ts';
export type { TraceFormat } from './cli/run/trace-output.ts';
export {
  type CommandContext,
  type DefineCommand,
  runTargetCommand,
  type TargetCommandOptions,
} from './cli/target-command.ts';
export { importOptional } from './optional-peer.ts';

/** Loads what a target with a `run` command of its own needs for `--sweep`. */
export function loadSweep(): Promise<typeof import('./cli/sweep/sweep-command.ts')> {
  return import('./cli/sweep/sweep-command.ts');
}
