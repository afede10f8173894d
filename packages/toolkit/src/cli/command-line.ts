import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { LanewiseError } from '../errors.ts';
import { hostFeatures } from '../jit/host-features.ts';
import { EXIT, exitStatusOf } from './exit-status.ts';
import { ClosedPipe, printError, writeError, writeOut } from './output.ts';
import { tuneV8ForTranslation } from './v8-flags.ts';

/** Sets the exit status, which is otherwise 0. */
export type Finish = (status: number) => void;

/**
 * Runs the commands that `define` adds, and gives the exit status. It never throws: an error
 * becomes a message on standard error, with no stack trace.
 */
export async function runCommandLine(
  name: string,
  argv: readonly string[],
  define: (program: Command, finish: Finish) => void,
): Promise<number> {
  let status = 0;
  hostFeatures.prepare = tuneV8ForTranslation;
  try {
    const program = new Command(name).exitOverride().configureOutput({ writeOut, writeErr: writeError });
    define(program, (given) => {
      status = given;
    });
    await program.parseAsync(argv, { from: 'user' });
    return status;
  } catch (error) {
    return reportError(name, error);
  }
}

function reportError(name: string, error: unknown): number {
  if (error instanceof ClosedPipe) return EXIT.closedPipe;
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.badInput;
  try {
    printError(error instanceof LanewiseError ? error.message : `internal error in ${name}: ${error}`);
  } catch {
    // With standard error gone, the status is all that can be said.
  }
  return exitStatusOf(error);
}

/** The version of the package that a module is in, given the `import.meta.url` of an entry point. */
export function packageVersion(moduleUrl: string): string {
  return JSON.parse(readFileSync(new URL('../package.json', moduleUrl), 'utf8')).version;
}
