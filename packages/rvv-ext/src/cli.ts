import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  checkOutput,
  type DefineCommand,
  packageVersion,
  runCommandLine,
  runTargetCommand,
  writeOutputs,
} from '@lanewise/toolkit/cli';
import { LanewiseError, type Option, printable } from '@lanewise/toolkit/isa';
import type { Config } from './config.ts';
import type { Extension } from './define.ts';
import { impliedIsa } from './implied-isa.ts';
import { macroIncludeOf } from './macros/include.ts';
import { createTarget, type RiscvTarget } from './target.ts';

const EXTENSION_FLAG = '--extension';

/** Only for the help text: modules are loaded before the flags are parsed, since they may add flags. */
const EXTENSION_OPTION: Option<readonly string[]> = {
  description: 'load a JavaScript module that exports extensions of your own, and switch them on',
  placeholder: 'module',
  default: [],
  parse: () => [],
};

/** Runs `lanewise-rvv-ext`, and gives its exit status. */
export async function main(argv: readonly string[]): Promise<number> {
  let target: RiscvTarget;
  try {
    const modules = await Promise.all(modulesIn(argv).map(loadExtensions));
    target = createTarget([...new Set(modules.flat())]);
  } catch (error) {
    return runCommandLine('lanewise-rvv-ext', argv, () => {
      throw error;
    });
  }
  const options = { ...target.options, extension: EXTENSION_OPTION };
  return runTargetCommand<Config>({ ...target, options }, argv, {
    version: packageVersion(import.meta.url),
    pointerRegisters: /^(x\d+|[ast]\d+|fp)$/,
    compileHint:
      'compile it first, with clang --target=riscv64-linux-gnu or riscv64-linux-gnu-gcc, ' +
      'and -static for a program or -c for functions to --call',
    impliedOptions: (operands, flags) => ('cpu' in flags ? {} : { isa: impliedIsa(target, operands) }),
    traceFormats: { spike: async () => (await import('./commit-log/commit-log.ts')).logCommits },
    describeToGdb: async (machine) => (await import('./gdb.ts')).describeToGdb(machine),
    commands: { macros: defineMacros(target) },
  });
}

function modulesIn(argv: readonly string[]): string[] {
  const flags = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  return flags.flatMap((flag, i) => {
    if (flag.startsWith(`${EXTENSION_FLAG}=`)) return flag.slice(EXTENSION_FLAG.length + 1);
    return flag === EXTENSION_FLAG ? flags.slice(i + 1, i + 2) : [];
  });
}

/** Every export of the module that is an extension. */
async function loadExtensions(path: string): Promise<Extension[]> {
  const fail = (reason: string): LanewiseError => new LanewiseError(printable(`${path}: ${reason}`));
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw fail('there is no such file');
  const exports = await import(pathToFileURL(resolve(path)).href).catch((error) => {
    throw fail(`the module cannot be loaded: ${error}`);
  });
  const extensions = Object.values<Partial<Extension> | undefined>(exports).filter(
    (it): it is Extension => typeof it?.name === 'string' && typeof it.summary === 'string',
  );
  if (extensions.length === 0) throw fail('the module exports nothing that defineExtension made');
  return extensions;
}

function defineMacros(target: RiscvTarget): DefineCommand {
  return (command, context) => {
    command
      .description("write GNU assembler macros for the ISA's non-standard instructions, for stock compilers")
      .option('-o, --output <file>', 'where to write them', '-')
      .action(({ output }) => {
        const { plan } = target.configure(context.config() as Config);
        checkOutput(output, []);
        writeOutputs([{ path: output, contents: macroIncludeOf(plan) }]);
      });
  };
}
