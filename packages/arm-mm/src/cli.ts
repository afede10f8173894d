import { packageVersion, runTargetCommand } from '@lanewise/toolkit/cli';
import type { Config } from './config.ts';
import { target } from './target.ts';

/** Runs `lanewise-arm-mm`, and gives its exit status. */
export function main(argv: readonly string[]): Promise<number> {
  return runTargetCommand(target, argv, {
    version: packageVersion(import.meta.url),
    pointerRegisters: /^(x\d+|fp)$/,
    describeToGdb: async (machine, config) =>
      (await import('./gdb.ts')).describeToGdb(machine, config as Config),
    compileHint:
      'compile it first, with clang --target=aarch64-linux-gnu or aarch64-linux-gnu-gcc, ' +
      'and -static for a program or -c for functions to --call',
  });
}
