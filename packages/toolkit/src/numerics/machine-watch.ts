import type { Machine } from '../machine/machine.ts';
import type { Runner } from '../machine/runner.ts';
import type { NumericsSite } from './report.ts';
import { type NumericsOptions, type NumericsWatch, NumericsWatches } from './watch.ts';

/** The numerics watches on a machine that runs machine code. */
export class MachineWatches {
  private readonly watches = new NumericsWatches();
  private readonly machine: Machine;
  private readonly runner: Runner;

  constructor(machine: Machine, runner: Runner) {
    this.machine = machine;
    this.runner = runner;
  }

  start(options: NumericsOptions): NumericsWatch {
    const { watches, runner } = this;
    const watch = watches.start(options);
    runner.wrapStep = ({ event, execute }) =>
      watches.run(execute, (instruction) =>
        this.siteOf(instruction?.address ?? event.address, (instruction ?? event).text),
      );
    return {
      stop() {
        try {
          return watch.stop();
        } finally {
          if (!watches.isWatching) runner.wrapStep = undefined;
        }
      },
    };
  }

  private siteOf(address: number, text: string): NumericsSite {
    const { machine } = this;
    return {
      address,
      symbol: machine.symbolAt(address),
      source: machine.program?.sourceAt?.(address),
      instruction: text,
    };
  }
}
