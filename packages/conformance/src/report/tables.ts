// The tables that both the terminal and the HTML report show.

import type { TargetCoverage } from '../coverage/coverage.ts';
import type { Cell } from '../workloads/run.ts';

export interface Table {
  readonly headings: readonly string[];
  readonly rows: readonly (readonly string[])[];
  readonly notes: readonly string[];
}

export const STATUS_WORDS: Readonly<Record<Cell['status'], string>> = {
  exact: 'exact',
  bounded: 'bound',
  failed: 'FAIL',
  'not-applicable': 'n/a',
  'no-kernel': 'no kernel',
};

export function workloadTable(cells: readonly Cell[]): Table {
  const workloads = [...new Set(cells.map(({ workload }) => workload))];
  const rowOf = ({ target, backend }: Cell): string => (target === backend ? target : `${target} ${backend}`);
  const notes: string[] = [];
  const textOf = (cell?: Cell): string => {
    if (!cell?.reason) return cell ? STATUS_WORDS[cell.status] : '';
    const note = cell.bound ? `within ${cell.bound}: ${cell.reason}` : cell.reason;
    if (!notes.includes(note)) notes.push(note);
    return `${STATUS_WORDS[cell.status]} [${notes.indexOf(note) + 1}]`;
  };
  const rows = [...new Set(cells.map(rowOf))].map((name) => [
    name,
    ...workloads.map((workload) =>
      textOf(cells.find((it) => rowOf(it) === name && it.workload === workload)),
    ),
  ]);
  return { headings: ['', ...workloads], rows, notes: notes.map((note, index) => `[${index + 1}] ${note}`) };
}

export function coverageTable(targets: readonly TargetCoverage[], lacking = 'vector'): Table {
  const shown = Object.keys(targets[0]?.byEvidence ?? {});
  return {
    headings: ['', 'defined', 'by vectors', ...shown, `no ${lacking}`],
    rows: targets.map(({ target, defined, byVectors, byEvidence, untested }) =>
      [target, defined, byVectors, ...shown.map((evidence) => byEvidence[evidence]), untested.length].map(
        String,
      ),
    ),
    notes: [
      'An instruction counts once, under its strongest basis. Vectors that Lanewise generated do not count.',
    ],
  };
}

export function alignColumns(rows: Table['rows']): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((text, column) => text.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

export function formatTable({ headings, rows, notes }: Table): string {
  return [...alignColumns([headings, ...rows]), '', ...notes].join('\n');
}
