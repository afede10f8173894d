// Usage: npm run bench [-- PATTERN]. The pattern picks rows by their table's name, their target and their title.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Row } from './benchmark.ts';
import { assemblerTable } from './tables/assembler.ts';
import { casesTable } from './tables/cases.ts';
import { scalingTable } from './tables/scaling.ts';
import { speedTable } from './tables/speed.ts';
import { startUpTable } from './tables/start-up.ts';

function printRow(cells: readonly string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

function cellsOf({ title, measure }: Row): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'lanewise-bench-'));
  try {
    return [title, ...measure(folder)];
  } catch (cause) {
    throw new Error(`${title}: ${(cause as Error).message}`, { cause });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const pattern = new RegExp(process.argv[2] ?? '', 'i');

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
for (const { name, columns, rows } of [speedTable, startUpTable, casesTable, assemblerTable, scalingTable]) {
  const chosen = rows.filter(({ title }) => pattern.test(title) || pattern.test(`${name}: ${title}`));
  if (chosen.length === 0) continue;
  console.log();
  printRow(columns);
  printRow(columns.map(() => '---'));
  for (const row of chosen) printRow(cellsOf(row));
}
