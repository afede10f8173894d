import { printable } from '@lanewise/toolkit/isa';
import type { TargetCoverage } from '../coverage/coverage.ts';
import { formatFailure } from '../failure.ts';
import type { Suite } from '../jobs/suite.ts';
import type { Counts, FileResult } from '../runner.ts';
import type { Cell } from '../workloads/run.ts';
import { cellFailures, shortName } from './results.ts';
import { coverageTable, formatTable, workloadTable } from './tables.ts';

export function describeCounts({ passed, failed, skipped }: Counts): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}

export function describeFile(result: FileResult): string {
  const name = shortName(result.file);
  const why = result.skipReason === undefined ? '' : `, since ${result.skipReason}`;
  if (result.failed > 0) return printable(`FAIL  ${name}: ${describeCounts(result)}${why}`);
  if (result.skipped > 0) return printable(`skip  ${name}: ${describeCounts(result)}${why}`);
  return printable(`ok    ${name}: ${result.passed} passed`);
}

export function summariseVectors({ report, outcomes }: Suite): string {
  const lines = [''];
  const { translated, byReference } = report.jit;
  const untranslated = Object.values(byReference).reduce((sum, runs) => sum + runs, 0);
  if (translated + untranslated > 0) {
    lines.push(`jit ran ${translated} instructions translated, and ${untranslated} by reference semantics`);
  }
  const tallies = outcomes.flatMap((outcome) => [...outcome.tallies]);
  const failing = new Set(tallies.filter(([, { failed }]) => failed > 0).map(([name]) => name));
  if (failing.size > 0) lines.push(printable(`failing: ${[...failing].join(' ')}`));
  lines.push(`${describeCounts(report)} (${report.engines.join(' and ') || 'on the device'})`);
  return lines.join('\n');
}

export function countCells(cells: readonly Cell[]): string {
  const count = (wanted: Cell['status']): number => cells.filter(({ status }) => status === wanted).length;
  const runs = cells.reduce((sum, cell) => sum + cell.runs, 0);
  return (
    `${count('exact')} bit-exact, ${count('bounded')} within a bound, ${count('failed')} failed, ` +
    `${count('not-applicable')} not applicable, ${count('no-kernel')} with no kernel yet (${runs} kernel runs)`
  );
}

export function summariseWorkloads(cells: readonly Cell[]): string {
  const failures = cellFailures(cells).map(formatFailure);
  return [...failures, formatTable(workloadTable(cells)).trimEnd(), countCells(cells)].join('\n\n');
}

export function summariseCoverage(
  targets: readonly TargetCoverage[],
  listsUntested: boolean,
  lacking = 'vector',
): string {
  const lists = targets
    .filter((it) => listsUntested && it.untested.length > 0)
    .map(({ target, untested }) => [`${target} has no ${lacking} of:`, ...untested].join('\n  '));
  return [...lists, formatTable(coverageTable(targets, lacking))].join('\n\n');
}
