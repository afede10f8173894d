import { LanewiseError, printable } from '../../errors.ts';
import type { Host } from '../../linux/host.ts';
import type { Option } from '../../options.ts';
import { didYouMean } from '../../suggest.ts';
import { combinations, compareRuns, type Failure, failureOf, type SweepRun } from '../../sweep/compare.ts';
import type { Output } from '../../sweep/difference.ts';
import type { CRunRequest } from '../c-request.ts';
import { EXIT, exitStatusOf } from '../exit-status.ts';
import { checkOutput, type OutputFile, rememberingInputs, writeOutputs } from '../files.ts';
import { about, splitAssignment } from '../flags.ts';
import { writeError } from '../output.ts';
import { Recorder, ReplayedInput } from './recorder.ts';

/** One configuration's turn. */
export interface SweepTurn {
  /** The swept flags, by their names in camel case, as if they had been typed. */
  readonly flags: Readonly<Record<string, string>>;
  readonly isFirst: boolean;
  /** Gives the host that the guest must have, in place of its usual one. */
  wrapHost(host: Host): Host;
}

export interface TurnResult {
  readonly status: number;
  readonly failure?: Failure;
  /** What the user asked to see. What the guest prints or writes to files is added to it. */
  readonly outputs?: readonly Output[];
  /** Saved if all runs agree. */
  readonly files?: readonly OutputFile[];
}

export interface Sweep<Result extends TurnResult = TurnResult> {
  readonly files: readonly string[];
  readonly flags: { readonly sweep?: readonly string[]; readonly json?: boolean; readonly output?: string };
  /** What may be swept. */
  readonly options: Readonly<Record<string, Option<unknown>>>;
  /** Whether the user typed the flag for this option. */
  isGiven(key: string): boolean;
  runOne(turn: SweepTurn): Promise<Result>;
  /** More to compare, for each of the runs that finished, and what to say of that choice if they agree. */
  chooseMore?(results: readonly Result[], hasOutputs: boolean): { outputs: Output[][]; notes: string[] };
}

type Values = SweepTurn['flags'];

interface Turn<Result> extends SweepRun<Values> {
  readonly status: number;
  /** One of these is set. */
  readonly result?: Result;
  readonly error?: LanewiseError;
}

/** These watch a single run. */
const SINGLE_RUN_FLAGS = ['trace', 'traceFormat', 'traceFile', 'stats', 'gdb', 'watch', 'numerics', 'failOn'];

/** The whole of `run --sweep`. Gives the exit status. */
export async function runSweep<Result extends TurnResult>(sweep: Sweep<Result>): Promise<number> {
  const { flags, files } = sweep;
  const unfit = SINGLE_RUN_FLAGS.find(sweep.isGiven);
  if (unfit) throw new LanewiseError(`--${inKebabCase(unfit)} is for a single run, not for --sweep`);
  const configs = combinations<Values>(axesOf(sweep));
  if (flags.output !== undefined) checkOutput(flags.output, files);

  const turns = await rememberingInputs(() => takeTurns(sweep, configs));
  if (!turns) return EXIT.interrupted;
  if (turns.every(({ error }) => error)) throw turns[0].error;

  const finished = turns.filter(({ failure }) => !failure);
  const results = finished.flatMap(({ result }) => result ?? []);
  const more = sweep.chooseMore?.(
    results,
    finished.some(({ outputs }) => outputs.length > 0),
  );
  const report = compareRuns(
    turns.map((turn) => ({
      ...turn,
      config: parsed(sweep, turn.config),
      outputs: [statusOutput(turn.status), ...turn.outputs, ...(more?.outputs[finished.indexOf(turn)] ?? [])],
    })),
  );

  const { agree, compared, groups } = report;
  const status = agree ? turns[0].status : EXIT.sweepDiffers;
  const saved = results[0]?.files ?? [];
  const notes = agree ? (more?.notes ?? []) : saved.map(({ path }) => `${path} was not written`);
  const text = flags.json
    ? `${JSON.stringify({ format: 1, reason: 'sweep', status, agree, compared, groups, notes })}\n`
    : report.text + notes.map((note) => `note: ${printable(note)}\n`).join('');
  writeOutputs([
    ...(agree ? saved : []),
    ...(flags.output === undefined ? [] : [{ path: flags.output, contents: text }]),
  ]);
  if (flags.output === undefined) writeError(text);
  return status;
}

/** Takes a turn with a function such as `runC`, which gives an exit status. */
export async function sweepTurnOfC(
  { isFirst, wrapHost }: SweepTurn,
  request: CRunRequest,
  runC: (request: CRunRequest) => Promise<number>,
): Promise<TurnResult> {
  let message: string | undefined;
  const status = await runC({
    ...request,
    // The compiler's warnings are shown once.
    flags: { ...request.flags, quiet: request.flags.quiet || !isFirst },
    wrapHost,
    onFault(text) {
      message = text;
    },
  });
  return { status, failure: message === undefined ? undefined : { key: `status ${status}`, message } };
}

/** Undefined after Ctrl-C. */
async function takeTurns<Result extends TurnResult>(
  sweep: Sweep<Result>,
  configs: readonly Values[],
): Promise<Turn<Result>[] | undefined> {
  const input = new ReplayedInput();
  const turns: Turn<Result>[] = [];
  for (const config of configs) {
    const isFirst = turns.length === 0;
    const recorder = new Recorder(input, isFirst);
    try {
      const result = await sweep.runOne({ flags: config, isFirst, wrapHost: (host) => recorder.wrap(host) });
      const { status, failure, outputs = [] } = result;
      if (failure && status === EXIT.interrupted) {
        writeError(`${failure.message}\n`);
        return undefined;
      }
      turns.push({ config, status, failure, result, outputs: [...recorder.outputs(), ...outputs] });
    } catch (error) {
      if (!(error instanceof LanewiseError)) throw error;
      turns.push({ config, status: exitStatusOf(error), failure: failureOf(error), error, outputs: [] });
    } finally {
      if (recorder.isMidLine) writeError('\n');
    }
  }
  return turns;
}

function axesOf({ flags, options, isGiven }: Omit<Sweep, 'runOne' | 'chooseMore'>): Record<string, string[]> {
  const axes: Record<string, string[]> = {};
  const keys = Object.keys(options);
  if (keys.length === 0)
    throw new LanewiseError('--sweep needs options to vary, and this target has none for C');
  for (const text of flags.sweep ?? []) {
    about(`--sweep ${text}`, () => {
      const [name, list] = splitAssignment(text);
      if (list === undefined) throw new LanewiseError('expected KEY=VALUE,VALUE');
      const key = keys.find((it) => it === name || inKebabCase(it) === name);
      if (!key) {
        const hint = didYouMean(name, keys) || `; the keys are ${keys.map(inKebabCase).join(', ')}`;
        throw new LanewiseError(`there is no key '${name}'${hint}`);
      }
      if (key in axes || isGiven(key)) throw new LanewiseError(`${name} is given twice`);
      // Commas part the values, so a value that is itself a list joins its items with +.
      axes[key] = list
        .split(',')
        .map((it) => (Array.isArray(options[key].default) ? it.replaceAll('+', ',') : it));
      for (const value of axes[key]) options[key].parse(value, name);
    });
  }
  return axes;
}

/** Numbers and lists as the library has them. Text stays as it was typed. */
function parsed({ options }: Pick<Sweep, 'options'>, values: Values): object {
  const entries = Object.entries(values).map(([key, text]) => {
    const value = options[key].parse(text, key);
    return [key, typeof value === 'string' ? text : value];
  });
  return Object.fromEntries(entries);
}

function statusOutput(status: number): Output {
  return { name: 'the exit status', type: 'i32', bytes: new Uint8Array(Int32Array.of(status).buffer) };
}

function inKebabCase(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}
