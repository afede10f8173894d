// How a numerics report learns what happened. The code that clamps a value or raises a flag notes an
// occurrence, and each caller on the way out adds what it alone knows: the operands, then the lane.

import type { IntegerType } from './integer/types.ts';

export type OccurrenceKind = 'saturated' | 'wrapped' | 'nan' | 'infinity' | 'flushed';

type Value = number | bigint;

/** Text stands for a fixed-point or complex value that no number holds. */
type Shown = Value | string;

export interface Occurrence {
  readonly kind: OccurrenceKind;
  /** What the step that went wrong gave. */
  result?: Shown;
  /** What it would have given with no limit on range. */
  exact?: Shown;
  operands?: readonly Shown[];
  unit?: string;
  register?: string;
  lane?: number;
  laneBits?: number;
  /** Set for an intrinsic, and where one step of a processor runs several instructions. */
  instruction?: { readonly address?: number; readonly text: string };
}

/** The occurrences of one step. Each method that adds a detail gives it to those noted since its last call. */
export class Observation {
  private occurrences: Occurrence[] = [];
  private withOperands = 0;
  private withLane = 0;
  private withRegister = 0;
  private withInstruction = 0;

  /** For a caller whose operands are costly to describe. */
  get needsOperands(): boolean {
    return this.withOperands < this.occurrences.length;
  }

  note(kind: OccurrenceKind, result?: Value, exact?: Value): void {
    this.occurrences.push({ kind, result, exact });
  }

  /** Notes a wrap if an accumulator of this type cannot hold the exact sum. */
  sum(exact: Value, { bits, signed }: IntegerType): void {
    const result = (signed ? BigInt.asIntN : BigInt.asUintN)(bits, BigInt(exact));
    if (result !== BigInt(exact)) this.note('wrapped', result, exact);
  }

  /** The same for `accumulator + addend`, where the accumulator may be given as bare bits. */
  accumulation(accumulator: Value, addend: Value, type: IntegerType): void {
    const before = (type.signed ? BigInt.asIntN : BigInt.asUintN)(type.bits, BigInt(accumulator));
    this.sum(before + BigInt(addend), type);
    this.operands([before, addend]);
  }

  /** The same for an instruction that serves signed and unsigned data alike: it must wrap both ways. */
  signlessSum(asSigned: bigint, asUnsigned: bigint, bits: number): void {
    if (BigInt.asUintN(bits, asUnsigned) !== asUnsigned) this.sum(asSigned, { bits, signed: true });
  }

  /** {@link signlessSum} for a plain sum of terms of that width. */
  signlessTotal(terms: readonly bigint[], bits: number): void {
    const [signed, unsigned] = [BigInt.asIntN, BigInt.asUintN].map((read) =>
      terms.map((term) => read(bits, term)),
    );
    const total = (values: readonly bigint[]): bigint => values.reduce((sum, value) => sum + value, 0n);
    this.signlessSum(total(signed), total(unsigned), bits);
    this.operands(signed);
  }

  /** Gives the operands as text, and turns the raw values that go with them into text too. */
  operandsAsText(operands: readonly string[], format: (raw: bigint) => string): void {
    for (const occurrence of this.occurrences.slice(this.withOperands)) {
      if (typeof occurrence.exact === 'bigint') occurrence.exact = format(occurrence.exact);
      if (typeof occurrence.result === 'bigint') occurrence.result = format(occurrence.result);
    }
    this.operands(operands);
  }

  operands(operands: readonly Shown[]): void {
    for (; this.withOperands < this.occurrences.length; this.withOperands++) {
      this.occurrences[this.withOperands].operands = operands;
    }
  }

  /** Says which lane has just been computed, for a caller to put in a register. */
  lane(lane: number | undefined, bits: number | undefined, operands: readonly Value[] = []): void {
    this.operands(operands);
    for (; this.withLane < this.occurrences.length; this.withLane++) {
      Object.assign(this.occurrences[this.withLane], { lane, laneBits: bits });
    }
  }

  /** Forgets what happened in lanes that were computed only to be thrown away. */
  keepLanesBelow(count: number): void {
    const unplaced = this.occurrences.splice(this.withRegister);
    this.occurrences.push(...unplaced.filter(({ lane = 0 }) => lane < count));
    this.withOperands = this.occurrences.length;
    this.withLane = this.occurrences.length;
  }

  /** Says that the lanes just computed go to a register, in which they start at lane `first`. */
  register(name: string | undefined, first = 0): void {
    this.locate((lane) => [name, lane === undefined ? undefined : first + lane]);
  }

  /** The same for lanes that are spread over several registers. */
  locate(place: (lane: number | undefined) => [register?: string, lane?: number]): void {
    for (; this.withRegister < this.occurrences.length; this.withRegister++) {
      const occurrence = this.occurrences[this.withRegister];
      [occurrence.register, occurrence.lane] = place(occurrence.lane);
    }
    this.withLane = this.occurrences.length;
  }

  /** Says which lane of which register has just been computed. A scalar has no lane. */
  wrote(register: string, lane: number | undefined, bits: number, operands?: readonly Value[]): void {
    this.lane(lane, bits, operands);
    this.register(register);
  }

  /** The same for a register that holds one value. */
  wroteScalar(register: string | undefined, operands: readonly Value[] = []): void {
    this.lane(undefined, undefined, operands);
    this.register(register);
  }

  /** Says which of several like units is running the step. */
  unit(name: string): void {
    for (const occurrence of this.occurrences) occurrence.unit = name;
  }

  /** Says that all the lanes so far are about to be summed, in runs of `count`, into that many. */
  foldLanes(count: number): void {
    for (const occurrence of this.occurrences) if (occurrence.lane !== undefined) occurrence.lane %= count;
  }

  /** Says which instruction has just run, where the step does not say. */
  instruction(text: () => string, address?: number): void {
    this.lane(undefined, undefined);
    this.register(undefined);
    for (; this.withInstruction < this.occurrences.length; this.withInstruction++) {
      this.occurrences[this.withInstruction].instruction = {
        address,
        get text() {
          return text();
        },
      };
    }
  }

  /** Hands over what has been noted, and starts afresh. */
  take(): readonly Occurrence[] {
    const { occurrences } = this;
    if (occurrences.length === 0) return NONE;
    this.occurrences = [];
    this.withOperands = 0;
    this.withLane = 0;
    this.withRegister = 0;
    this.withInstruction = 0;
    return occurrences;
  }
}

const NONE: readonly Occurrence[] = [];

/**
 * `active` is set only while a watched step runs. Reach it as `observer.active?.wrote(...)`, which does
 * not even evaluate its arguments otherwise.
 */
export const observer: { active: Observation | undefined } = { active: undefined };

/** Runs a step with `observation` active, or with none. */
export function observing<Result>(observation: Observation | undefined, step: () => Result): Result {
  const outer = observer.active;
  observer.active = observation;
  try {
    return step();
  } finally {
    observer.active = outer;
  }
}
