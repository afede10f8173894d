// Translates an operator to one WebAssembly function, for threads that all take the same branches.

import { assign, branchIf, compileModule, Locals, loop, returnValue, when } from '@lanewise/toolkit/internal';
import { type Code, type I32, i32, type Local, select, v128 } from '@lanewise/toolkit/wasm';
import { STORE_LATENCY, THREADS } from '../../hardware.ts';
import {
  type Instruction,
  type InstructionOf,
  isLocal,
  isVector,
  type Register,
} from '../../pcore/instructions.ts';
import { type Locals as LiveLocals, liveLocals } from '../../pcore/liveness.ts';
import {
  COUNTERS_AT,
  MEMORY_PAGES,
  PCORE_BYTES,
  RECORD_BYTES,
  RECORDS_AT,
  REGISTER_BYTES,
  STORE_BYTES,
  STORES_AT,
  VECTOR_BYTES,
} from '../state.ts';
import { RELATION_CODE, wrapInt } from './operations.ts';
import { type Block, readsOnlyUniform, type Segment, splitIntoBlocks, uniformRegisters } from './plan.ts';
import { registerOffset, storeCode, ThreadCode, type ThreadContext } from './thread-code.ts';

export const OUTCOME = {
  finished: 0,
  /** The threads took different branches. `counters` says where each goes on. */
  diverged: 1,
  /** The steps ran out. Every thread goes on at the first entry of `counters`. */
  paused: 2,
} as const;

export type TranslatedOperator = (
  hartAddress: number,
  firstPcore: number,
  endPcore: number,
  firstThread: number,
  endThread: number,
  start: number,
  steps: number,
  global0: number,
  global1: number,
) => number;

export function translateOperator(code: readonly Instruction[]): WebAssembly.Module {
  return new Translator(code).module();
}

class Translator {
  private readonly locals = new Locals();
  private readonly hart = this.locals.parameter('i32');
  private readonly firstPcore = this.locals.parameter('i32');
  private readonly endPcore = this.locals.parameter('i32');
  private readonly firstThread = this.locals.parameter('i32');
  private readonly endThread = this.locals.parameter('i32');
  private readonly counter = this.locals.parameter('i32');
  private readonly steps = this.locals.parameter('i32');
  private readonly globals = [this.locals.parameter('i32'), this.locals.parameter('i32')];
  private readonly pid = this.locals.declare('i32');
  private readonly tid = this.locals.declare('i32');
  private readonly data = this.locals.declare('i32');
  private readonly record = this.locals.declare('i32');

  private readonly code: readonly Instruction[];
  private readonly live: LiveLocals[];
  private readonly uniform: ReadonlySet<Register>;
  private readonly context: ThreadContext;

  constructor(code: readonly Instruction[]) {
    this.code = code;
    this.live = liveLocals(code, true);
    this.uniform = uniformRegisters(code);
    const { locals, pid, tid, data, record, globals } = this;
    const uniforms = new Map([...this.uniform].map((register) => [register, locals.declare('i32')]));
    this.context = { locals, pid, tid, data, record, globals, uniforms };
  }

  module(): WebAssembly.Module {
    const { counter, steps } = this;
    const firstRecord = this.recordOf(this.firstPcore, this.firstThread);
    const resume = [...this.context.uniforms].map(([register, local]) =>
      assign(local, i32.load(firstRecord, registerOffset(register))),
    );
    const blocks = splitIntoBlocks(this.code);
    const pause = blocks.map(({ start }) => when(i32.eq(counter, start), this.saveUniforms(start)));
    const dispatch = Symbol();
    const body = [
      when(counter, resume),
      loop(dispatch, [
        blocks.map((block) => when(i32.eq(counter, block.start), this.block(block))),
        when(i32.eq(counter, this.code.length), returnValue(i32.const(OUTCOME.finished))),
        branchIf(i32.gtS(steps, 0), dispatch),
      ]),
      pause,
      i32.store(0, COUNTERS_AT, counter),
      i32.const(OUTCOME.paused).code,
    ];
    return compileModule(this.locals.define('i32', body), [], MEMORY_PAGES);
  }

  private block({ start, end, segments, exit }: Block): Code {
    const { counter, steps } = this;
    const body = [
      segments.map((segment) => this.segment(segment)),
      assign(steps, i32.sub(steps, end - start)),
    ];
    if (exit?.kind === 'branch') return [body, this.branch(exit, end)];
    return [body, assign(counter, i32.const(exit?.label.address ?? end))];
  }

  private segment({ start, end, delaysStore }: Segment): Code {
    const instructions = this.code.slice(start, end);
    const thread = new ThreadCode(this.context);
    if (delaysStore) {
      thread.store = ({ address, value, mask }) => [
        v128.store(this.storeOf(this.tid), STORES_AT, value),
        mask ? v128.store(this.storeOf(this.tid), STORES_AT + VECTOR_BYTES, mask) : [],
        i32.store(this.storeOf(this.tid), STORES_AT + 2 * VECTOR_BYTES, address),
      ];
    }
    for (const instruction of instructions) thread.add(instruction);
    const updates = thread.finish((local) => !isLocal(local) || this.live[end].has(local));
    const isUniform = instructions.every(
      ({ target }) => target?.kind === 'register' && this.uniform.has(target),
    );
    if (isUniform) return [thread.code, updates];
    return [
      delaysStore ? this.withDelayedStores(thread.code, instructions[0]) : this.everywhere(thread.code),
      updates,
    ];
  }

  private storeOf(thread: I32): I32 {
    return i32.mul(thread, STORE_BYTES);
  }

  private withDelayedStores(body: Code, { target }: Instruction): Code {
    const { tid, firstThread, endThread } = this;
    const landed = this.locals.declare('i32');
    const store = this.storeOf(landed);
    const land = storeCode({
      value: v128.load(store, STORES_AT),
      mask: target && isVector(target) ? v128.load(store, STORES_AT + VECTOR_BYTES) : undefined,
      address: i32.load(store, STORES_AT + 2 * VECTOR_BYTES),
    });
    const isDue = i32.geS(i32.sub(tid, landed), STORE_LATENCY);
    return this.eachPcore([
      assign(landed, firstThread),
      this.eachThread([when(isDue, [land, assign(landed, i32.add(landed, 1))]), body]),
      count(landed, landed, endThread, land),
    ]);
  }

  private branch(instruction: InstructionOf<'branch'>, next: number): Code {
    const { locals, counter, tid, pid, firstThread } = this;
    const thread = new ThreadCode(this.context);
    const [left, right] = instruction.operands.map((operand) => thread.integer(operand));
    const difference = wrapInt(i32.sub(left, right));
    const destination = (isNegative: I32, isZero: I32): I32 =>
      select(
        RELATION_CODE[instruction.relation](isNegative, isZero),
        i32.const(instruction.label.address),
        i32.const(next),
      );
    if (readsOnlyUniform(instruction, this.uniform)) {
      return assign(counter, destination(i32.ltS(difference, 0), i32.eqz(difference)));
    }
    const [anyNegative, anyZero, hasDiverged] = [
      locals.declare('i32'),
      locals.declare('i32'),
      locals.declare('i32'),
    ];
    const counterOf = (thread: I32): I32 => i32.mul(thread, REGISTER_BYTES);
    const decide = [
      [anyNegative, anyZero].map((flag) => assign(flag, i32.const(0))),
      count(pid, this.firstPcore, this.endPcore, [
        assign(this.record, this.recordOf(pid, tid)),
        thread.code,
        assign(anyNegative, i32.or(anyNegative, i32.ltS(difference, 0))),
        assign(anyZero, i32.or(anyZero, i32.eqz(difference))),
      ]),
      assign(counter, destination(anyNegative, anyZero)),
      i32.store(counterOf(tid), COUNTERS_AT, counter),
      assign(
        hasDiverged,
        i32.or(hasDiverged, i32.ne(counter, i32.load(counterOf(firstThread), COUNTERS_AT))),
      ),
    ];
    return [
      count(tid, firstThread, this.endThread, decide),
      when(hasDiverged, [this.saveUniforms(next - 1), returnValue(i32.const(OUTCOME.diverged))]),
    ];
  }

  /** Gives each thread its own copy of the uniform registers that are live at an instruction. */
  private saveUniforms(at: number): Code {
    const live = [...this.context.uniforms].filter(([register]) => this.live[at].has(register));
    return this.everywhere(
      live.map(([register, local]) => i32.store(this.record, registerOffset(register), local)),
    );
  }

  private recordOf(pcore: I32, thread: I32): I32 {
    return i32.add(
      i32.add(this.hart, RECORDS_AT),
      i32.mul(i32.add(i32.mul(pcore, THREADS), thread), RECORD_BYTES),
    );
  }

  private everywhere(body: Code): Code {
    return this.eachPcore(this.eachThread(body));
  }

  private eachPcore(body: Code): Code {
    const { pid, data, hart } = this;
    return count(pid, this.firstPcore, this.endPcore, [
      assign(data, i32.add(hart, i32.mul(pid, PCORE_BYTES))),
      body,
    ]);
  }

  private eachThread(body: Code): Code {
    const { record, firstThread } = this;
    return [
      assign(record, this.recordOf(this.pid, firstThread)),
      count(this.tid, firstThread, this.endThread, [body, assign(record, i32.add(record, RECORD_BYTES))]),
    ];
  }
}

/** A loop that runs at least once. */
function count(counter: Local<'i32'>, first: I32, end: I32, body: Code): Code {
  const again = Symbol();
  const advance = [assign(counter, i32.add(counter, 1)), branchIf(i32.ltS(counter, end), again)];
  return [assign(counter, first), loop(again, [body, advance])];
}
