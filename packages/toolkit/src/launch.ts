// What a package's `bin` starts with. It imports nothing else of toolkit, since it is itself not cached.

import { CodeCache } from './launch/code-cache.ts';
import { ModuleLoader } from './launch/module-loader.ts';
import { optimiseLate } from './launch/optimiser.ts';

export { cacheFolder } from './launch/cache-folder.ts';

/** V8 discards the code of functions that have been idle, so a long run has lost that of its start-up. */
const LONGEST_LESSON_MICROSECONDS = 1_500_000;

/**
 * Runs `main(argv)` of a CommonJS module as this process's command, and sets the exit status. The
 * code that V8 compiles on the way is kept in the user's cache folder, so later runs start sooner.
 *
 * @example
 * require('@lanewise/toolkit/launch').launch(require.resolve('../dist/cli.cjs'));
 */
export async function launch(entry: string): Promise<void> {
  optimiseLate();
  const argv = process.argv.slice(2);
  const cache = new CodeCache(entry);
  const updateCache = (): void => {
    if (process.cpuUsage().user < LONGEST_LESSON_MICROSECONDS) cache.update(usesIn(argv));
  };
  const loader = new ModuleLoader({ cache, beforeFlagsChange: updateCache });
  const { main } = loader.load(entry) as { main(argv: string[]): Promise<number> };
  process.exitCode = await main(argv);
  updateCache();
}

/** The command, its flags and its kinds of file. One that is new probably ran functions that are new. */
function usesIn([command = '', ...rest]: readonly string[]): string[] {
  return [command, ...rest.flatMap((word) => /^--[a-z-]+|\.[a-z]{1,3}$/i.exec(word)?.[0] ?? '')];
}
