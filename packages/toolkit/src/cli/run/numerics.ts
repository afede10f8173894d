import type { Command } from 'commander';
import { NumericsError, type NumericsKind, type NumericsReport } from '../../numerics/report.ts';
import { checkKinds, type NumericsOptions, type NumericsWatch } from '../../numerics/watch.ts';

export interface NumericsFlags {
  readonly numerics?: boolean;
  readonly failOn?: readonly NumericsKind[];
}

/** What a watched run found, and the exit status that follows. */
export interface NumericsOutcome {
  readonly report: NumericsReport;
  readonly status: number;
}

/** What a shell shows for an arithmetic exception (SIGFPE). */
const FAILED_STATUS = 136;

export function addNumericsFlags(command: Command): Command {
  const addKinds = (text: string, earlier: readonly NumericsKind[] = []): NumericsKind[] => [
    ...earlier,
    ...checkKinds(
      '--fail-on',
      text.split(',').map((kind) => kind.trim()),
    ),
  ];
  return command
    .option('--numerics', 'show where values saturated, wrapped, became NaN or infinite, or were flushed')
    .option(
      '--fail-on <kinds>',
      `the same, and exit with ${FAILED_STATUS} on any of saturated,wrapped,nan,infinity,flushed`,
      addKinds,
    );
}

export function wantsNumerics({ numerics, failOn }: NumericsFlags): boolean {
  return !!numerics || !!failOn;
}

/** Starts a watch if the flags ask for one. Gives the function that ends it, which takes the run's own status. */
export function watchForFlags(
  machine: { watchNumerics(options: NumericsOptions): NumericsWatch },
  flags: NumericsFlags,
): ((status: number) => NumericsOutcome) | undefined {
  if (!wantsNumerics(flags)) return undefined;
  const watch = machine.watchNumerics({ failOn: flags.failOn });
  return (status) => {
    try {
      return { report: watch.stop(), status };
    } catch (error) {
      if (!(error instanceof NumericsError)) throw error;
      // A run that has failed anyway keeps its own status.
      return { report: error.report, status: status || FAILED_STATUS };
    }
  };
}
