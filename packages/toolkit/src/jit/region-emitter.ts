import { ENGINE_OFFSETS } from '../machine/budget.ts';
import type { Code, DefinedFunction, I32, Label, Local } from '../wasm/code.ts';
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
import { CachedSlots } from './cached-slots.ts';
import type { Counters } from './counters.ts';
import { BAILED, callRegion, DISPATCH, EXECUTE, NO_ADDRESS } from './dispatch.ts';
import { FlowGraph } from './flow-graph.ts';
import type { Fragment, Slot } from './fragment.ts';
import type { Frame } from './frame.ts';
import { planLoop } from './loop-plan.ts';
import type { Block, Edge, Operation } from './region.ts';

/** Beyond this much host stack, a guest call becomes a plain jump. */
const MOST_STACK_BYTES = 192 * 1024;

interface Loop {
  readonly label: Label;
  readonly carried: ReadonlySet<Slot>;
}

interface Join {
  readonly label: Label;
  readonly arrivals: CachedSlots[];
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
  /** The blocks of one loop share one set. */
  private readonly held = new Map<Block, ReadonlySet<Slot>>();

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
    const body = [this.loadBudget(), this.tree(this.entry, new CachedSlots()), unreachable];
    return this.frame.locals.define('i32', body);
  }

  /** A block and all that it dominates. */
  private tree(node: Block, cached: CachedSlots): Code {
    if (!this.graph.isLoopHeader(node)) return this.withJoins(node, cached);
    const { carried, held, body } = planLoop(this.graph, node);
    for (const member of body) this.held.set(member, held);
    const header = { label: Symbol('loop'), carried };
    this.loops.set(node, header);
    const preload = this.refresh(header.carried, cached);
    return [preload, loop(header.label, this.withJoins(node, new CachedSlots(header.carried)))];
  }

  private withJoins(node: Block, cached: CachedSlots): Code {
    const joins = this.graph.joinsUnder(node).map((target) => {
      const join: Join = { label: Symbol('join'), arrivals: [] };
      this.joins.set(target, join);
      return { target, join };
    });
    let code: Code = [this.straightCode(node, cached), this.ending(node, cached)];
    for (const { target, join } of joins) {
      code = [block(join.label, code), this.tree(target, CachedSlots.common(join.arrivals))];
    }
    return code;
  }

  /** The whole block is paid for at its start; an early exit gives back what did not run. */
  private straightCode(node: Block, cached: CachedSlots): Code {
    const { operations } = node;
    const { budget } = this.frame;
    const code = operations.map((operation, index) => {
      const refund = this.storeBudget(i32.add(budget, operations.length - index));
      const counter =
        operation.fragment && this.counters?.add(operation.step, !operations[index - 1]?.fragment);
      operation.bail = [
        counter?.onBail ?? [],
        this.flushHeld(node),
        refund,
        returnValue(i32.const(operation.step.address + BAILED)),
      ];
      return operation.fragment
        ? [counter?.onEntry ?? [], this.translated(operation.fragment, node, cached)]
        : [refund, this.callout(operation, cached)];
    });
    return [assign(budget, i32.sub(budget, operations.length)), code];
  }

  private translated(fragment: Fragment, node: Block, cached: CachedSlots): Code {
    const code = [this.refresh(fragment.reads, cached), fragment.code(cached.constants, this.held.get(node))];
    cached.update(fragment);
    return code;
  }

  private callout(operation: Operation, cached: CachedSlots): Code {
    cached.clear();
    return [
      assign(this.next, call(EXECUTE, i32.const(this.numberCallout(operation)))),
      rarely(i32.ne(this.next, NO_ADDRESS), returnValue(this.next)),
    ];
  }

  private ending(node: Block, cached: CachedSlots): Code {
    const { flow, edges, operations } = node;
    const [first, ...others] = edges;
    if (flow.kind === 'next') return this.edge(node, first, cached);
    if (flow.kind === 'branch') {
      return [
        when(flow.condition, this.edge(node, first, cached.copy())),
        this.edge(node, others[0], cached),
      ];
    }
    const target = typeof flow.target === 'number' ? i32.const(flow.target) : flow.target;
    const guess = (edge: Edge): Code =>
      when(i32.eq(target, edge.address), this.edge(node, edge, cached.copy()));
    if (flow.kind === 'call') {
      const { fragment, mode } = operations[operations.length - 1];
      const hostCall = this.guestCall(target, first.address, fragment?.nextMode ?? mode);
      return [others.map(guess), hostCall, this.edge(node, first, new CachedSlots())];
    }
    if (typeof flow.target === 'number') return this.edge(node, first, cached);
    return [edges.map(guess), this.exit(node, target)];
  }

  private edge(from: Block, { address, block: to }: Edge, cached: CachedSlots): Code {
    const leave = this.exit(from, i32.const(address));
    if (!to) return leave;
    const flush = this.held.get(to) === this.held.get(from) ? [] : this.flushHeld(from);
    if (!this.graph.pointsForward(from, to)) {
      const header = this.graph.closesLoop(from, to) ? this.loops.get(to) : undefined;
      if (!header) return leave;
      return [
        flush,
        this.refresh(header.carried, cached),
        rarely(i32.ltS(this.frame.budget, 0), leave),
        branch(header.label),
      ];
    }
    const join = this.joins.get(to);
    join?.arrivals.push(cached);
    return [flush, join ? branch(join.label) : this.tree(to, cached)];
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

  private flushHeld(node: Block): Code {
    return Array.from(this.held.get(node) ?? [], (slot) => this.frame.flush(slot));
  }

  private exit(from: Block, address: I32): Code {
    return [this.flushHeld(from), this.storeBudget(this.frame.budget), returnValue(address)];
  }

  /** Loads those of `wanted` that are not cached, and marks them so. */
  private refresh(wanted: Iterable<Slot>, cached: CachedSlots): Code {
    return cached.add(wanted).map((slot) => this.frame.refresh(slot));
  }

  private loadBudget(): Code {
    return assign(this.frame.budget, i32.load(0, this.frame.layout.engine + ENGINE_OFFSETS.budget));
  }

  private storeBudget(value: I32): Code {
    return i32.store(0, this.frame.layout.engine + ENGINE_OFFSETS.budget, value);
  }
}
