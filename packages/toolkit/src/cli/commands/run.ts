import type { ReadDataOptions } from '../../data/data-file.ts';
import type { ElementType } from '../../data/elements.ts';
import { LanewiseError, printable } from '../../errors.ts';
import { createLibrary } from '../../library.ts';
import type { Argument } from '../../machine/arguments.ts';
import type { Machine } from '../../machine/machine.ts';
import type { Program } from '../../program.ts';
import { changesSince } from '../../trace/changes.ts';
import { LaneChoice } from '../../trace/lane-types.ts';
import { checkOutput, writeOutputs } from '../files.ts';
import { about, environmentOf, valuesOfFlags } from '../flags.ts';
import { parseLanes } from '../lanes.ts';
import { MACHINE_FLAGS } from '../machine-flags.ts';
import { type InputFlags, readProgram, wordBitsOf } from '../read-program.ts';
import { BankDump, watchBanks } from '../run/bank-places.ts';
import { Dump } from '../run/dumps.ts';
import { type Preset, Presets } from '../run/presets.ts';
import { type Report, reportAsJson, reportAsText } from '../run/report.ts';
import { Supervisor } from '../run/supervisor.ts';
import { parseScalar } from '../run/where.ts';
import type { CommandContext } from '../target-command.ts';

interface RunFlags extends InputFlags {
  readonly call?: string;
  readonly presets: readonly Preset[];
  readonly dump?: readonly string[];
  readonly dir?: readonly string[];
  readonly env?: readonly string[];
  readonly trace?: boolean;
  readonly lanes?: ElementType;
  readonly stats?: boolean;
  readonly json?: boolean;
  readonly output?: string;
  readonly quiet?: boolean;
  readonly decimalMark?: ReadDataOptions['decimalMark'];
}

const MOST_FUNCTIONS_LISTED = 8;

/** Gives the exit status. */
export async function run(
  context: CommandContext,
  files: readonly string[],
  flags: RunFlags,
): Promise<number> {
  const settings = valuesOfFlags(MACHINE_FLAGS, flags);
  const supervisor = new Supervisor(flags.dir ?? []);
  const config = context.config() as object;
  const program = readProgram(context.target.configure(config), files, flags, context.compileHint);
  const machine = createLibrary(context.target).createMachine({
    ...config,
    ...settings,
    host: supervisor.host,
  });
  start(machine, program, files[0], context.trailing, flags);

  const { encoding, decimalMark, lanes } = flags;
  const wordBits = wordBitsOf(flags);
  const presets = new Presets(machine, context.pointerRegisters, { encoding, decimalMark, wordBits });
  for (const preset of flags.presets) presets.apply(preset);
  const dumps = (flags.dump ?? []).map(
    (text) => BankDump.parse(machine.banks, text, files) ?? new Dump(machine, presets, text, files),
  );
  if (flags.output !== undefined) checkOutput(flags.output, files);

  const before = machine.registers.capture();
  const changedBanks = watchBanks(machine.banks);
  const startTime = process.hrtime.bigint();
  const ending = await supervisor.run(machine, settings.maxSteps, flags.trace ? { lanes } : undefined);
  const seconds = Number(process.hrtime.bigint() - startTime) / 1e9;

  const hasFinished = ending.message === undefined;
  const isSilent = hasFinished && !supervisor.hasPrinted && dumps.length === 0 && !flags.quiet;
  const report: Report = {
    ending,
    changes:
      flags.json || isSilent
        ? changesSince(machine.registers, before, new LaneChoice(machine.registers, lanes))
        : [],
    banks: isSilent ? changedBanks() : [],
    dumps: dumps.filter(({ path }) => path === undefined),
    statistics: flags.json || flags.stats ? { ...machine.statistics, seconds } : undefined,
  };
  const text = (flags.json ? reportAsJson : reportAsText)(report);
  // A run that was cut short has no results worth saving over the last ones.
  const outputs = dumps.flatMap((dump) =>
    hasFinished && dump.path ? [dump.toFile(dump.path, wordBits)] : [],
  );
  if (flags.output !== undefined) outputs.push({ path: flags.output, contents: text });
  if (!hasFinished) supervisor.say(`${ending.message}\n`);
  writeOutputs(outputs);
  if (flags.output === undefined && text) supervisor.say(text);
  return ending.status;
}

function start(
  machine: Machine,
  program: Program,
  file: string,
  args: readonly string[],
  flags: RunFlags,
): void {
  const { call } = flags;
  if (program.code.length === 0)
    throw new LanewiseError(`${printable(file)}: there are no instructions to run`);
  if (call === undefined) requireEntry(program, file);
  machine.load(program, {
    args: call === undefined ? [file, ...args] : [file],
    env: environmentOf(flags.env),
  });
  if (call === undefined) return;
  machine.prepareCall(
    call,
    ...args.map((arg) => about(`the argument ${arg}`, () => parseArgument(machine, arg))),
  );
}

/** A source runs from its top, but objects with no `main` are a library, whose order means nothing. */
function requireEntry(program: Program, file: string): void {
  // Reading an executable's symbols is slow, so this comes first.
  if (program.end !== undefined || program.elfHeaders) return;
  const { symbols, segments } = program;
  if (symbols.some(({ name }) => name === '_start' || name === 'main')) return;
  const code = segments.filter(({ executable }) => executable);
  const functions = symbols
    .filter(
      ({ global, address }) =>
        global && code.some((it) => address >= it.address && address < it.address + it.size),
    )
    .map(({ name }) => name);
  const listed = functions.slice(0, MOST_FUNCTIONS_LISTED).join(', ');
  const choices = listed && `: ${listed}${functions.length > MOST_FUNCTIONS_LISTED ? ', ...' : ''}`;
  throw new LanewiseError(
    printable(`${file}: there is no _start or main; choose a function with --call${choices}`),
  );
}

function parseArgument(machine: Machine, text: string): Argument {
  const [type, value] = text.split(':');
  if (value !== undefined && type === 'f32')
    return { f32: new Float32Array(parseLanes(value, type, 1).buffer)[0] };
  if (value !== undefined && type === 'f64')
    return { f64: new Float64Array(parseLanes(value, type, 1).buffer)[0] };
  const integer = parseScalar(machine, text);
  if (integer === BigInt.asIntN(64, integer) || integer === BigInt.asUintN(64, integer)) return integer;
  throw new LanewiseError('it does not fit in 64 bits');
}
