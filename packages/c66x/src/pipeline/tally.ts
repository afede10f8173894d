import type { LoopStatistics } from '@lanewise/toolkit';
import { unitNumber } from '../instructions/operands.ts';
import { UNIT_NAMES } from '../state.ts';
import type { Cycle, CycleGraph } from './cycle-graph.ts';
import { type FoundLoop, loopAt, resourcesOf } from './loop-report.ts';
import type { Plan } from './sequencer.ts';

/** What a program has used, added up from how often each cycle ran. */
export class Tally {
  instructions = 0;
  byReference = new Map<string, number>();
  private units = UNIT_NAMES.map(() => 0);
  private loops = new Map<number, FoundLoop>();
  /** How often each execute packet was fetched. */
  private fetches = new Map<number, number>();

  plus(graph: CycleGraph): Tally {
    const sum = new Tally();
    sum.instructions = this.instructions;
    sum.byReference = new Map(this.byReference);
    sum.units = [...this.units];
    sum.loops = new Map(this.loops);
    sum.fetches = new Map(this.fetches);
    for (const cycle of graph.all()) {
      const visits = graph.visits[cycle.id];
      if (!cycle.plan || visits === 0) continue;
      sum.addInstructions(cycle, cycle.plan, visits);
      sum.addLoop(loopAt(cycle.position, cycle.plan, graph.packets), visits);
    }
    return sum;
  }

  unitUse(): Record<string, number> {
    return Object.fromEntries(UNIT_NAMES.map((name, unit) => [`.${name}`, this.units[unit]]));
  }

  loopReports(): LoopStatistics[] {
    return [...this.loops.values()]
      .map((loop) => ({ ...loop, iterations: loop.starts ?? this.fetches.get(loop.address) ?? 0 }))
      .filter(({ body, iterations }) => body.length > 0 && iterations > 0)
      .sort((x, y) => y.iterations * y.interval - x.iterations * x.interval)
      .map(({ address, iterations, interval, body }) => ({
        address,
        iterations,
        interval,
        ...resourcesOf(body),
      }));
  }

  private addInstructions(
    { referenceRuns, callouts }: Cycle,
    { operations, packet }: Plan,
    visits: number,
  ): void {
    if (packet) this.fetches.set(packet.address, (this.fetches.get(packet.address) ?? 0) + visits);
    this.instructions += visits * operations.length;
    for (const { decoded, task, behaviour } of operations) {
      if (decoded.unit) this.units[unitNumber(decoded.unit)] += visits;
      const computing = behaviour.late?.task ?? task;
      const runs = referenceRuns + ((computing && callouts.get(computing)) ?? 0);
      const { mnemonic } = decoded.form;
      if (runs > 0) this.byReference.set(mnemonic, (this.byReference.get(mnemonic) ?? 0) + runs);
    }
  }

  private addLoop(loop: FoundLoop | undefined, visits: number): void {
    if (!loop) return;
    const known = this.loops.get(loop.address);
    const starts = loop.starts === undefined ? undefined : (known?.starts ?? 0) + loop.starts * visits;
    this.loops.set(loop.address, { ...(loop.body.length > 0 ? loop : (known ?? loop)), starts });
  }
}
