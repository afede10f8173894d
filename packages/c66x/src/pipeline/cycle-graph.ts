import type { Memory } from '@lanewise/toolkit';
import { ENGINE_OFFSETS } from '@lanewise/toolkit/internal';
import { Packets } from './packets.ts';
import { isDrained, keyOf, type Position } from './position.ts';
import { type Plan, planCycle, positionAfter, wantsPacket } from './sequencer.ts';
import { DECISION_BITS, type Task } from './task.ts';

/** Bounds the host memory that a guest can take. Each cycle also has a counter in linear memory. */
const MOST_CYCLES = 2 ** 16;

/** A way out of a cycle that the program has taken. */
export interface Edge {
  readonly target: number;
  readonly decisions: number;
  readonly to: Cycle;
  /** How often translated code had to leave, because it did not have this edge. */
  misses: number;
}

/** A position that the program has reached, with what the engines have learned about it. */
export interface Cycle {
  readonly id: number;
  readonly position: Position;
  /** Whether the engine must look before it runs this cycle: it has a stop or a host service. */
  readonly isWatched: boolean;
  readonly isStop: boolean;
  readonly edges: Map<number, Edge>;
  plan?: Plan;
  referenceRuns: number;
  /** The same, before the machine was last reset. */
  earlierRuns: number;
  /** How often translated code called each task's reference semantics. */
  readonly callouts: Map<Task, number>;
  /** Runs translated code from this cycle on. */
  enter?: () => void;
}

export interface Places {
  readonly breakpoints: ReadonlySet<number>;
  readonly ends: ReadonlySet<number>;
  readonly services: ReadonlyMap<number, unknown>;
}

/** The positions that a program goes through. Each is planned once, and both engines follow the plans. */
export class CycleGraph {
  readonly packets: Packets;
  /** Where in linear memory `visits` lies. */
  readonly visitsOffset: number;
  /** How often each cycle ran, by its `id`. */
  readonly visits: Float64Array;

  private readonly cycles = new Map<string, Cycle>();
  private readonly places: () => Places;

  constructor(memory: Memory, places: () => Places) {
    this.packets = new Packets(memory);
    this.places = places;
    this.visitsOffset = memory.layout.engine + ENGINE_OFFSETS.lookUp;
    // A region that is being translated may add cycles to a graph that is already full.
    this.visits = new Float64Array(memory.wasm.buffer, this.visitsOffset, 1.5 * MOST_CYCLES);
  }

  get isFull(): boolean {
    return this.cycles.size >= MOST_CYCLES;
  }

  all(): Iterable<Cycle> {
    return this.cycles.values();
  }

  at(position: Position): Cycle {
    const key = keyOf(position);
    let cycle = this.cycles.get(key);
    if (!cycle) {
      cycle = this.create(position);
      this.cycles.set(key, cycle);
    }
    return cycle;
  }

  /** Traps if the cycle would fetch something that is not an execute packet. */
  planOf(cycle: Cycle): Plan {
    const { position } = cycle;
    // Past its end, a program goes on with empty cycles until all that it started is done.
    cycle.plan ??= planCycle(
      position,
      this.packets,
      wantsPacket(position) && !this.places().ends.has(position.pc),
    );
    return cycle.plan;
  }

  edgeFrom(cycle: Cycle, target: number, decisions: number): Edge {
    const key = target * 2 ** DECISION_BITS + decisions;
    let edge = cycle.edges.get(key);
    if (!edge) {
      const to = this.at(positionAfter(cycle.position, this.planOf(cycle), target, decisions));
      edge = { target, decisions, to, misses: 0 };
      cycle.edges.set(key, edge);
    }
    return edge;
  }

  /** Starts the statistics again, and keeps the plans and translations. */
  zeroCounts(): void {
    this.visits.fill(0, 0, this.cycles.size);
    for (const cycle of this.cycles.values()) {
      cycle.earlierRuns += cycle.referenceRuns;
      cycle.referenceRuns = 0;
      cycle.callouts.clear();
    }
  }

  clear(): void {
    this.visits.fill(0, 0, this.cycles.size);
    this.cycles.clear();
    this.packets.clear();
  }

  private create(position: Position): Cycle {
    const { breakpoints, ends, services } = this.places();
    const { pc, isIdle } = position;
    const fetches = wantsPacket(position);
    const isStop = fetches && (ends.has(pc) ? isDrained(position) : breakpoints.has(pc));
    return {
      id: this.cycles.size,
      position,
      isStop,
      isWatched: isStop || isIdle || (fetches && services.has(pc)),
      edges: new Map(),
      plan: undefined,
      referenceRuns: 0,
      earlierRuns: 0,
      callouts: new Map(),
      enter: undefined,
    };
  }
}
