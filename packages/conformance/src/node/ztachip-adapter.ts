// A ztachip case is a whole program, so this adapter has no machine to set up and needs Node.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type EngineName, LanewiseError } from '@lanewise/toolkit';
import { interruptibly } from '@lanewise/toolkit/node';
import { compileAppFiles } from '@lanewise/ztachip/node';
import { breathe } from './breathe.ts';

/** Compiles the sources in a folder, and gives a function that runs them and returns their output. */
export async function compileProgram(folder: string): Promise<(engine: EngineName) => string> {
  const sources = readdirSync(folder).filter((name) => /^[^.].*\.(m|c|cc|cpp|cxx)$/i.test(name));
  const app = await compileAppFiles(sources.sort().map((name) => join(folder, name)));
  // Ctrl-C during the compile would otherwise stay queued behind the run.
  await breathe();
  return (engine) => {
    const { host } = app.createSystem({ engine });
    const { status } = mindingInterrupts(() => host.run());
    if (status !== 0) throw new LanewiseError(`the program exited with status ${status}`);
    return host.stdout;
  };
}

/** A handler for Ctrl-C would otherwise have to wait for the program's end, which may never come. */
function mindingInterrupts<Result>(run: () => Result): Result {
  if (process.listenerCount('SIGINT') === 0) return run();
  return interruptibly(run, () => {
    process.emit('SIGINT', 'SIGINT');
    throw new LanewiseError('the program was interrupted');
  });
}
