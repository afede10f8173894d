import { assign, type Locals, Temporaries, when } from '@lanewise/toolkit/internal';
import { type Layout, PAGE_BITS, tabulate } from '@lanewise/toolkit/isa';
import {
  type Code,
  type Expr,
  type I32,
  type I64,
  i32,
  i64,
  type Local,
  type V128,
  type ValueType,
  v128,
} from '@lanewise/toolkit/wasm';
import { isSaturationFlag } from './cpu.ts';
import { overlap, type PendingWrite, type Task } from './pipeline/task.ts';
import { CONTROL, CSR_SAT, RING, RING_BYTES, SATURATION, SSR_BITS, STATE } from './state.ts';

/** The locals of one region. */
export class Frame {
  readonly layout: Layout;
  readonly now: Local<'i32'>;
  readonly target: Local<'i32'>;
  readonly decisions: Local<'i32'>;
  readonly temporaries: Temporaries;

  constructor(locals: Locals, layout: Layout) {
    this.layout = layout;
    this.now = locals.declare('i32');
    this.target = locals.declare('i32');
    this.decisions = locals.declare('i32');
    this.temporaries = new Temporaries(locals);
  }
}

const WORDS_IN = { i32: 1, i64: 2, v128: 4 } as const;

/**
 * Builds the WebAssembly for one cycle. Its instructions first read and compute, and may bail out; then
 * their results land and their stores take place.
 */
export class Translator {
  private readonly frame: Frame;
  private readonly bail: Code;
  private statements: Code[] = [];
  /** What the task that is being translated does at the end of the cycle. */
  private effects: Code[] = [];
  private readonly allEffects: Code[] = [];
  private readonly callouts: Code[] = [];
  private readonly slots = new Map<number, I32>();
  private readonly slotCode: Code[] = [];
  /** The registers that this cycle writes directly, since a result with no delay needs no ring. */
  private readonly direct: PendingWrite[] = [];
  private isConditional = false;

  constructor(frame: Frame, bail: Code) {
    this.frame = frame;
    this.bail = bail;
    frame.temporaries.releaseAll();
  }

  word(register: number): I32 {
    return i32.load(0, 4 * register);
  }

  pair(register: number): I64 {
    return i64.load(0, 4 * register);
  }

  /** Evaluates `value` once, here. The result is also a variable that `set` can change. */
  let<Type extends ValueType>(value: Expr<Type>): Local<Type> {
    const local = this.frame.temporaries.take(value.type);
    this.set(local, value);
    return local;
  }

  set<Type extends ValueType>(variable: Local<Type>, value: Expr<NoInfer<Type>>): void {
    this.statements.push(assign(variable, value));
  }

  when(condition: I32, then: () => void): void {
    const outer = this.statements;
    this.statements = [];
    then();
    outer.push(when(condition, this.statements));
    this.statements = outer;
  }

  /** Lets the reference engine run this cycle whenever `condition` holds. */
  bailIf(condition: I32): void {
    this.statements.push(when(condition, this.bail));
  }

  /** Writes one, two or four registers, as the value's type says. */
  write(register: number, value: I32 | I64 | V128, delay: number): void {
    if (delay === 0) {
      this.direct.push({ register, words: WORDS_IN[value.type], delay, isConditional: this.isConditional });
      this.effects.push(store(i32.const(0), 4 * register, this.let<ValueType>(value)));
      return;
    }
    this.statements.push(store(this.slot(delay), STATE.ring + 4 * register, value));
    if (this.isConditional) this.statements.push(this.mark(delay, register, WORDS_IN[value.type], 1));
  }

  noteSaturation(unit: number, saturated: I32, delay: number): void {
    this.statements.push(when(saturated, this.mark(delay, SATURATION + unit, 1, 1)));
  }

  /** Checks a guest access, and gives the address and offset for a WebAssembly load or store. */
  access(address: I32, size: number, access: 'read' | 'write'): [I32, number] {
    const { guest, readLimits, writeLimits } = this.frame.layout;
    const start = this.let(address);
    const limit = i32.load(
      i32.shl(i32.shrU(start, PAGE_BITS), 2),
      access === 'read' ? readLimits : writeLimits,
    );
    // The sum can wrap only in the top page, whose limit is always 0.
    this.bailIf(i32.geU(i32.add(start, size - 1), limit));
    return [start, guest];
  }

  /** A store, which waits for the end of the cycle. Its operands must come from `let`. */
  store(code: Code): void {
    this.effects.push(code);
  }

  branch(target: I32): void {
    this.set(this.frame.target, i32.and(target, ~1));
  }

  /** Raises a `Decision` if `holds` is 1. */
  decide(decision: number, holds: I32): void {
    this.set(this.frame.decisions, i32.or(this.frame.decisions, i32.mul(holds, decision)));
  }

  issue({ predicate, action }: Task): void {
    this.isConditional = predicate !== undefined;
    this.effects = [];
    if (!predicate) {
      action.translate?.(this);
      this.allEffects.push(this.effects);
      return;
    }
    const value = this.word(predicate.register);
    const holds = this.let(predicate.isNegated ? i32.eqz(value) : value);
    this.when(holds, () => action.translate?.(this));
    if (this.effects.length > 0) this.allEffects.push(when(holds, this.effects));
  }

  /** Calls the reference semantics, once nothing can bail out any more. */
  callOut(call: I32): void {
    this.callouts.push(
      i32.store(0, STATE.now, this.frame.now),
      assign(this.frame.temporaries.take('i32'), call),
    );
  }

  finish(landing: readonly PendingWrite[]): Code {
    const fromRing = [...landing];
    for (const { register, words, isConditional } of this.direct) {
      const index = fromRing.findIndex(
        (it) => it.register === register && it.words === words && it.isConditional === isConditional,
      );
      fromRing.splice(index, 1);
    }
    const results = fromRing.filter(({ register }) => !isSaturationFlag(register));
    const flags = fromRing.filter(({ register }) => isSaturationFlag(register));
    const landed = results.map((write) => this.land(write, results));
    const saturated = flags.map(({ register }) => this.landSaturation(register));
    return [this.slotCode, this.statements, this.callouts, landed, this.allEffects, saturated];
  }

  private land(write: PendingWrite, all: readonly PendingWrite[]): Code {
    const { register, words, isConditional } = write;
    if (!isConditional) return this.copy(register, words);
    const landIfMarked = (first: number, count: number): Code => {
      return when(this.isMarked(first), [this.copy(first, count), this.mark(0, first, count, 0)]);
    };
    if (!all.some((other) => other !== write && overlap(write, other))) return landIfMarked(register, words);
    return tabulate(words, (word) => landIfMarked(register + word, 1));
  }

  private landSaturation(flag: number): Code {
    const setBits = (register: number, bits: number): Code =>
      i32.store(0, 4 * register, i32.or(this.word(register), bits));
    return when(this.isMarked(flag), [
      setBits(CONTROL.csr, CSR_SAT),
      setBits(CONTROL.ssr, SSR_BITS[flag - SATURATION]),
      this.mark(0, flag, 1, 0),
    ]);
  }

  private copy(register: number, words: number): Code {
    const { load } = words === 1 ? i32 : words === 2 ? i64 : v128;
    return store(i32.const(0), 4 * register, load(this.frame.now, STATE.ring + 4 * register));
  }

  private isMarked(register: number): I32 {
    return i32.load8U(this.frame.now, STATE.ring + RING.marks + register);
  }

  private mark(delay: number, register: number, words: number, value: 0 | 1): Code {
    const storeBytes = words === 1 ? i32.store8 : words === 2 ? i32.store16 : i32.store;
    return storeBytes(this.slot(delay), STATE.ring + RING.marks + register, value * 0x0101_0101);
  }

  private slot(delay: number): I32 {
    const known = delay === 0 ? this.frame.now : this.slots.get(delay);
    if (known) return known;
    const slot = this.frame.temporaries.take('i32');
    this.slotCode.push(
      assign(slot, i32.and(i32.add(this.frame.now, delay * RING.slotBytes), RING_BYTES - 1)),
    );
    this.slots.set(delay, slot);
    return slot;
  }
}

function store(address: I32, offset: number, value: Expr): Code {
  if (value.type === 'i32') return i32.store(address, offset, value as I32);
  return value.type === 'i64'
    ? i64.store(address, offset, value as I64)
    : v128.store(address, offset, value as V128);
}
