import { print } from '@lanewise/toolkit/cli';
import { LanewiseError, printable } from '@lanewise/toolkit/isa';
import { checkSources } from '../host/check.ts';
import { isPcoreProgram, isTensorProgram } from '../host/prepare.ts';
import { appOptionsOf, formatLabelled, readSources, type SourceFlags } from './sources.ts';

export interface CheckFlags extends SourceFlags {
  readonly json?: boolean;
  readonly quiet?: boolean;
}

const STATUS = { clean: 0, unportable: 1, errors: 2 };

export async function check(files: readonly string[], flags: CheckFlags): Promise<number> {
  const other = files.find((file) => !isPcoreProgram(file) && !isTensorProgram(file));
  if (other !== undefined) throw new LanewiseError(`${printable(other)}: check takes .m and .p files`);
  const result = await checkSources(readSources(files), appOptionsOf(flags));
  const { errors, unportable, warnings } = result;
  if (flags.json) {
    print(JSON.stringify({ format: 1, ...result }));
  } else {
    const groups = { error: errors, unportable, warning: flags.quiet ? [] : warnings };
    for (const [label, found] of Object.entries(groups))
      if (found.length > 0) print(formatLabelled(label, found));
    print(`errors: ${errors.length}, unportable: ${unportable.length}, warnings: ${warnings.length}`);
  }
  return errors.length > 0 ? STATUS.errors : unportable.length > 0 ? STATUS.unportable : STATUS.clean;
}
