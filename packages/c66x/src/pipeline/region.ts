// Lays a region out as WebAssembly. All state stays in linear memory and is exact between cycles, so a
// region can be entered at any of its cycles and left at no cost.

import {
  assign,
  block,
  branch,
  branchTable,
  call,
  ENGINE_OFFSETS,
  Locals,
  loop,
  unreachable,
  when,
} from '@lanewise/toolkit/internal';
import type { Layout } from '@lanewise/toolkit/isa';
import { type Code, f64, type I32, i32 } from '@lanewise/toolkit/wasm';
import { NO_BRANCH } from '../cpu.ts';
import { RING, RING_BYTES, STATE } from '../state.ts';
import { Frame, Translator } from '../translator.ts';
import type { Cycle, CycleGraph, Edge } from './cycle-graph.ts';
import type { Task } from './task.ts';

/** Why a region stopped at a cycle. */
export const Exit = {
  /** The budget ran out before it. */
  before: 0,
  /** It met a rare case, and has changed nothing that the reference engine will not do again. */
  bailed: 1,
  /** It ran, and the region does not have the cycle that follows. */
  after: 2,
} as const;

export const REGION_IMPORTS = {
  issue: { importName: 'issue', parameters: ['i32'], result: 'i32' },
  leave: { importName: 'leave', parameters: ['i32', 'i32', 'i32', 'i32'], result: 'i32' },
} as const;

/** A return with more callers than this finds the rest through the host. */
const MOST_EDGES = 8;

/** `numberCallout` gives the number by which the host will know a task that has no translation. */
export function emitRegion(
  cycles: readonly Cycle[],
  graph: CycleGraph,
  layout: Layout,
  numberCallout: (task: Task, cycle: Cycle) => number,
): ReturnType<Locals['define']> {
  const locals = new Locals();
  const index = locals.parameter('i32');
  const frame = new Frame(locals, layout);
  const { now, target, decisions } = frame;
  const budget = locals.declare('i32');
  const exit = locals.declare('i32');
  const budgetOffset = layout.engine + ENGINE_OFFSETS.budget;
  const starts = cycles.map(() => Symbol('cycle'));
  const [dispatch, done, stray] = [Symbol('dispatch'), Symbol('done'), Symbol('stray')];

  function leave(from: number, why: number): Code {
    return [assign(index, i32.const(from)), assign(exit, i32.const(why)), branch(done)];
  }

  function goTo(from: number, { to }: Edge): Code {
    const next = cycles.indexOf(to);
    if (next < 0) return leave(from, Exit.after);
    return next > from ? branch(starts[next]) : [assign(index, i32.const(next)), branch(dispatch)];
  }

  function takes(edge: Edge): I32 {
    return i32.and(i32.eq(target, edge.target), i32.eq(decisions, edge.decisions));
  }

  function emitCycle(cycle: Cycle, at: number): Code {
    const { tasks, landing, stalls, mayBranch, mayDecide } = graph.planOf(cycle);
    const translator = new Translator(frame, leave(at, Exit.bailed));
    for (const task of tasks) {
      if (task.action.translate) translator.issue(task);
      else translator.callOut(call(REGION_IMPORTS.issue, i32.const(numberCallout(task, cycle))));
    }
    const edges = [...cycle.edges.values()]
      .sort((x, y) => graph.visits[y.to.id] - graph.visits[x.to.id])
      .slice(0, MOST_EDGES);
    return [
      when(i32.ltS(budget, 0), leave(at, Exit.before)),
      assign(target, i32.const(NO_BRANCH)),
      assign(decisions, i32.const(0)),
      translator.finish(landing),
      assign(now, i32.and(i32.add(now, RING.slotBytes), RING_BYTES - 1)),
      assign(budget, i32.sub(budget, 1)),
      increment(graph.visitsOffset + Float64Array.BYTES_PER_ELEMENT * cycle.id),
      stalls ? increment(STATE.stalls) : [],
      mayBranch || mayDecide
        ? [edges.map((edge) => when(takes(edge), goTo(at, edge))), leave(at, Exit.after)]
        : goTo(at, edges[0]),
    ];
  }

  const jump = block(stray, branchTable(index, [...starts, stray]));
  const body = cycles.reduce<Code>(
    (before, cycle, at) => [block(starts[at], before), emitCycle(cycle, at)],
    [jump, unreachable],
  );
  return locals.define('i32', [
    assign(now, i32.load(0, STATE.now)),
    assign(budget, i32.load(0, budgetOffset)),
    block(done, loop(dispatch, body)),
    i32.store(0, STATE.now, now),
    i32.store(0, budgetOffset, budget),
    call(REGION_IMPORTS.leave, index, exit, target, decisions).code,
  ]);
}

function increment(offset: number): Code {
  return f64.store(0, offset, f64.add(f64.load(0, offset), 1));
}
