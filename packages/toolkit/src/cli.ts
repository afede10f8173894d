export { type Finish, packageVersion, runCommandLine } from './cli/command-line.ts';
export type { Intrinsic, IntrinsicType } from './cli/commands/call.ts';
export { print, printError } from './cli/output.ts';
export {
  type CommandContext,
  type DefineCommand,
  runTargetCommand,
  type TargetCommandOptions,
} from './cli/target-command.ts';
