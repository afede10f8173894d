import { ENGINE_OFFSETS } from '../machine/budget.ts';
import { PAGE_BITS } from '../memory/layout.ts';
import type { Code, Expr, I32, I64, Local, ValueType } from '../wasm/code.ts';
import { assign, branchIf, choose, loop, rarely, when } from '../wasm/control.ts';
import type { Input, Load, Store } from '../wasm/operators.ts';
import { i32, i64 } from '../wasm/scalar.ts';
import type { Constants, Flow, Fragment, Slot, StateRange } from './fragment.ts';
import type { Frame } from './frame.ts';

/** The instruction that is being translated. */
export interface Site {
  readonly frame: Frame;
  readonly address: number;
  readonly length: number;
  readonly alignment: number;
  readonly mode: number;
  /** Leaves translated code, so that the reference semantics run this instruction. */
  readonly bail: Code;
}

/** Guest bytes that have passed their check. `at` counts from their start. */
export interface GuestBytes {
  load<Type extends ValueType>(load: Load<Type>, at?: number): Expr<Type>;
  store<Type extends ValueType>(store: Store<Type>, value: Input<NoInfer<Type>>, at?: number): void;
  /** Their offset in linear memory, for code that walks through them. */
  readonly pointer: I32;
}

const ADDRESS_LIMIT = 2 ** 32;

/**
 * Builds the WebAssembly for one instruction. A target extends it with its registers.
 *
 * Register writes take effect together at the end, so reads always see the state before the
 * instruction. A translation need only handle the common case: `bailIf` hands the rest to the
 * reference semantics. Stores take effect at once, so they come after every `bailIf` and `access`.
 */
export class Translation {
  readonly pc: number;
  readonly mode: number;

  private readonly site: Site;
  private readonly reads = new Set<Slot>();
  private readonly writes = new Map<Slot, Expr>();
  private readonly constants = new Map<Slot, number>();
  private known: Constants = new Map();
  private readonly clobbers: StateRange[] = [];
  private statements: Code[] = [];
  private nesting = 0;
  private hasStored = false;
  private isDeclined = false;
  private flow: Flow = { kind: 'next' };
  private nextMode: number;

  /** @internal */
  constructor(site: Site) {
    this.site = site;
    this.pc = site.address;
    this.mode = site.mode;
    this.nextMode = site.mode;
  }

  read<Type extends ValueType>(slot: Slot<Type>): Expr<Type> {
    const known = this.site.frame.intern(slot);
    this.reads.add(known.slot);
    return known.local;
  }

  write<Type extends ValueType>(slot: Slot<Type>, value: Expr<NoInfer<Type>>): void {
    if (this.nesting > 0) throw new Error('a slot cannot be written conditionally; use a variable');
    const known = this.site.frame.intern(slot).slot;
    this.writes.set(known, this.let(value));
    this.constants.delete(known);
  }

  /**
   * `write` for a tag that says how to read other state. Later code is compiled for that tag alone.
   * @internal
   */
  writeTag(slot: Slot<'i32'>, tag: number): void {
    this.write(slot, i32.const(tag));
    this.constants.set(this.site.frame.intern(slot).slot, tag);
  }

  /** @internal The case for the tag that a slot holds, or else `otherwise`. */
  byTag(slot: Slot<'i32'>, cases: ReadonlyMap<number, I32>, otherwise: I32): I32 {
    const tag = this.read(slot);
    const known = this.site.frame.intern(slot).slot;
    const code = (): Code => {
      const fixed = this.known.get(known);
      if (fixed !== undefined) return (cases.get(fixed) ?? otherwise).code;
      return [...cases].reduceRight(
        (rest, [each, value]) => choose(i32.eq(tag, each), value, rest),
        otherwise,
      ).code;
    };
    return { type: 'i32', code: { kind: 'late', code } };
  }

  /** Evaluates `value` once, here. The result is also a variable that `set` can change. */
  let<Type extends ValueType>(value: Expr<Type>): Local<Type> {
    const local = this.site.frame.temporaries.take(value.type);
    this.set(local, value);
    return local;
  }

  set<Type extends ValueType>(variable: Local<Type>, value: Expr<NoInfer<Type>>): void {
    this.statements.push(assign(variable, value));
  }

  when(condition: I32, then: () => void, otherwise?: () => void): void {
    const hadStored = this.hasStored;
    const thenCode = this.nested(then);
    // A store on one side does not keep the other from bailing out.
    const thenStores = this.hasStored;
    this.hasStored = hadStored;
    const code = when(condition, thenCode, otherwise && this.nested(otherwise));
    this.hasStored ||= thenStores;
    this.statements.push(code);
  }

  /** @internal A second look at a case that may have to bail out. */
  rarely(condition: I32, then: () => void): void {
    this.statements.push(rarely(condition, this.nested(then)));
  }

  /** Runs `body` for `index` = 0, `step`, ... while it is below `end`, and at least once. */
  repeat(end: Input<'i32'>, step: number, body: (index: I32) => void): void {
    const index = this.let(i32.const(0));
    const again = Symbol('again');
    const pass = this.nested(() => body(index));
    this.statements.push(
      loop(again, [pass, assign(index, i32.add(index, step)), branchIf(i32.ltU(index, end), again)]),
    );
  }

  /** Lets the reference semantics run this instruction whenever `condition` holds. */
  bailIf(condition: I32): void {
    if (this.hasStored) throw new Error('an instruction cannot bail out after it has stored');
    this.statements.push(rarely(condition, this.site.bail));
  }

  /** Gives up on these fields or this mode: translated code will always call the reference semantics. */
  decline(): void {
    this.isDeclined = true;
  }

  /** Checks a guest access of `size` bytes, from 1 to a megabyte. See `Memory` for the tables. */
  access(address: I64, size: number | I64, access: 'read' | 'write'): GuestBytes {
    const { guest, readLimits, writeLimits } = this.site.frame.layout;
    const start = this.let(address);
    const low = this.let(i32.wrap(start));
    const entry = i32.shl(i32.shrU(low, PAGE_BITS), 2);
    const limit = i64.load32U(entry, access === 'read' ? readLimits : writeLimits);
    const extra = typeof size === 'number' ? size - 1 : i64.sub(size, 1);
    // The sum can wrap only in the top pages, whose limits are always 0.
    this.bailIf(i64.geU(extra === 0 ? start : i64.add(start, extra), limit));
    return {
      load: (load, at = 0) => load(low, guest + at),
      store: (store, value, at = 0) => this.store(store(low, guest + at, value)),
      pointer: i32.add(low, guest),
    };
  }

  /**
   * Emits a store to linear memory, for state that is too large for slots or is indexed at run time.
   * If it can land on a slot, `overlaps` must cover it. Such state is read with a plain load.
   */
  store(code: Code, overlaps?: StateRange): void {
    this.hasStored = true;
    this.statements.push(code);
    if (overlaps) this.clobbers.push(overlaps);
  }

  /**
   * Emits a store that a bail-out may follow: to scratch space, or of progress from which the reference
   * semantics carry on, as a vector instruction does from its start index. It must not land on a slot.
   * @internal
   */
  storeProgress(code: Code): void {
    this.statements.push(code);
  }

  /** Says that the state this instruction writes makes `Cpu.mode` this value. */
  setMode(mode: number): void {
    this.nextMode = mode;
  }

  jump(target: number | I64): void {
    this.flow = { kind: 'jump', target: this.checkedTarget(target) };
  }

  jumpIf(condition: I32, target: number): void {
    this.flow = { kind: 'branch', condition: this.let(condition), target: this.checkedConstant(target) };
  }

  /** A jump that is expected to come back to the next instruction. */
  call(target: number | I64): void {
    this.flow = { kind: 'call', target: this.checkedTarget(target) };
  }

  /** A jump back to where the last call came from, as a rule. */
  return(target: I64): void {
    this.flow = { kind: 'return', target: this.checkedAddress(target) };
  }

  /** @internal The finished translation, or undefined if it was declined. For the engine. */
  finish(): Fragment | undefined {
    if (this.isDeclined) return undefined;
    const { frame } = this.site;
    const { reads, constants, clobbers, flow, nextMode } = this;
    const code = (known: Constants, held?: ReadonlySet<Slot>): Code => {
      this.known = known;
      const isNew = (slot: Slot): boolean => !constants.has(slot) || constants.get(slot) !== known.get(slot);
      const writes = [...this.writes].map(([slot, value]) =>
        isNew(slot)
          ? [assign(frame.intern(slot).local, value), held?.has(slot) ? [] : frame.flush(slot)]
          : [],
      );
      const modeOffset = frame.layout.engine + ENGINE_OFFSETS.mode;
      return [this.statements, writes, nextMode === this.mode ? [] : i32.store(0, modeOffset, nextMode)];
    };
    return { code, reads, writes: new Set(this.writes.keys()), constants, clobbers, flow, nextMode };
  }

  /** Translated code deals only in aligned 32-bit addresses; the reference engine traps on the rest. */
  private checkedTarget(target: number | I64): number | I32 {
    return typeof target === 'number' ? this.checkedConstant(target) : this.checkedAddress(target);
  }

  private checkedAddress(target: I64): I32 {
    const address = this.let(target);
    const strayBits = ~BigInt(ADDRESS_LIMIT - this.site.alignment);
    this.bailIf(i64.ne(i64.and(address, strayBits), 0));
    return this.let(i32.wrap(address));
  }

  private checkedConstant(target: number): number {
    if (target < 0 || target >= ADDRESS_LIMIT || target % this.site.alignment !== 0) this.decline();
    return target;
  }

  private nested(build: () => void): Code {
    const outer = this.statements;
    const inner: Code[] = [];
    this.statements = inner;
    this.nesting++;
    build();
    this.nesting--;
    this.statements = outer;
    return inner;
  }
}
