import { bytesToValue, hex } from '../../format.ts';
import type { Statistics } from '../../machine/engine.ts';
import type { NumericsReport } from '../../numerics/report.ts';
import type { RegisterChange } from '../../trace.ts';
import type { Dumped } from './dumps.ts';
import { describePipeline } from './pipeline-report.ts';
import type { ProfileReport } from './profile-report.ts';
import type { Ending } from './supervisor.ts';

/** What there is to say about a run. A part that was not asked for is left out. */
export interface Report {
  readonly ending: Ending;
  readonly returned?: string;
  readonly changes: readonly RegisterChange[];
  /** The banks that changed, as text. */
  readonly banks: readonly string[];
  readonly dumps: readonly Dumped[];
  readonly statistics?: Statistics & { readonly seconds: number };
  readonly profile?: ProfileReport;
  readonly numerics?: NumericsReport;
}

const MOST_MNEMONICS = 10;

export function reportAsText({
  ending,
  returned,
  changes,
  banks,
  dumps,
  statistics,
  profile,
  numerics,
}: Report): string {
  const width = Math.max(0, ...changes.map(({ name }) => name.length));
  const lines = [
    ...(returned === undefined ? [] : [`returned ${returned}`]),
    ...changes.map(({ name, text }) => `${name.padEnd(width)} = ${text}`),
    ...banks,
    ...readable(ending, dumps, (dump) => dump.toText()),
    ...(statistics ? describeStatistics(statistics) : []),
    ...(statistics?.pipeline ? describePipeline(statistics.pipeline) : []),
    ...(profile?.lines ?? []),
    ...(numerics ? [String(numerics)] : []),
  ];
  return lines.map((line) => `${line}\n`).join('');
}

export function reportAsJson({
  ending,
  returned,
  changes,
  dumps,
  statistics,
  profile,
  numerics,
}: Report): string {
  const { reason, status, message, trap } = ending;
  const json = {
    format: 1,
    reason,
    status,
    message,
    trap: trap && { kind: trap.kind, reason: trap.reason, ...trap.site },
    returned,
    registers: Object.fromEntries(changes.map(({ name, bytes }) => [name, hex(bytesToValue(bytes))])),
    dumps: readable(ending, dumps, (dump) => dump.toJson()),
    statistics: statistics && { ...statistics, byReference: Object.fromEntries(statistics.byReference) },
    profile: profile?.counts,
    numerics,
  };
  return `${JSON.stringify(json)}\n`;
}

/** After a run that went wrong, a dump that cannot be read must not hide the cause. */
function readable<Shown>(ending: Ending, dumps: readonly Dumped[], show: (dump: Dumped) => Shown): Shown[] {
  return dumps.flatMap((dump) => {
    try {
      return [show(dump)];
    } catch (error) {
      if (ending.message === undefined) throw error;
      return [];
    }
  });
}

function describeStatistics(statistics: NonNullable<Report['statistics']>): string[] {
  const { instructions, regionsTranslated, byReference, seconds } = statistics;
  const mnemonics = [...byReference].sort(([, a], [, b]) => b - a);
  const untranslated = mnemonics.reduce((total, [, runs]) => total + runs, 0);
  const commonest = mnemonics.slice(0, MOST_MNEMONICS).map(([mnemonic, runs]) => `${mnemonic} ${runs}`);
  const share = `${((100 * untranslated) / instructions).toFixed(1)}%`;
  return [
    `instructions  ${instructions}`,
    `time          ${seconds.toFixed(3)} s, ${(instructions / seconds / 1e6).toFixed(1)} million a second`,
    `translated    ${instructions - untranslated}, in ${regionsTranslated} regions`,
    `by reference  ${untranslated}${untranslated > 0 ? ` (${share}): ${commonest.join(', ')}` : ''}`,
  ];
}
