import {
  type CRunRequest,
  environmentOf,
  parseSize,
  printError,
  splitAssignment,
  wantsNumerics,
  watchForFlags,
} from '@lanewise/toolkit/cli';
import { byteSize, LanewiseError, printable, SourceError, StepLimitError } from '@lanewise/toolkit/isa';
import { interruptibly, nodeHost } from '@lanewise/toolkit/node';
import type { CompileOptions } from '../compile/compile.ts';
import type { CSite } from '../dwarf/sites.ts';
import { compileFiles } from '../node/files.ts';
import { runOptimised } from '../node/optimise.ts';
import { CFault } from '../run/fault.ts';
import { LIMITS, type Limits, MEMORY_RANGE } from '../run/limits.ts';
import type { CImport, CMachine, CMachineOptions, CRunResult } from '../run/machine.ts';
import type { CProgram } from '../run/program.ts';
import type { CSource, CTarget } from '../target.ts';

export interface RunCOptions extends Pick<CMachineOptions, 'imports'>, Pick<CompileOptions, 'readFile'> {
  /** What to compile in place of the request's files, for a target that translates some of them. */
  readonly sources?: readonly (string | CSource)[];
}

const STEP_LIMIT_STATUS = 124;
const INTERRUPTED_STATUS = 130;

/** @internal Compiles a command's files through the disk cache, and prints the warnings. */
export async function compileC(
  target: CTarget,
  { files, flags }: Omit<CRunRequest, 'args'>,
  { sources = files, readFile }: Omit<RunCOptions, 'imports'> = {},
): Promise<CProgram> {
  const macros = (flags.define ?? []).map(splitAssignment).map(([name, value = '1']) => [name, value]);
  const program = await compileFiles(target, sources, {
    includeFolders: flags.include,
    defines: Object.fromEntries(macros),
    encoding: flags.encoding,
    numerics: wantsNumerics(flags),
    readFile,
  });
  const warnings = program.warnings.map((warning) => ({
    ...warning,
    message: `warning: ${warning.message}`,
  }));
  if (warnings.length > 0 && !flags.quiet) printError(new SourceError(warnings).message);
  return program;
}

/** The whole of `run FILE.c`. Gives the exit status, and throws `LanewiseError` for bad input. */
export async function runC(
  target: CTarget,
  request: CRunRequest,
  options: RunCOptions = {},
): Promise<number> {
  const { flags, wrapHost } = request;
  const limits = limitsOf(flags);
  const host = nodeHost({ folders: flags.dir, grantHint: 'grant its folder with --dir' });
  const program = await compileC(target, request, options);
  const { imports = () => ({}) } = options;
  const machine = program.createMachine({
    ...limits,
    host: wrapHost?.(host) ?? host,
    env: environmentOf(flags.env),
    imports: flags.trace ? (it) => traced(it, imports(it)) : imports,
  });
  const endWatch = watchForFlags(machine, flags);
  const ownStatus = runToEnd(machine, request);
  if (!endWatch) return ownStatus;
  const { report, status } = endWatch(ownStatus);
  printError(flags.json ? JSON.stringify({ format: 1, status, numerics: report }) : String(report));
  return status;
}

/** Gives the exit status, having said what went wrong if anything did. */
function runToEnd(machine: CMachine, { files, args, flags, onFault = printError }: CRunRequest): number {
  try {
    const start = process.hrtime.bigint();
    const runMain = (): CRunResult => machine.run({ args: [files[0], ...args] });
    const result = runOptimised(() => interruptibly<CRunResult | undefined>(runMain, () => undefined));
    if (!result) {
      const site = machine.callSite();
      flushOutput(machine);
      onFault(describeInterrupt(site));
      return INTERRUPTED_STATUS;
    }
    const { status, steps } = result;
    const seconds = Number(process.hrtime.bigint() - start) / 1e9;
    if (flags.stats) printError(`${steps} steps (calls and turns of loops) in ${seconds.toFixed(3)} s`);
    return status;
  } catch (error) {
    if (!(error instanceof CFault || error instanceof StepLimitError)) throw error;
    onFault(
      error.message.replace('raise maxSteps', 'raise --max-steps').replace("the 'memory' option", '--memory'),
    );
    return error instanceof CFault ? error.exitStatus : STEP_LIMIT_STATUS;
  }
}

/** Code records the calls that it makes and the loops that it enters, so the place is the last of those. */
function describeInterrupt(site?: CSite): string {
  return printable(site ? `interrupted near ${site.file}:${site.line} in '${site.function}'` : 'interrupted');
}

function flushOutput(machine: CMachine): void {
  try {
    machine.call('fflush', 0);
  } catch {
    // The program may have been stopped in the middle of the C library.
  }
}

function limitsOf({ maxSteps = 'Infinity', memory }: CRunRequest['flags']): Limits {
  const bytes = memory === undefined ? LIMITS.memory.default : parseSize(memory, '--memory');
  if (bytes < MEMORY_RANGE[0] || bytes > MEMORY_RANGE[1]) {
    throw new LanewiseError(
      `--memory for C must be from ${MEMORY_RANGE.map(byteSize).join(' to ')}, not '${memory}'`,
    );
  }
  return { maxSteps: LIMITS.maxSteps.parse(maxSteps, '--max-steps'), memory: bytes };
}

/** Shows each call of an import before it runs, so that the last line shows one that fails. */
function traced(machine: CMachine, imports: Readonly<Record<string, CImport>>): Record<string, CImport> {
  const entries = Object.entries(imports).map(([name, run]): [string, CImport] => [
    name,
    (...args) => {
      const site = machine.callSite();
      printError(printable(`${site ? `${site.file}:${site.line}: ` : ''}${name}(${args.join(', ')})`));
      return run(...args);
    },
  ]);
  return Object.fromEntries(entries);
}
