import { compileModule, instantiate } from '@lanewise/toolkit/internal';
import { type EngineParts, Trap } from '@lanewise/toolkit/isa';
import { type C66Cpu, NO_BRANCH } from '../cpu.ts';
import type { Cycle, CycleGraph } from './cycle-graph.ts';
import { Exit, emitRegion, REGION_IMPORTS } from './region.ts';
import { overlap, type Task } from './task.ts';

const MOST_REGION_CYCLES = 192;

/** How often code leaves by a new edge before it is translated again. Each later time takes four times more. */
const MISSES_BEFORE_RETRANSLATING = 64;

/** The fast engine. A region is a hot part of the cycle graph, as one WebAssembly function. */
export class Jit {
  regionsTranslated = 0;

  private readonly parts: EngineParts<C66Cpu>;
  private readonly graph: CycleGraph;
  /** The cycles of regions that are full. Translating these again would gain nothing. */
  private readonly settled = new WeakSet<Cycle>();
  /** Where the last region stopped, and why. */
  private leftAt?: Cycle;
  private exit: number = Exit.before;

  constructor(parts: EngineParts<C66Cpu>, graph: CycleGraph) {
    this.parts = parts;
    this.graph = graph;
  }

  /** Runs from `first` and gives the cycle that comes next, or undefined if the reference must run `first`. */
  run(first: Cycle): Cycle | undefined {
    if (this.exit === Exit.bailed) {
      this.exit = Exit.before;
      if (first === this.leftAt) return undefined;
    }
    const isHot = first.referenceRuns + first.earlierRuns >= this.parts.settings.jitThreshold;
    if (!first.enter && isHot && this.canTranslate(first)) this.translate(first);
    if (!first.enter) return undefined;
    first.enter();
    const last = this.leftAt as Cycle;
    if (this.exit !== Exit.after) return last;

    const { cpu } = this.parts;
    const edge = this.graph.edgeFrom(last, cpu.target, cpu.decisions);
    const rounds = Math.log2(++edge.misses / MISSES_BEFORE_RETRANSLATING) / 2;
    const isDue = rounds >= 0 && Number.isInteger(rounds);
    if (isDue && !this.settled.has(last) && this.mayJoin(edge.to)) this.translate(last);
    return edge.to;
  }

  private canTranslate(cycle: Cycle): boolean {
    if (cycle.isWatched) return false;
    try {
      const { tasks } = this.graph.planOf(cycle);
      return !tasks.some((task) => task.action.isReferenceOnly || racesWithAnother(task, tasks));
    } catch (error) {
      // The trap comes again if the guest really goes there.
      if (error instanceof Trap) return false;
      throw error;
    }
  }

  /** Code that has never run stays out, which keeps error paths from slowing the compiler. */
  private mayJoin(cycle: Cycle): boolean {
    const hasRun =
      this.graph.visits[cycle.id] + cycle.earlierRuns > 0 || this.parts.settings.jitThreshold === 0;
    return hasRun && !this.settled.has(cycle) && this.canTranslate(cycle);
  }

  /** Follows the commonest edges first, so that they fall through. */
  private discover(entry: Cycle): Cycle[] {
    const { graph } = this;
    const found = new Set<Cycle>();
    const waiting = [entry];
    for (let cycle = waiting.pop(); cycle && found.size < MOST_REGION_CYCLES; cycle = waiting.pop()) {
      if (found.has(cycle) || !this.mayJoin(cycle)) continue;
      found.add(cycle);
      const { mayBranch, mayDecide } = graph.planOf(cycle);
      if (!mayBranch && !mayDecide) graph.edgeFrom(cycle, NO_BRANCH, 0);
      const next = [...cycle.edges.values()].map(({ to }) => to);
      waiting.push(...next.sort((x, y) => graph.visits[x.id] - graph.visits[y.id]));
    }
    return [...found];
  }

  private translate(entry: Cycle): void {
    const { cpu, memory } = this.parts;
    const cycles = this.discover(entry);
    const callouts: { task: Task; cycle: Cycle }[] = [];
    const code = emitRegion(
      cycles,
      this.graph,
      memory.layout,
      (task, cycle) => callouts.push({ task, cycle }) - 1,
    );
    const host = {
      memory: memory.wasm,
      issue: (index: number): number => {
        const { task, cycle } = callouts[index];
        cpu.issue(task);
        cycle.callouts.set(task, (cycle.callouts.get(task) ?? 0) + 1);
        return 0;
      },
      leave: (index: number, exit: number, target: number, decisions: number): number => {
        this.leftAt = cycles[index];
        this.exit = exit;
        cpu.target = target >>> 0;
        cpu.decisions = decisions;
        return 0;
      },
    };
    const module = compileModule(code, Object.values(REGION_IMPORTS), memory.layout.wasmPages);
    const main = instantiate(module, host);
    for (const [index, cycle] of cycles.entries()) cycle.enter = () => main(index);
    if (cycles.length === MOST_REGION_CYCLES) for (const cycle of cycles) this.settled.add(cycle);
    this.regionsTranslated++;
  }
}

/** A task with no translation runs out of its turn, which would show if another wrote the same register. */
function racesWithAnother(task: Task, tasks: readonly Task[]): boolean {
  if (task.action.translate) return false;
  const others = tasks.flatMap((other) => (other === task ? [] : other.action.writes));
  return task.action.writes.some((write) =>
    others.some((other) => other.delay === write.delay && overlap(write, other)),
  );
}
