import { LanewiseError, Trap, type TrapKind } from '../../errors.ts';
import type { Machine, RunResult } from '../../machine/machine.ts';
import type { MemoryEvent } from '../../machine/runner.ts';
import { EXIT } from '../exit-status.ts';
import { describePlace, type Ending, endingOf } from '../run/supervisor.ts';

/** In gdb's own numbering. */
const SIGNAL = {
  interrupt: 2,
  illegal: 4,
  trap: 5,
  abort: 6,
  kill: 9,
  fault: 11,
  cpuLimit: 24,
} as const;

const TRAP_SIGNALS: Record<TrapKind, number> = {
  'illegal-instruction': SIGNAL.illegal,
  breakpoint: SIGNAL.trap,
  memory: SIGNAL.fault,
};

/** The signals of Linux that gdb numbers differently: SIGBUS, SIGUSR1 and SIGUSR2. */
const RENUMBERED: Readonly<Record<number, number>> = { 7: 10, 10: 30, 12: 31 };

/** So that Ctrl-C from gdb is seen. */
const SLICE_MILLISECONDS = 20;

export interface Watchpoint {
  /** As a stop reply names it: for writes, reads or both. */
  readonly kind: 'watch' | 'rwatch' | 'awatch';
  readonly address: number;
  readonly size: number;
}

export interface Stop {
  /** Undefined if the program has finished. */
  readonly signal?: number;
  /** Set once the program is gone. */
  readonly ending?: Ending;
  /** Why it stopped, for the user. */
  readonly message?: string;
  readonly watched?: Pick<Watchpoint, 'kind' | 'address'>;
}

/** The program under gdb's control. */
export class Inferior {
  stop: Stop = { signal: SIGNAL.trap };
  steps = 0;
  /** Set it to make `resume` return soon. */
  isInterrupted = false;

  private readonly machine: Machine;
  private readonly maxSteps: number;
  private readonly breakpoints = new Map<number, () => void>();
  private readonly watchpoints = new Map<string, Watchpoint>();
  /** How the program ends if the signal that stopped it is passed on. */
  private fate?: Ending;
  /**
   * On these processors a watchpoint stops an instruction before it runs, and gdb then steps over it.
   * Here it has run already, so `pc` stays on it, and that step runs nothing.
   */
  private heldPc?: number;

  constructor(machine: Machine, maxSteps: number) {
    this.machine = machine;
    this.maxSteps = maxSteps;
  }

  get pc(): number {
    return this.heldPc ?? this.machine.pc;
  }

  set pc(address: number) {
    if (address === this.pc) return;
    this.heldPc = undefined;
    this.machine.pc = address;
  }

  setBreakpoint(address: number, isSet: boolean): void {
    this.breakpoints.get(address)?.();
    this.breakpoints.delete(address);
    if (isSet) this.breakpoints.set(address, this.machine.addBreakpoint(address));
  }

  setWatchpoint(watchpoint: Watchpoint, isSet: boolean): void {
    const key = Object.values(watchpoint).join();
    if (isSet) this.watchpoints.set(key, watchpoint);
    else this.watchpoints.delete(key);
  }

  /** Forgets all that one gdb has set. */
  release(): void {
    for (const address of [...this.breakpoints.keys()]) this.setBreakpoint(address, false);
    this.watchpoints.clear();
    this.heldPc = undefined;
  }

  /** No handler ever runs, so any signal ends the program. */
  kill(signal: number = SIGNAL.kill): Stop {
    const message = `killed by gdb at ${describePlace(this.machine)}, after ${this.steps} instructions`;
    this.stop = { signal, ending: this.fate ?? { reason: 'killed', status: EXIT.killed, message } };
    return this.stop;
  }

  async resume(isStep: boolean): Promise<Stop> {
    this.fate = undefined;
    const wasHeld = this.heldPc !== undefined;
    this.heldPc = undefined;
    const isDone = wasHeld && (isStep || this.breakpoints.has(this.machine.pc));
    this.stop = isDone ? { signal: SIGNAL.trap } : await this.runWatched(isStep);
    return this.stop;
  }

  private async runWatched(isStep: boolean): Promise<Stop> {
    const { machine } = this;
    let watched: Stop['watched'];
    let running = machine.pc;
    const removeHooks =
      this.watchpoints.size > 0 &&
      machine.addHooks({
        before({ address }) {
          running = address;
        },
        memory: (access) => {
          if (!access.bank) watched ??= this.watchpointAt(access);
        },
      });
    try {
      for (;;) {
        const deadline = Date.now() + SLICE_MILLISECONDS;
        const result = this.runSlice(isStep, () => !!watched || Date.now() >= deadline);
        if (watched && result.reason !== 'exit') {
          this.heldPc = running;
          return { signal: SIGNAL.trap, watched };
        }
        if (result.reason !== 'paused') return this.stopAfter(result, isStep);
        await new Promise(setImmediate);
        if (this.isInterrupted) return { signal: SIGNAL.interrupt };
      }
    } catch (error) {
      if (!(error instanceof LanewiseError)) throw error;
      return this.doomed(error instanceof Trap ? TRAP_SIGNALS[error.kind] : SIGNAL.abort, endingOf(error));
    } finally {
      if (removeHooks) removeHooks();
    }
  }

  private runSlice(isStep: boolean, shouldPause: () => boolean): RunResult {
    const maxSteps = this.maxSteps - this.steps;
    const result = isStep && maxSteps > 0 ? this.machine.step() : this.machine.run({ maxSteps, shouldPause });
    this.steps += result.steps;
    return result;
  }

  private stopAfter({ reason, status, signal, steps }: RunResult, isStep: boolean): Stop {
    if (reason === 'exit' && signal) return this.doomed(RENUMBERED[signal] ?? signal, { reason, status });
    // A fragment or a called function stops once at its end, where its results can still be seen.
    const lingers = reason === 'end' && steps > 0 && (isStep || this.breakpoints.has(this.pc));
    if (reason === 'exit' || (reason === 'end' && !lingers)) return { ending: { reason, status } };
    if (reason !== 'step-limit' || this.steps < this.maxSteps) return { signal: SIGNAL.trap };
    const message = `step limit reached at ${describePlace(this.machine)}, after ${this.steps} instructions`;
    return this.doomed(SIGNAL.cpuLimit, { reason, status: EXIT.stepLimit, message });
  }

  private doomed(signal: number, fate: Ending): Stop {
    this.fate = fate;
    return { signal, message: fate.message };
  }

  private watchpointAt({ address, size, access }: MemoryEvent): Stop['watched'] {
    const unmoved = access === 'read' ? 'watch' : 'rwatch';
    for (const { kind, address: start, size: length } of this.watchpoints.values()) {
      const overlaps = address < start + length && start < address + size;
      if (overlaps && kind !== unmoved) return { kind, address: Math.max(address, start) };
    }
    return undefined;
  }
}
