import { LanewiseError, printable, Trap } from '../../errors.ts';
import { hex } from '../../format.ts';
import type { Host } from '../../linux/host.ts';
import type { Machine } from '../../machine/machine.ts';
import { nodeHost } from '../../node/host.ts';
import { interruptibly } from '../../node/interruptibly.ts';
import { EXIT, exitStatusOf } from '../exit-status.ts';
import { writeError } from '../output.ts';

/** How a run ended. */
export interface Ending {
  readonly reason: 'exit' | 'end' | 'step-limit' | 'interrupted' | 'killed' | 'trap' | 'error';
  /** The command's exit status. */
  readonly status: number;
  /** What went wrong, unless the guest finished. */
  readonly message?: string;
  readonly trap?: Trap;
}

/** Node sees a signal only between turns of its event loop. */
const SLICE_MILLISECONDS = 50;

const LINE_FEED = 0x0a;

class InterruptedRead extends Error {}

/** Runs a guest on this process's streams, so that Ctrl-C can stop it. */
export class Supervisor {
  readonly host: Host;
  hasPrinted = false;
  /** Called before the guest prints or waits, so that a trace keeps in step with it. */
  flushTrace: () => void = () => {};

  private isMidLine = false;
  private isInterrupted = false;
  private isRunning = false;
  private readonly interrupt = (): void => {
    this.isInterrupted = true;
  };

  constructor(folders: readonly string[]) {
    const host = nodeHost({ folders, grantHint: 'grant its folder with --dir' });
    const beforeOutput = (): void => {
      this.hasPrinted = true;
      this.flushTrace();
    };
    this.host = {
      ...host,
      stdin: (buffer) => this.whileBlocked(() => host.stdin?.(buffer) ?? 0),
      stdout: (bytes) => {
        beforeOutput();
        host.stdout?.(bytes);
      },
      stderr: (bytes) => {
        beforeOutput();
        host.stderr?.(bytes);
        this.isMidLine = bytes.at(-1) !== LINE_FEED;
      },
    };
  }

  /** Writes to standard error, on a fresh line even if the guest left one open. */
  say(text: string): void {
    writeError(this.isMidLine ? `\n${text}` : text);
    this.isMidLine = false;
  }

  /** `stepsTaken` have been used of `maxSteps` already. */
  async run(machine: Machine, maxSteps: number, stepsTaken = 0): Promise<Ending> {
    this.isRunning = true;
    process.on('SIGINT', this.interrupt);
    try {
      return await this.runInSlices(machine, maxSteps, stepsTaken);
    } catch (error) {
      if (error instanceof InterruptedRead) {
        const message = `interrupted at ${describePlace(machine)}, while it waited for input`;
        return { reason: 'interrupted', status: EXIT.interrupted, message };
      }
      if (!(error instanceof LanewiseError)) throw error;
      return endingOf(error);
    } finally {
      this.isRunning = false;
      process.off('SIGINT', this.interrupt);
    }
  }

  private async runInSlices(machine: Machine, maxSteps: number, stepsTaken: number): Promise<Ending> {
    let steps = stepsTaken;
    const where = (): string => `at ${describePlace(machine)}, after ${steps} instructions`;
    while (!this.isInterrupted) {
      const deadline = Date.now() + SLICE_MILLISECONDS;
      const result = machine.run({ maxSteps: maxSteps - steps, shouldPause: () => Date.now() >= deadline });
      const { reason, status } = result;
      steps += result.steps;
      if (reason === 'exit' || reason === 'end') return { reason, status };
      if (reason === 'step-limit')
        return { reason, status: EXIT.stepLimit, message: `step limit reached ${where()}` };
      this.flushTrace();
      await new Promise(setImmediate);
    }
    return { reason: 'interrupted', status: EXIT.interrupted, message: `interrupted ${where()}` };
  }

  /** No handler can run during a blocking read. */
  private whileBlocked(read: () => number): number {
    this.flushTrace();
    if (!this.isRunning) return read();
    return interruptibly(read, () => {
      throw new InterruptedRead();
    });
  }
}

export function endingOf(error: LanewiseError): Ending {
  const trap = error instanceof Trap ? error : undefined;
  return { reason: trap ? 'trap' : 'error', status: exitStatusOf(error), message: error.message, trap };
}

export function describePlace(machine: Machine): string {
  const { pc, program } = machine;
  const symbol = machine.symbolAt(pc);
  const source = program?.sourceAt?.(pc);
  const parts = [hex(pc), symbol && `<${symbol}>`, source && `(${source.file}:${source.line})`];
  return printable(parts.filter(Boolean).join(' '));
}
