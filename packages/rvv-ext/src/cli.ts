import { readFileSync, statSync } from 'node:fs';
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
import {
  type InputFile,
  isArchive,
  isElf,
  LanewiseError,
  type Option,
  printable,
} from '@lanewise/toolkit/isa';
import type { Config } from './config.ts';
import type { Extension } from './define.ts';
import { recordedIsas } from './elf/architecture.ts';
import { isaSuiting } from './library.ts';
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

/** A larger file is left to the command, which has its own limits. */
const LARGEST_FILE_READ = 2 ** 28;
/** Room for a licence above a source's `.attribute`. */
const SOURCE_START_BYTES = 2 ** 16;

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
    impliedOptions: (operands, flags) =>
      'cpu' in flags ? {} : { isa: impliedIsa(target, operands.flatMap(readRegularFile)) },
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

/** A pipe can be read only once, and the command reports a file that cannot be read. */
function readRegularFile(name: string): InputFile[] {
  try {
    const status = statSync(name);
    return status.isFile() && status.size <= LARGEST_FILE_READ ? [{ name, bytes: readFileSync(name) }] : [];
  } catch {
    return [];
  }
}

/** ELF files record their ISA, and a compiler's assembly declares it near the top. */
function impliedIsa(target: RiscvTarget, files: readonly InputFile[]): string {
  const objects = files.filter(({ bytes }) => isElf(bytes) || isArchive(bytes));
  // The directive is ASCII, so without the zero bytes and the byte-order mark it is the same in any encoding.
  const starts = files.map(({ bytes }) =>
    new TextDecoder().decode(bytes.subarray(0, SOURCE_START_BYTES)).replace(/[\0\ufffd]/g, ''),
  );
  const declared = starts.flatMap(
    (text) =>
      /^[ \t]*\.attribute\s+(?:5|arch)\s*,\s*"(rv(?:32|64)[ieg]\w*)"/im.exec(text)?.[1].toLowerCase() ?? [],
  );
  return isaSuiting(target, [...recordedIsas(objects), ...declared]);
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
