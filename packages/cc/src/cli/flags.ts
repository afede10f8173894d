// For a target whose only language is C. The others have these flags from toolkit's `run`.

import { collect, type DefineCommand } from '@lanewise/toolkit/cli';

type Command = Parameters<DefineCommand>[0];

/** @internal The flags that `compileC` reads. */
export function addCompileFlags(command: Command): Command {
  return command
    .option('-I, --include <folder>', 'look for included files here too', collect)
    .option('-D, --define <name[=value]>', 'define a macro', collect)
    .option('--encoding <name>', 'the encoding of the sources, if the guess is wrong')
    .option('-q, --quiet', "do not show the compiler's warnings");
}

/**
 * The flags that `runC` reads, apart from `--trace` and `--stats`, which a target may do its own way.
 * @internal
 */
export function addRunFlags(command: Command): Command {
  return addCompileFlags(command)
    .option('--dir <folder>', 'let the program read and write in this folder', collect)
    .option('--env <name[=value]>', 'give the program an environment variable', collect)
    .option('--max-steps <count>', 'stop after this many calls and turns of loops (default: no limit)')
    .option('--memory <size>', 'the most memory that the program may use, up to 2G (default: 1G)');
}
