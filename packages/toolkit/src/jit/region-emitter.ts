import { ENGINE_OFFSETS } from '../machine/budget.ts';
import {
  type Code,
  type DefinedFunction,
  type I32,
  type Label,
  type Local,
  TYPE_BYTES,
} from '../wasm/code.ts';
import {
  assign,
  block,
  branch,
  call,
  loop,
  rarely,
  returnValue,
  unreachable,
  when,
} from '../wasm/control.ts';
import { i32 } from '../wasm/scalar.ts';
import type { Counters } from './counters.ts';
import { BAILED, callRegion, DISPATCH, EXECUTE, NO_ADDRESS } from './dispatch.ts';
import { FlowGraph } from './flow-graph.ts';
import type { Fragment, Slot } from './fragment.ts';
import type { Frame } from './frame.ts';
import type { Block, Operation } from './region.ts';

/** Beyond this much host stack, a guest call becomes a plain jump. */
const MOST_STACK_BYTES = 192 * 1024;

/** The slots whose locals are up to date. Memory always is, so dropping one is always safe. */
type Cached = Set<Slot>;

interface Loop {
  readonly label: Label;
  readonly cached: Cached;
}

interface Join {
  readonly label: Label;
  readonly arrivals: Cached[];
}

/**
 * Turns a region into one structured function, by walking its dominator tree: a loop header opens a
 * `loop`, and a join closes a `block` that its sources branch out of.
 */
export class RegionEmitter {
  private readonly entry: Block;
  private readonly frame: Frame;
  private readonly numberCallout: (operation: Operation) => number;
  private readonly counters?: Counters;
  private readonly graph: FlowGraph<Block>;
  private readonly next: Local<'i32'>;
  private readonly loops = new Map<Block, Loop>();
  private readonly joins = new Map<Block, Join>();

  /** `numberCallout` gives the number by which `EXECUTE` will know an untranslated operation. */
  constructor(
    entry: Block,
    frame: Frame,
    numberCallout: (operation: Operation) => number,
    counters?: Counters,
  ) {
    this.entry = entry;
    this.frame = frame;
    this.numberCallout = numberCallout;
    this.counters = counters;
    this.graph = new FlowGraph(entry);
    this.next = frame.locals.declare('i32');
  }

  emit(): DefinedFunction {
    const body = [this.loadBudget(), this.tree(this.entry, new Set()), unreachable];
    return this.frame.locals.define('i32', body);
  }

  /** A block and all that it dominates. */
  private tree(node: Block, cached: Cached): Code {
    if (!this.graph.isLoopHeader(node)) return this.withJoins(node, cached);
    const header = { label: Symbol('loop'), cached: this.slotsCarriedBy(node) };
    this.loops.set(node, header);
    const preload = this.refresh(header.cached, cached);
    return [preload, loop(header.label, this.withJoins(node, new Set(header.cached)))];
  }

  private withJoins(node: Block, cached: Cached): Code {
    const joins = this.graph.joinsUnder(node).map((target) => {
      const join: Join = { label: Symbol('join'), arrivals: [] };
      this.joins.set(target, join);
      return { target, join };
    });
    let code: Code = [this.straightCode(node, cached), this.ending(node, cached)];
    for (const { target, join } of joins) {
      const [first, ...others] = join.arrivals;
      const common = [...first].filter((slot) => others.every((other) => other.has(slot)));
      code = [block(join.label, code), this.tree(target, new Set(common))];
    }
    return code;
  }

  /** What an innermost loop reads before it writes. Outer loops would only crowd the host's registers. */
  private slotsCarriedBy(header: Block): Cached {
    const carried: Cached = new Set();
    const body = this.graph.smallestLoop(header);
    if (body.slice(1).some((node) => this.graph.isLoopHeader(node))) return carried;
    const written = new Set<Slot>();
    for (const { fragment } of body.flatMap((node) => node.operations)) {
      if (!fragment || fragment.flow.kind === 'call') break;
      for (const slot of fragment.reads) if (!written.has(slot)) carried.add(slot);
      for (const slot of fragment.writes) written.add(slot);
    }
    return carried;
  }

  /** The whole block is paid for at its start; an early exit gives back what did not run. */
  private straightCode({ operations }: Block, cached: Cached): Code {
    const { budget } = this.frame;
    const code = operations.map((operation, index) => {
      const refund = this.storeBudget(i32.add(budget, operations.length - index));
      const counter =
        operation.fragment && this.counters?.add(operation.step, !operations[index - 1]?.fragment);
      operation.bail = [
        counter?.onBail ?? [],
        refund,
        returnValue(i32.const(operation.step.address + BAILED)),
      ];
      return operation.fragment
        ? [counter?.onEntry ?? [], this.translated(operation.fragment, cached)]
        : [refund, this.callout(operation, cached)];
    });
    return [assign(budget, i32.sub(budget, operations.length)), code];
  }

  private translated({ code, reads, writes, clobbers }: Fragment, cached: Cached): Code {
    const loads = this.refresh(reads, cached);
    for (const { start, end } of clobbers) {
      for (const slot of cached) {
        if (slot.offset < end && slot.offset + TYPE_BYTES[slot.type] > start) cached.delete(slot);
      }
    }
    for (const slot of writes) cached.add(slot);
    return [loads, code];
  }

  private callout(operation: Operation, cached: Cached): Code {
    cached.clear();
    return [
      assign(this.next, call(EXECUTE, i32.const(this.numberCallout(operation)))),
      rarely(i32.ne(this.next, NO_ADDRESS), returnValue(this.next)),
    ];
  }

  private ending(node: Block, cached: Cached): Code {
    const { fragment } = node.operations[node.operations.length - 1];
    const flow = fragment?.flow;
    if (flow?.kind === 'branch') {
      return [when(flow.condition, this.edge(node, 0, new Set(cached))), this.edge(node, 1, cached)];
    }
    if (flow?.kind === 'jump' && typeof flow.target !== 'number') return this.exit(flow.target);
    if (fragment && flow?.kind === 'call') {
      const target = typeof flow.target === 'number' ? i32.const(flow.target) : flow.target;
      return [this.guestCall(target, node.destinations[0], fragment.nextMode), this.edge(node, 0, new Set())];
    }
    return this.edge(node, 0, cached);
  }

  private edge(from: Block, index: number, cached: Cached): Code {
    const to = from.successors[index];
    const leave = this.exit(i32.const(from.destinations[index]));
    if (!to) return leave;
    if (!this.graph.pointsForward(from, to)) {
      const header = this.graph.closesLoop(from, to) ? this.loops.get(to) : undefined;
      if (!header) return leave;
      return [
        this.refresh(header.cached, cached),
        rarely(i32.ltS(this.frame.budget, 0), leave),
        branch(header.label),
      ];
    }
    const join = this.joins.get(to);
    join?.arrivals.push(cached);
    return join ? branch(join.label) : this.tree(to, cached);
  }

  /** Uses a host call, so that the host predicts the return and the caller's region carries on. */
  private guestCall(target: I32, returnAddress: number, mode: number): Code {
    const { next, frame } = this;
    const isSpent = i32.ltS(frame.budget, 0);
    const stackUsed = i32.add(frame.stackUsed, frame.bytes);
    const modeChanged = i32.ne(i32.load(0, frame.layout.engine + ENGINE_OFFSETS.mode), mode);
    const isElsewhere = i32.ne(next, returnAddress);
    const onMiss = assign(next, target);
    return [
      this.storeBudget(frame.budget),
      rarely(isSpent, returnValue(target)),
      rarely(i32.gtU(frame.stackUsed, MOST_STACK_BYTES), returnValue(target)),
      callRegion(frame.layout, { address: target, mode: i32.const(mode), stackUsed, next, onMiss }),
      rarely(isElsewhere, assign(next, call(DISPATCH, next, i32.const(returnAddress), stackUsed))),
      this.loadBudget(),
      // The dispatcher comes back anywhere else only when the budget is spent.
      rarely(isSpent, returnValue(next)),
      rarely(modeChanged, returnValue(next)),
    ];
  }

  private exit(address: I32): Code {
    return [this.storeBudget(this.frame.budget), returnValue(address)];
  }

  /** Loads those of `wanted` that are not cached, and marks them so. */
  private refresh(wanted: Iterable<Slot>, cached: Cached): Code {
    const missing = [...wanted].filter((slot) => !cached.has(slot));
    for (const slot of missing) cached.add(slot);
    return missing.map((slot) => this.frame.refresh(slot));
  }

  private loadBudget(): Code {
    return assign(this.frame.budget, i32.load(0, this.frame.layout.engine + ENGINE_OFFSETS.budget));
  }

  private storeBudget(value: I32): Code {
    return i32.store(0, this.frame.layout.engine + ENGINE_OFFSETS.budget, value);
  }
}
