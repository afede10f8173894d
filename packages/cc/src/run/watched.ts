import type { NumericsSite } from '@lanewise/toolkit';
import type { NumericsWatches } from '@lanewise/toolkit/internal';
import type { CImport, CMachine } from './machine.ts';

/** The same imports, with what happens in them reported at the user's line that called them. */
export function watched(
  imports: Readonly<Record<string, CImport>>,
  watches: NumericsWatches,
  machine: Pick<CMachine, 'callSite'>,
): Record<string, CImport> {
  const siteOf = (instruction: string): NumericsSite => {
    const site = machine.callSite();
    return { symbol: site?.function, source: site && { file: site.file, line: site.line }, instruction };
  };
  const entries = Object.entries(imports).map(([name, run]): [string, CImport] => [
    name,
    (...args) =>
      watches.isWatching
        ? watches.run(
            () => run(...args),
            (intrinsic) => siteOf(intrinsic?.text ?? name),
          )
        : run(...args),
  ]);
  return Object.fromEntries(entries);
}
