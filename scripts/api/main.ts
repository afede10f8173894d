// Checks, or with --update writes, the record in api/ of what each package promises.

import { checkOrUpdate } from '../support/generated.ts';
import { type EntryPoint, entryPointsOf, type Package, packagesOf } from '../support/workspace.ts';
import { describeCommand } from './commands.ts';
import { Surface } from './surface.ts';

/** docs/compatibility.md tells users of these. */
const UNSTABLE = /\/internal$|^@lanewise\/toolkit\/(isa|cli|testing|launch)$/;

const NOTICE = 'Written by `npm run api:update`. docs/compatibility.md says what may change.';

const packages = packagesOf();
const entries = packages.flatMap(entryPointsOf);
const surface = new Surface(entries);
for (const { specifier, source } of entries) if (!UNSTABLE.test(specifier)) surface.promise(source);

function section(title: string, lines: readonly string[]): string {
  return `## ${title}\n\n${lines.join('\n')}\n`;
}

function exportsOf({ specifier, source }: EntryPoint): string {
  return section(UNSTABLE.test(specifier) ? `${specifier} (unstable)` : specifier, surface.namesIn(source));
}

async function reportOf(each: Package): Promise<string> {
  return [
    `# ${each.manifest.name}\n\n${NOTICE}\n`,
    ...(each.manifest.bin ? [section('Command', await describeCommand(each))] : []),
    ...entryPointsOf(each).map(exportsOf),
    section(
      'Declarations: the promised exports, and the types that they reach',
      surface.promisedIn(each.name),
    ),
  ].join('\n');
}

const reports: Record<string, string> = {};
for (const each of packages) reports[`api/${each.name}.txt`] = await reportOf(each);
checkOrUpdate(
  reports,
  'A promised line that goes or changes may break users, and a new one is for ever. ' +
    'If the change is meant, run: npm run api:update',
);
