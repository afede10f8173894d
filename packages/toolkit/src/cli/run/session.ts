import type { ReadDataOptions } from '../../data/data-file.ts';
import type { DataArray } from '../../data/elements.ts';
import { LanewiseError, printable } from '../../errors.ts';
import { createLibrary } from '../../library.ts';
import type { Host } from '../../linux/host.ts';
import type { Argument, ReturnTypes } from '../../machine/arguments.ts';
import type { Machine } from '../../machine/machine.ts';
import type { Program } from '../../program.ts';
import type { Architecture } from '../../target.ts';
import { checkOutput, type OutputFile } from '../files.ts';
import { about, environmentOf, valuesOfFlags } from '../flags.ts';
import { parseLanes } from '../lanes.ts';
import { MACHINE_FLAGS } from '../machine-flags.ts';
import { type InputFlags, readProgram, wordBitsOf } from '../read-program.ts';
import type { CommandContext } from '../target-command.ts';
import { BankDump } from './bank-places.ts';
import { Dump, type Dumped } from './dumps.ts';
import type { NumericsFlags } from './numerics.ts';
import { type Preset, Presets } from './presets.ts';
import { parseScalar } from './where.ts';

export interface RunFlags extends InputFlags, NumericsFlags {
  readonly call?: string;
  readonly returns?: keyof ReturnTypes | 'void';
  readonly presets: readonly Preset[];
  readonly dump?: readonly string[];
  readonly dir?: readonly string[];
  readonly env?: readonly string[];
  readonly trace?: boolean;
  readonly traceFormat?: string;
  readonly traceFile?: string;
  readonly maxLanes?: string;
  readonly lanes?: string;
  readonly stats?: boolean;
  readonly sweep?: readonly string[];
  readonly gdb?: string;
  readonly json?: boolean;
  readonly output?: string;
  readonly quiet?: boolean;
  readonly decimalMark?: ReadDataOptions['decimalMark'];
}

const MOST_FUNCTIONS_LISTED = 8;

const RESULT_ARRAYS = {
  i32: Int32Array,
  u32: Uint32Array,
  i64: BigInt64Array,
  u64: BigUint64Array,
  f32: Float32Array,
  f64: Float64Array,
};

/** A machine that is ready to run, with its data in place. Bad input is found while it is made. */
export class Session {
  readonly files: readonly string[];
  readonly isCall: boolean;
  readonly config: object;
  readonly architecture: Architecture;
  readonly program: Program;
  readonly machine: Machine;
  readonly maxSteps: number;
  readonly presets: Presets;
  readonly dumps: readonly Dumped[];

  private readonly wordBits?: number;

  constructor(context: CommandContext, files: readonly string[], flags: RunFlags, host: Host) {
    if (flags.returns !== undefined && flags.call === undefined)
      throw new LanewiseError('--returns needs --call');
    const settings = valuesOfFlags(MACHINE_FLAGS, flags);
    this.files = files;
    this.isCall = flags.call !== undefined;
    this.maxSteps = settings.maxSteps;
    this.config = context.config() as object;
    this.architecture = context.target.configure(this.config);
    this.program = readProgram(this.architecture, files, flags, context.compileHint);
    const machine = createLibrary(context.target).createMachine({ ...this.config, ...settings, host });
    this.machine = machine;
    start(machine, this.program, files[0], context.trailing, flags);

    const { encoding, decimalMark } = flags;
    this.wordBits = wordBitsOf(flags);
    this.presets = new Presets(machine, context.pointerRegisters, {
      encoding,
      decimalMark,
      wordBits: this.wordBits,
    });
    for (const preset of flags.presets) this.presets.apply(preset);
    this.dumps = (flags.dump ?? []).map(
      (text) => BankDump.parse(machine.banks, text, files) ?? new Dump(machine, this.presets, text, files),
    );
    if (flags.output !== undefined) checkOutput(flags.output, files);
  }

  /** The dumps that go to files. */
  savedDumps(): OutputFile[] {
    return this.dumps.flatMap((dump) => (dump.path ? [dump.toFile(dump.path, this.wordBits)] : []));
  }

  returned(type: keyof ReturnTypes): Required<Pick<DataArray, 'bytes' | 'type'>> {
    const value = new RESULT_ARRAYS[type](1);
    value[0] = this.machine.returned(type);
    return { bytes: new Uint8Array(value.buffer), type };
  }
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
