// Writes random programs whose calls and jumps keep proving the translator's guesses wrong.

import type { Random } from './random.ts';

/**
 * A target's assembly text for each part of a structured program. It sets aside registers for a clock,
 * a phase, a pointer, three counters and the stack.
 */
export interface ControlDialect {
  /** Arithmetic on other registers. */
  work(random: Random): string;
  /** Code that bails out, changes the mode or has no translation. */
  upset(random: Random): string;
  /** Code whose results show a stale mode, or a stale copy of a register that `upset` writes. */
  readonly sense: string;
  /** A branch that depends on the results of `work`. */
  branch(random: Random, label: string): string;
  /** Exactly four bytes that add `amount` to a register. */
  add(amount: number): string;
  /** Exactly four bytes that trap. */
  readonly trap: string;
  /** Resets the stack pointer and advances the clock. */
  readonly tick: string;
  /** Sets the phase to `(clock >> shift) & mask`. */
  phase(shift: number, mask: number): string;
  unlessPhaseIsZero(label: string): string;
  /** Sets the pointer to the 32-bit word of a table that the phase selects. */
  lookUp(table: string): string;
  storePointer(label: string): string;
  readonly jumpToPointer: string;
  readonly callPointer: string;
  jump(label: string): string;
  call(label: string): string;
  /** Ways to return. The first is the usual one. */
  readonly returns: readonly string[];
  setLink(label: string): string;
  readonly addFourToLink: string;
  /** Pushes the link register and counter 1. */
  readonly enter: string;
  /** Pops them. */
  readonly leave: string;
  setCounter(counter: number, value: number): string;
  /** Subtracts 1, and branches unless that gives 0. */
  countDown(counter: number, label: string): string;
}

export interface StructuredProgram {
  readonly source: string;
  /** Labels inside the leaf functions. */
  readonly leafLabels: readonly string[];
}

const COUNTER = { leaf: 0, saved: 1, depth: 2 };
const LEAVES = 4;
/** More than the translator remembers of one jump. */
const MOST_TARGETS = 8;
/** The last is deep enough that guest calls stop being host calls. */
const RECURSION_DEPTHS = [2, 5, 5, 30, 700];

export function structuredProgram(dialect: ControlDialect, random: Random): StructuredProgram {
  return new Writer(dialect, random).program();
}

type Lines = string | Lines[];

class Writer {
  private readonly dialect: ControlDialect;
  private readonly random: Random;
  private readonly tables: string[] = [];
  private readonly leafLabels: string[] = [];
  private readonly leaves = Array.from({ length: LEAVES }, (_, n) => `leaf${n}`);
  private labels = 0;

  constructor(dialect: ControlDialect, random: Random) {
    this.dialect = dialect;
    this.random = random;
  }

  program(): StructuredProgram {
    const { dialect, leaves, random } = this;
    const callees = [...leaves, 'middle', 'tail'];
    const lines: Lines[] = [
      ['again:', dialect.tick, this.several(3, () => this.callerStatement(callees))],
      callees.map((callee) => this.call([callee])),
      [dialect.sense, this.call(['changer']), dialect.sense],
      random.chance(0.5) ? this.startRecursion() : [],
      random.chance(0.4) ? this.rewriteLeaf() : [],
      dialect.jump('again'),
      leaves.map((name) => this.leaf(name)),
      ['middle:', dialect.enter, this.several(2, () => this.callerStatement(leaves))],
      [dialect.leave, this.tailCall()],
      ['changer:', dialect.enter, this.call([random.pick(leaves)]), this.changes(), dialect.leave],
      dialect.returns[0],
      ['tail:', dialect.work(random), this.tailCall()],
      this.recursiveFunction(),
      ['.balign 4', 'versions:', dialect.add(2), dialect.add(3), 'spare:', '.long 0', this.tables],
    ];
    return { source: join(lines), leafLabels: this.leafLabels };
  }

  /** Upsets that differ from one tick to the next. */
  private changes(): Lines {
    const { dialect, random } = this;
    return [0, 1, 3].map((mask) =>
      this.nowAndThen(mask, [dialect.sense, dialect.upset(random), dialect.sense]),
    );
  }

  private leaf(name: string): Lines {
    const { dialect, random } = this;
    const statement = (): Lines => {
      const label = this.label();
      this.leafLabels.push(label);
      return [`${label}:`, this.leafStatement()];
    };
    const exit = random.chance(0.7) ? dialect.returns[0] : random.pick(dialect.returns);
    return ['.balign 4', `${name}:`, dialect.add(1), this.several(3, statement), exit];
  }

  private leafStatement(): Lines {
    const { dialect, random } = this;
    const work = (): Lines => dialect.work(random);
    return this.oneOf(
      work,
      () => this.choice(work),
      () => this.choice(() => dialect.returns[0]),
      () => this.loop(COUNTER.leaf, () => this.choice(work)),
      () => this.tangle(),
      () => this.jumpTable(work),
      () => [dialect.sense, dialect.upset(random), dialect.sense],
      () => this.nowAndThen(3, dialect.upset(random)),
      () => this.nowAndThen(31, dialect.trap),
      () => this.nowAndThen(3, dialect.addFourToLink),
      () => this.nowAndThen(15, dialect.setLink('again')),
      // A store to a page of code always bails out.
      () => this.nowAndThen(3, [dialect.lookUp('versions'), dialect.storePointer('spare')]),
      () => (random.chance(0.3) ? this.rewriteLeaf() : work()),
    );
  }

  private callerStatement(callees: readonly string[]): Lines {
    const { dialect, random } = this;
    const call = (): Lines => this.call([random.pick(callees)]);
    return this.oneOf(
      () => [dialect.work(random), call()],
      () => this.call(callees),
      () => this.choice(call),
      () =>
        this.loop(COUNTER.saved, () => [dialect.work(random), this.oneOf(call, () => this.call(callees))]),
      () => this.jumpTable(call),
      () => [dialect.upset(random), call()],
    );
  }

  /** Through a pointer if there is a choice. The callee may skip the instruction that follows. */
  private call(callees: readonly string[]): Lines {
    const { dialect } = this;
    const call =
      callees.length > 1 ? [this.pointAtOneOf(callees), dialect.callPointer] : dialect.call(callees[0]);
    return [call, dialect.add(5)];
  }

  private tailCall(): Lines {
    const { dialect, random, leaves } = this;
    return this.oneOf(
      () => dialect.returns[0],
      () => dialect.jump(random.pick(leaves)),
      () => [this.pointAtOneOf(leaves), dialect.jumpToPointer],
    );
  }

  private startRecursion(): Lines {
    const depth = this.random.pick(RECURSION_DEPTHS);
    const call = [this.dialect.setCounter(COUNTER.depth, depth), this.call(['recurse'])];
    return this.nowAndThen(depth > 100 ? 31 : 1, call);
  }

  private recursiveFunction(): Lines {
    const { dialect, random } = this;
    const [back] = dialect.returns;
    return [
      ['recurse:', dialect.countDown(COUNTER.depth, 'deeper'), this.tailCall()],
      ['deeper:', dialect.enter, this.call(['recurse']), dialect.work(random), dialect.leave, back],
    ];
  }

  /** Replaces the first instruction of a leaf, with each of two others in turn. */
  private rewriteLeaf(): Lines {
    const { dialect, random, leaves } = this;
    const skip = this.label();
    return [
      [dialect.phase(0, 15), dialect.unlessPhaseIsZero(skip)],
      [dialect.phase(4, 1), dialect.lookUp('versions'), dialect.storePointer(random.pick(leaves))],
      `${skip}:`,
    ];
  }

  private jumpTable(body: () => Lines): Lines {
    const { dialect } = this;
    const end = this.label();
    const cases = Array.from({ length: this.random.pick([2, 3, MOST_TARGETS]) }, () => this.label());
    const arm = (label: string, index: number): Lines => [
      `${label}:`,
      index < 2 ? body() : dialect.add(index),
      this.random.chance(0.7) ? dialect.jump(end) : [],
    ];
    return [this.pointAtOneOf(cases), dialect.jumpToPointer, cases.map(arm), `${end}:`];
  }

  /** With a large shift, the target first changes long after the code has been translated. */
  private pointAtOneOf(targets: readonly string[]): Lines {
    const { dialect, random } = this;
    const table = this.label();
    const first = random.below(targets.length);
    const entries = Array.from({ length: MOST_TARGETS }, (_, n) => targets[(first + n) % targets.length]);
    this.tables.push(`${table}: .long ${entries.join(', ')}`);
    return [dialect.phase(random.below(5), MOST_TARGETS - 1), dialect.lookUp(table)];
  }

  private choice(body: () => Lines): Lines {
    const { dialect, random } = this;
    const [otherwise, end] = [this.label(), this.label()];
    const second = random.chance(0.5)
      ? [dialect.jump(end), `${otherwise}:`, dialect.work(random)]
      : `${otherwise}:`;
    return [dialect.branch(random, otherwise), body(), second, `${end}:`];
  }

  private loop(counter: number, body: () => Lines): Lines {
    const { dialect } = this;
    const top = this.label();
    return [
      dialect.setCounter(counter, 1 + this.random.below(4)),
      `${top}:`,
      body(),
      dialect.countDown(counter, top),
    ];
  }

  /** A loop with two ways in. */
  private tangle(): Lines {
    const { dialect, random } = this;
    const [top, inside] = [this.label(), this.label()];
    return [
      [dialect.setCounter(COUNTER.leaf, 3), dialect.branch(random, inside)],
      [`${top}:`, dialect.work(random), `${inside}:`, dialect.work(random)],
      dialect.countDown(COUNTER.leaf, top),
    ];
  }

  /** Once in every `mask + 1` ticks. */
  private nowAndThen(mask: number, body: Lines): Lines {
    const { dialect } = this;
    if (mask === 0) return body;
    const skip = this.label();
    return [dialect.phase(0, mask), dialect.unlessPhaseIsZero(skip), body, `${skip}:`];
  }

  private oneOf(...makers: (() => Lines)[]): Lines {
    return this.random.pick(makers)();
  }

  private several(most: number, make: () => Lines): Lines {
    return Array.from({ length: 1 + this.random.below(most) }, make);
  }

  private label(): string {
    return `label${this.labels++}`;
  }
}

function join(lines: Lines): string {
  return typeof lines === 'string' ? lines : lines.map(join).join('\n');
}
