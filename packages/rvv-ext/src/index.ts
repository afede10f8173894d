import type { Target } from '@lanewise/toolkit';
import type { Config } from './config.ts';
import { target as riscvTarget } from './target.ts';

export type {
  GuestBuffer,
  Machine,
  MachineOptions,
  NumericsEvent,
  NumericsFinding,
  NumericsOptions,
  NumericsReport,
  Program,
  RunResult,
  Snapshot,
} from '@lanewise/toolkit';
export { LanewiseError, NumericsError, SourceError, StepLimitError, sweep, Trap } from '@lanewise/toolkit';
export { logCommits } from './commit-log/commit-log.ts';
export type { Abi, Config } from './config.ts';
export {
  assemble,
  createMachine,
  decode,
  disassemble,
  type HartOptions,
  isaOf,
  link,
  macroInclude,
} from './library.ts';

/** The description that toolkit builds the library and the command line from. */
export const target: Target<Config> = riscvTarget;
