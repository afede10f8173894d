import type { Target } from '@lanewise/toolkit';
import type { Config } from './config.ts';
import { target as riscvTarget } from './target.ts';

export * from '@lanewise/toolkit';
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

/** Its name and options, for tools that work with any target. */
export const target: Target<Config> = riscvTarget;
