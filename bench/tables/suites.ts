import { existsSync, readdirSync } from 'node:fs';
import type { Row, Suite } from '../benchmark.ts';
import { inRepository } from '../measure.ts';

const targets = readdirSync(inRepository('bench')).filter((name) =>
  existsSync(inRepository(`bench/${name}/index.ts`)),
);

const suites = await Promise.all(
  targets.map(async (target) => ({ target, suite: (await import(`../${target}/index.ts`)) as Suite })),
);

/** A row for each entry that `entriesOf` finds in each target's folder. */
export function rowsOfSuites<Entry extends { readonly name: string }>(
  entriesOf: (suite: Suite) => readonly Entry[],
  measure: (entry: Entry, folder: string) => string[],
): Row[] {
  return suites.flatMap(({ target, suite }) =>
    entriesOf(suite).map((entry) => ({
      title: `${target}: ${entry.name}`,
      measure: (folder) => measure(entry, folder),
    })),
  );
}
