import { formatLanes } from '../../data/format-lanes.ts';
import { changesSince } from '../../trace/changes.ts';
import { LaneChoice } from '../../trace/lane-types.ts';
import { writeOutputs } from '../files.ts';
import { about } from '../flags.ts';
import { watchBanks } from '../run/bank-places.ts';
import { watchForFlags } from '../run/numerics.ts';
import { type Report, reportAsJson, reportAsText } from '../run/report.ts';
import { type RunFlags, Session } from '../run/session.ts';
import { type Ending, Supervisor } from '../run/supervisor.ts';
import type { CommandContext } from '../target-command.ts';

/** Gives the exit status. */
export async function run(
  context: CommandContext,
  files: readonly string[],
  flags: RunFlags,
): Promise<number> {
  const supervisor = new Supervisor(flags.dir ?? []);
  const session = new Session(context, files, flags, supervisor.host);
  const { machine, dumps } = session;
  const lanes = about('--lanes', () => new LaneChoice(machine.registers, flags.lanes));

  const before = machine.registers.capture();
  const changedBanks = watchBanks(machine.banks);
  const endProfile = flags.stats ? machine.profile() : undefined;
  const endWatch = watchForFlags(machine, flags);
  const startTime = process.hrtime.bigint();
  const ending = await runGuest(context, session, flags, supervisor);
  const seconds = Number(process.hrtime.bigint() - startTime) / 1e9;

  const { report: numerics, status = ending.status } = endWatch?.(ending.status) ?? {};
  const hasFinished = ending.message === undefined;
  const returns = ending.reason === 'end' && flags.returns !== 'void' ? flags.returns : undefined;
  const hasShown = supervisor.hasPrinted || dumps.length > 0 || !!(returns ?? numerics ?? flags.gdb);
  const isSilent = hasFinished && !hasShown && !flags.quiet;
  const report: Report = {
    ending: { ...ending, status },
    numerics,
    returned: returns && formatLanes(session.returned(returns).bytes, returns)[0],
    changes: flags.json || isSilent ? changesSince(machine.registers, before, lanes) : [],
    banks: isSilent ? changedBanks() : [],
    dumps: dumps.filter(({ path }) => path === undefined),
    statistics: flags.json || flags.stats ? { ...machine.statistics, seconds } : undefined,
    profile: endProfile && (await import('../run/profile-report.ts')).reportProfile(machine, endProfile()),
  };
  const text = (flags.json ? reportAsJson : reportAsText)(report);
  // A run that was cut short has no results worth saving over the last ones.
  const outputs = hasFinished ? session.savedDumps() : [];
  if (flags.output !== undefined) outputs.push({ path: flags.output, contents: text });
  if (!hasFinished) supervisor.say(`${ending.message}\n`);
  writeOutputs(outputs);
  if (flags.output === undefined && text) supervisor.say(text);
  return status;
}

async function runGuest(
  context: CommandContext,
  session: Session,
  flags: RunFlags,
  supervisor: Supervisor,
): Promise<Ending> {
  const isTraced = flags.trace || flags.traceFormat !== undefined || flags.traceFile !== undefined;
  const endTrace = isTraced
    ? await (await import('../run/trace-output.ts')).writeTrace(context, session, flags, supervisor)
    : undefined;
  try {
    if (flags.gdb === undefined || !context.describeToGdb) {
      return await supervisor.run(session.machine, session.maxSteps);
    }
    const { runUnderGdb } = await import('../gdb/server.ts');
    const target = await context.describeToGdb(session.machine, session.config);
    return await runUnderGdb(session, target, flags.gdb, supervisor);
  } finally {
    endTrace?.();
  }
}
