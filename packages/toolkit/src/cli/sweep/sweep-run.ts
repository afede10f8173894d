import type { Command } from 'commander';
import { areEqual } from '../../equal-bytes.ts';
import type { Option } from '../../options.ts';
import { failureOf } from '../../sweep/compare.ts';
import type { Output } from '../../sweep/difference.ts';
import type { CRunRequest } from '../c-request.ts';
import { MACHINE_FLAGS } from '../machine-flags.ts';
import { type RunFlags, Session } from '../run/session.ts';
import { Supervisor } from '../run/supervisor.ts';
import type { CommandContext } from '../target-command.ts';
import {
  changedInAny,
  dataOf,
  ofFixedSize,
  registersOf,
  returnedBy,
  type Watched,
  watch,
} from './machine-outputs.ts';
import { runSweep, type SweepTurn, sweepTurnOfC, type TurnResult } from './sweep-command.ts';

interface MachineResult extends TurnResult {
  readonly data?: Watched;
  /** Only for a fragment: a function or a whole program keeps its working in them. */
  readonly registers?: Watched;
  /** What a function of unknown type may have returned: an integer, then a float. */
  readonly returned?: readonly Output[];
}

/** `run --sweep` on a target that has machine code. `runC` is given if the files are C. */
export function sweepRun(
  command: Command,
  context: CommandContext,
  files: readonly string[],
  flags: RunFlags,
  runC?: CommandContext['runC'],
): Promise<number> {
  const targetOptions = context.target.options as Record<string, Option<unknown>>;
  const contextOf = (turn: SweepTurn): CommandContext => ({
    ...context,
    config: () => context.config(turn.flags),
  });
  const shared = { files, flags, isGiven: (key: string) => command.getOptionValueSource(key) === 'cli' };
  if (runC) {
    const request: CRunRequest = { files, args: context.trailing, flags };
    return runSweep({
      ...shared,
      options: targetOptions,
      runOne: (turn) => sweepTurnOfC(turn, request, (it) => runC(it, contextOf(turn))),
    });
  }
  return runSweep({
    ...shared,
    options: { ...targetOptions, engine: MACHINE_FLAGS.engine },
    runOne: (turn) => runMachine(contextOf(turn), files, { ...flags, ...turn.flags }, turn),
    chooseMore,
  });
}

async function runMachine(
  context: CommandContext,
  files: readonly string[],
  flags: RunFlags,
  turn: SweepTurn,
): Promise<MachineResult> {
  const supervisor = new Supervisor(flags.dir ?? []);
  const session = new Session(context, files, flags, turn.wrapHost(supervisor.host));
  const { machine, program, dumps, architecture } = session;
  const data = watch(() => (dumps.length > 0 ? [] : dataOf(session)));
  const registers = watch(() => registersOf(machine));
  const { reason, status, message, trap } = await supervisor.run(machine, session.maxSteps);
  if (message !== undefined) {
    return {
      status,
      failure: trap ? failureOf(trap) : { key: reason === 'error' ? message : reason, message },
    };
  }

  const { call, returns } = flags;
  const hasReturned = call !== undefined && reason === 'end';
  const stated = hasReturned && returns && returns !== 'void' ? returnedBy(session, returns) : undefined;
  const guesses = [architecture.linux?.wordBytes === 8 ? 'i64' : 'i32', 'f32'] as const;
  const hasMain = program.symbols.some(({ name, address }) => name === 'main' && address === program.entry);
  return {
    status,
    outputs: [...dumps.map((dump) => dump.toOutput()), ...(stated ? [stated] : [])],
    files: turn.isFirst ? session.savedDumps() : [],
    data: data(),
    registers: call === undefined && reason === 'end' && !hasMain ? registers() : undefined,
    returned: hasReturned && !returns ? guesses.flatMap((type) => returnedBy(session, type) ?? []) : [],
  };
}

/** With no output, the first of these that there is: changed data, a returned integer, changed registers. */
function chooseMore(
  results: readonly MachineResult[],
  hasOutputs: boolean,
): { outputs: Output[][]; notes: string[] } {
  const none: Watched = { outputs: [], changed: [] };
  const choices = [
    changedInAny(results.map(({ data }) => data ?? none)),
    results.map(({ returned = [] }) => returned.slice(0, 1)),
    ofFixedSize(changedInAny(results.map(({ registers }) => registers ?? none))),
  ];
  const outputs = (!hasOutputs && choices.find((runs) => runs.some((run) => run.length > 0))) || [];
  const ignored = (results[0]?.returned ?? []).filter((first, i) => {
    const differs = results.some(
      ({ returned }) => returned?.[i] && !areEqual(returned[i].bytes, first.bytes),
    );
    return differs && !outputs[0]?.includes(first);
  });
  const kinds = ignored.map(({ type }) => (type === 'f32' ? 'float' : 'integer')).join(' or ');
  const note = `a returned ${kinds} would differ; give the function's type, or void, with --returns`;
  return { outputs, notes: kinds ? [note] : [] };
}
