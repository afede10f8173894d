import { observer } from '@lanewise/numerics/internal';
import { probe } from '@lanewise/toolkit/internal';
import {
  type CountRuns,
  type Engine,
  type EngineParts,
  GuestExit,
  hex,
  type NextStep,
  type Statistics,
  type Stops,
  Trap,
} from '@lanewise/toolkit/isa';
import type { C66Cpu } from '../cpu.ts';
import { printInstruction } from '../syntax/print.ts';
import { type Cycle, CycleGraph } from './cycle-graph.ts';
import { Jit } from './jit.ts';
import type { Operation } from './packets.ts';
import { isDrained, type Position } from './position.ts';
import { positionShape } from './position-shape.ts';
import { type Plan, wantsPacket } from './sequencer.ts';
import { Tally } from './tally.ts';
import type { Task } from './task.ts';

/** Runs the processor cycle by cycle: by the reference semantics, and as WebAssembly once code is hot. */
export class PipelineEngine implements Engine {
  private readonly parts: EngineParts<C66Cpu>;
  private readonly graph: CycleGraph;
  private readonly jit?: Jit;
  private breakpoints: ReadonlySet<number> = new Set();
  private ends: ReadonlySet<number> = new Set();
  /** What ran in the graphs that have been dropped. */
  private earlier = new Tally();
  private cycle?: Cycle;
  private count?: CountRuns;
  /** Set when code has changed. The graph is dropped before the next cycle. */
  private isStale = false;
  /** The stops and services that the graph was made for, and whether they may have changed since. */
  private places = { key: '', mayDiffer: false };

  constructor(parts: EngineParts<C66Cpu>) {
    const { cpu, memory, budget, settings } = parts;
    this.parts = parts;
    this.graph = new CycleGraph(memory, () => ({
      breakpoints: this.breakpoints,
      ends: this.ends,
      services: cpu.services,
    }));
    if (settings.engine === 'jit') this.jit = new Jit(parts, this.graph);
    memory.onCodeChange = (start, end) => {
      if (!this.graph.packets.holdsCodeIn(start, end)) return;
      this.isStale = true;
      budget.grant(0);
    };
  }

  stopAt({ breakpoints, ends }: Stops): void {
    this.breakpoints = new Set(breakpoints);
    this.ends = new Set(ends);
    this.places.mayDiffer = true;
  }

  isAtStop(): boolean {
    return this.current().isStop;
  }

  run(limit: number): void {
    const { budget } = this.parts;
    const { jit, graph } = this;
    let cycle = this.current();
    budget.grant(limit);
    while (!budget.isSpent && !cycle.isStop && !graph.isFull) {
      cycle = jit?.run(cycle) ?? this.execute(cycle);
      this.moveTo(cycle);
    }
  }

  nextStep(): NextStep {
    const cycle = this.current();
    const { operations, packet } = this.graph.planOf(cycle);
    const address = packet?.address ?? operations[0]?.address ?? cycle.position.pc;
    return {
      event: {
        address,
        mnemonic: operations.map(({ decoded }) => decoded.form.mnemonic).join(' || ') || 'nop',
        get text() {
          return (
            operations.map(({ decoded, address }) => printInstruction(decoded, address)).join(' || ') || 'NOP'
          );
        },
      },
      execute: () => this.moveTo(this.execute(this.current())),
    };
  }

  statistics(): Statistics {
    const { cpu } = this.parts;
    const tally = this.earlier.plus(this.graph);
    return {
      instructions: tally.instructions,
      regionsTranslated: this.parts.budget.count > 0 ? (this.jit?.regionsTranslated ?? 0) : 0,
      byReference: tally.byReference,
      pipeline: {
        cycles: cpu.cycles,
        stalls: cpu.stalls,
        units: tally.unitUse(),
        loops: tally.loopReports(),
      },
    };
  }

  countWith(count: CountRuns | undefined): void {
    this.dropGraph();
    this.count = count;
  }

  reset(): void {
    this.stopAt({ breakpoints: [], ends: [] });
    this.countVisits();
    this.graph.zeroCounts();
    this.earlier = new Tally();
  }

  snapshot(): Position {
    return this.parts.cpu.position;
  }

  checkSnapshot(position: unknown, path: string): string | undefined {
    return positionShape()(position, path);
  }

  restore(position: Position): void {
    this.parts.cpu.position = position;
  }

  private current(): Cycle {
    if (this.places.mayDiffer) this.checkPlaces();
    if (this.isStale || this.graph.isFull) this.dropGraph();
    const { position } = this.parts.cpu;
    const cycle = this.cycle?.position === position ? this.cycle : this.graph.at(position);
    this.moveTo(cycle);
    return cycle;
  }

  /** Loading the same program again sets the same places, and so keeps the graph. */
  private checkPlaces(): void {
    const key = [this.breakpoints, this.ends, this.parts.cpu.services].map((it) => [...it.keys()]).join(';');
    this.isStale ||= key !== this.places.key;
    this.places = { key, mayDiffer: false };
  }

  private dropGraph(): void {
    // If nothing has run since the reset, the regions were those of an earlier program.
    if (this.jit && this.parts.budget.count === 0) this.jit.regionsTranslated = 0;
    this.earlier = this.earlier.plus(this.graph);
    this.countVisits();
    this.graph.clear();
    this.cycle = undefined;
    this.isStale = false;
  }

  private countVisits(): void {
    const { count, graph } = this;
    if (!count) return;
    for (const { id, plan } of graph.all()) {
      if (!plan || graph.visits[id] === 0) continue;
      for (const { address, decoded } of plan.operations)
        count(address, decoded.form.mnemonic, graph.visits[id]);
    }
  }

  private moveTo(cycle: Cycle): void {
    this.cycle = cycle;
    this.parts.cpu.position = cycle.position;
  }

  /** Runs one cycle by the reference semantics, and gives the next. */
  private execute(cycle: Cycle): Cycle {
    const { cpu, budget } = this.parts;
    if (cycle.isWatched) this.serve(cycle.position);
    const plan = this.graph.planOf(cycle);
    const { tasks, landing, stalls } = plan;
    if (probe.onInstruction) {
      for (const { decoded } of plan.operations) probe.onInstruction(decoded.form.mnemonic);
    }
    cpu.beginCycle();
    for (const task of tasks) {
      try {
        cpu.issue(task);
        if (observer.active) this.attribute(task, plan, cycle.position);
      } catch (error) {
        throw error instanceof Trap
          ? blame(
              error,
              plan.operations.find((it) => it.task === task),
              cpu.pc,
            )
          : error;
      }
    }
    cpu.endCycle(landing);
    if (stalls) cpu.stalls++;
    cycle.referenceRuns++;
    this.graph.visits[cycle.id]++;
    budget.spendOne();
    return this.graph.edgeFrom(cycle, cpu.target, cpu.decisions).to;
  }

  /** Tells the numerics report which instruction a task belongs to. One that reads late issued cycles ago. */
  private attribute(task: Task, { operations }: Plan, { reading }: Position): void {
    const operation =
      operations.find((it) => it.task === task) ??
      reading
        .map(({ address }) => this.graph.packets.operationAt(address))
        .find(({ behaviour }) => behaviour.late?.task === task);
    if (!operation) return;
    const { decoded, address } = operation;
    observer.active?.instruction(() => printInstruction(decoded, address), address);
  }

  private serve(position: Position): void {
    // Only an interrupt could wake the processor, and there are none.
    if (position.isIdle && isDrained(position)) throw new GuestExit(0);
    if (wantsPacket(position)) this.parts.cpu.services.get(position.pc)?.();
  }
}

/** A trap's site is the packet to be fetched. The culprit may be further into it, or in the loop buffer. */
function blame(trap: Trap, operation: Operation | undefined, pc: number): Trap {
  if (!operation || operation.address === pc) return trap;
  const { decoded, address } = operation;
  return new Trap(trap.kind, `${trap.reason}, in '${printInstruction(decoded, address)}' at ${hex(address)}`);
}
