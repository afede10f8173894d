import type { FlowGraph } from './flow-graph.ts';
import type { Slot } from './fragment.ts';
import type { Block } from './region.ts';

/** Every way out of a loop stores all that it has held back, so a long one would compile slowly. */
const MOST_INSTRUCTIONS_HOLDING = 32;
const MOST_SLOTS_HELD = 20;

/** How the smallest loop through a header keeps its registers. */
export interface LoopPlan {
  /** In locals from one pass to the next. */
  readonly carried: ReadonlySet<Slot>;
  /** Those of `carried` that are stored only on leaving `body`. The stores would crowd out the guest's own. */
  readonly held: ReadonlySet<Slot>;
  readonly body: readonly Block[];
}

/** Only innermost loops carry anything. Outer ones would crowd the host's registers. */
export function planLoop(graph: FlowGraph<Block>, header: Block): LoopPlan {
  const body = graph.smallestLoop(header);
  if (body.slice(1).some((node) => graph.isLoopHeader(node))) {
    return { carried: new Set(), held: new Set(), body: [] };
  }
  const held = slotsToHold(body);
  return { carried: new Set([...readBeforeWritten(body), ...held]), held, body };
}

function readBeforeWritten(body: readonly Block[]): Set<Slot> {
  const read = new Set<Slot>();
  const written = new Set<Slot>();
  for (const { operations, flow, edges } of body) {
    for (const { fragment } of operations) {
      if (!fragment) return read;
      for (const slot of fragment.reads) if (!written.has(slot)) read.add(slot);
      for (const slot of fragment.writes) written.add(slot);
    }
    if (flow.kind === 'call' && edges.length === 1) break;
  }
  return read;
}

function slotsToHold(body: readonly Block[]): Set<Slot> {
  const operations = body.flatMap((node) => node.operations);
  const callsOut = body.some(({ flow }) => flow.kind === 'call') || operations.some((it) => !it.fragment);
  if (callsOut || operations.length > MOST_INSTRUCTIONS_HOLDING) return new Set();
  const written = operations.flatMap(({ fragment }) => [...(fragment?.writes ?? [])]);
  const held = new Set(written.filter((slot) => slot.canLag));
  return held.size <= MOST_SLOTS_HELD ? held : new Set();
}
