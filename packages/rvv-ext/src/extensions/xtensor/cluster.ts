// Several harts that run in turn, pass messages and share some of their main memory.

import { hex, LanewiseError, type Machine, type Memory, type RunResult } from '@lanewise/toolkit/isa';

/** For `msgsend`, `count` is how many harts will wait. For `msgwait`, it is how many sends to wait for. */
interface Message {
  readonly id: number;
  readonly count: number;
}

/** The state of one message id. A round ends when all its waiters have passed, and uses up its sends. */
interface Round {
  sends: number;
  waiters: number;
  readonly passed: Set<Port>;
}

/** One hart's connection to the others. */
class Port {
  /** What its last `msgwait` is still waiting for. */
  waitingFor: Message | undefined;
  private readonly rounds: Map<number, Round>;

  constructor(rounds: Map<number, Round>) {
    this.rounds = rounds;
  }

  get isBlocked(): boolean {
    return !!this.waitingFor && !this.canPass(this.waitingFor);
  }

  send({ id, count }: Message): void {
    const round = this.round(id);
    round.sends++;
    round.waiters = count;
  }

  tryWait(message: Message): boolean {
    this.waitingFor = this.canPass(message) ? undefined : message;
    if (this.waitingFor) return false;
    const round = this.round(message.id);
    if (message.count > 0 && round.passed.add(this).size >= round.waiters) {
      round.sends -= message.count;
      round.passed.clear();
    }
    return true;
  }

  /** A hart passes once in a round, so that a quick one cannot lap the others at a barrier. */
  private canPass({ id, count }: Message): boolean {
    const { sends, passed } = this.round(id);
    return count === 0 || (sends >= count && !passed.has(this));
  }

  round(id: number): Round {
    const round = this.rounds.get(id) ?? { sends: 0, waiters: 0, passed: new Set() };
    this.rounds.set(id, round);
    return round;
  }
}

/** A machine is in here only during its turn. Its memory is the one object that it shares with its hart. */
const ports = /* @__PURE__ */ new WeakMap<Memory, Port>();

export function portOf(memory: Memory): Port | undefined {
  return ports.get(memory);
}

export interface SharedRange {
  readonly address: number;
  readonly size: number;
}

export interface ClusterOptions {
  /** Main memory that all the harts see. Each machine must have it mapped. It starts as the first one's. */
  readonly shared?: readonly SharedRange[];
}

export interface Cluster {
  /**
   * Runs until every hart has ended, or one reaches a breakpoint or `maxSteps`; the rest are then `paused`,
   * and another call resumes. Throws a `LanewiseError` if all that have not ended wait for messages.
   */
  run(options?: { readonly maxSteps?: number }): RunResult[];
}

/**
 * Joins loaded machines, so that `msgsend` and `msgwait` work between them. They take turns in a fixed
 * order, so every run gives the same result.
 *
 * @example
 * connectHarts([producer, consumer], { shared: [{ address: 0x8000_0000, size: 4096 }] }).run();
 */
export function connectHarts(machines: readonly Machine[], { shared = [] }: ClusterOptions = {}): Cluster {
  if (machines.length === 0 || new Set(machines).size < machines.length) {
    throw new LanewiseError('a cluster needs one or more machines, all different');
  }
  for (const range of shared) requireMapped(machines, range);
  const rounds = new Map<number, Round>();
  const harts = machines.map((machine) => ({ machine, port: new Port(rounds) }));
  const publish = (from: Machine): void => {
    for (const { address, size } of shared) {
      const bytes = from.memory.read(address, size);
      for (const { memory } of machines) if (memory !== from.memory) memory.write(address, bytes);
    }
  };

  const takeTurn = ({ machine, port }: (typeof harts)[number], maxSteps?: number): RunResult => {
    ports.set(machine.memory, port);
    port.waitingFor = undefined;
    try {
      return machine.run({ maxSteps, shouldPause: () => true });
    } finally {
      ports.delete(machine.memory);
      publish(machine);
    }
  };

  return {
    run({ maxSteps = Number.POSITIVE_INFINITY } = {}) {
      const results = harts.map((): RunResult => ({ reason: 'paused', status: 0, steps: 0 }));
      publish(machines[0]);
      for (;;) {
        const live = [...harts.keys()].filter((i) => results[i].reason === 'paused');
        if (live.length === 0) return results;
        const ready = live.filter((i) => !harts[i].port.isBlocked);
        if (ready.length === 0) {
          throw new LanewiseError(`deadlock: ${live.map((i) => describeWait(i, harts[i])).join('; ')}`);
        }
        for (const i of ready) {
          const { steps } = results[i];
          const turn = takeTurn(harts[i], maxSteps - steps);
          results[i] = { ...turn, steps: steps + turn.steps };
          if (turn.reason === 'breakpoint' || turn.reason === 'step-limit') return results;
        }
      }
    },
  };
}

function requireMapped(machines: readonly Machine[], { address, size }: SharedRange): void {
  for (const [i, { memory }] of machines.entries()) {
    const mapped = memory.regionsIn(address, size).reduce((sum, { start, end }) => sum + end - start, 0);
    if (size > 0 && mapped === size) continue;
    throw new LanewiseError(`hart ${i} has not mapped the ${size} shared bytes at ${hex(address)}`);
  }
}

function describeWait(index: number, { machine, port }: { machine: Machine; port: Port }): string {
  const { id, count } = port.waitingFor as Message;
  const { sends, waiters, passed } = port.round(id);
  const progress = passed.has(port)
    ? `whose last round ${passed.size} of ${waiters} harts have passed`
    : `which has ${sends} of ${count} sends`;
  return `hart ${index} waits at ${machine.symbolAt(machine.pc) ?? hex(machine.pc)} for message ${id}, ${progress}`;
}
