import type { FloatEnvironment, IntegerType } from '@lanewise/numerics';
import { tabulate } from '@lanewise/toolkit/isa';
import {
  type Interval,
  intervalOf,
  intervalOfType,
  OPERATORS,
  type Operator,
  spanOf,
  unionOf,
} from './operators.ts';

/** What `fcr` means to a float operation. */
export interface Environment extends FloatEnvironment {
  readonly fcr: number;
}

export type LaneFunction = (values: readonly bigint[], environment: Environment) => bigint;

/** The f32 operations that the host can do, apart from rare cases. */
export type HostFloat =
  'add' | 'subtract' | 'multiply' | 'multiplyAdd' | 'minimum' | 'maximum' | 'fromSigned';

/** What an operator means to the numerics report: a clamp that loses data, or a step of a running sum. */
export type Role = 'saturation' | 'accumulation';

export type Origin =
  | { readonly kind: 'input'; readonly name: string; readonly type: IntegerType }
  | { readonly kind: 'constant'; readonly values: readonly bigint[] }
  | { readonly kind: 'operator'; readonly operator: Operator; readonly role?: Role }
  | { readonly kind: 'pick'; readonly indices: readonly number[] }
  | { readonly kind: 'lookUp' }
  | { readonly kind: 'pairSums' }
  | { readonly kind: 'function'; readonly compute: LaneFunction; readonly host?: HostFloat };

/** A number, or a single lane, stands for the same value in every lane. */
export type Operand = Lanes | number | bigint;

/**
 * A formula for a row of unbounded integers. An instruction's rule is written once in these terms: the
 * reference engine evaluates it, and `lower` turns it into WebAssembly or C. Each formula knows the
 * interval that its lanes lie in, which tells `lower` how many bits it needs.
 */
export class Lanes implements Interval {
  readonly origin: Origin;
  readonly args: readonly Lanes[];
  readonly count: number;
  readonly min: bigint;
  readonly max: bigint;

  constructor(origin: Origin, args: readonly Lanes[], count: number, { min, max }: Interval) {
    this.origin = origin;
    this.args = args;
    this.count = count;
    this.min = min;
    this.max = max;
  }

  /** The lanes' values, if no input affects them. */
  get values(): readonly bigint[] | undefined {
    return this.origin.kind === 'constant' ? this.origin.values : undefined;
  }

  /** An input's bits, read as lanes of another type. */
  as(type: IntegerType): Lanes {
    if (this.origin.kind !== 'input') throw new Error('only an input can be read as another type');
    return input(this.origin.name, type, (this.count * this.origin.type.bits) / type.bits);
  }

  plus(other: Operand): Lanes {
    return apply('add', this, other);
  }

  minus(other: Operand): Lanes {
    return apply('subtract', this, other);
  }

  times(other: Operand): Lanes {
    return apply('multiply', this, other);
  }

  negated(): Lanes {
    return apply('subtract', 0, this);
  }

  atMost(other: Operand): Lanes {
    return apply('min', this, other);
  }

  atLeast(other: Operand): Lanes {
    return apply('max', this, other);
  }

  distanceTo(other: Operand): Lanes {
    return this.atLeast(other).minus(this.atMost(other));
  }

  and(other: Operand): Lanes {
    return apply('and', this, other);
  }

  or(other: Operand): Lanes {
    return apply('or', this, other);
  }

  xor(other: Operand): Lanes {
    return apply('xor', this, other);
  }

  not(): Lanes {
    return this.xor(-1);
  }

  /** A mask: -1 where it holds, and 0 elsewhere. */
  isBelow(other: Operand): Lanes {
    return apply('less', this, other);
  }

  isAbove(other: Operand): Lanes {
    return apply('less', other, this);
  }

  equals(other: Operand): Lanes {
    return apply('equal', this, other);
  }

  /** For a mask: `then` where it holds. */
  choose(then: Operand, otherwise: Operand): Lanes {
    return apply('select', this, then, otherwise);
  }

  shiftLeft(count: Operand): Lanes {
    return apply('shiftLeft', this, count);
  }

  /** Rounds down, or with `rounds`, to nearest with ties up. */
  shiftRight(count: Operand, rounds = false): Lanes {
    return apply(rounds ? 'roundRight' : 'shiftRight', this, count);
  }

  clamp(min: Operand, max: Operand): Lanes {
    return apply('clamp', this, min, max);
  }

  saturate(type: IntegerType): Lanes {
    const { min, max } = intervalOfType(type);
    return this.saturateTo(min, max);
  }

  /** `clamp` for data, as opposed to counts and indices. */
  saturateTo(min: Operand, max: Operand): Lanes {
    return this.clamp(min, max).inRole('saturation');
  }

  /** For a sum or difference whose first term is an accumulator. */
  accumulated(): Lanes {
    return this.inRole('accumulation');
  }

  private inRole(role: Role): Lanes {
    const { origin, args, count } = this;
    return origin.kind === 'operator' ? new Lanes({ ...origin, role }, args, count, this) : this;
  }

  /** `count` lanes, of which lane `k` is lane `source(k)` of these. */
  pick(source: (k: number) => number, count = this.count): Lanes {
    return gather([this], tabulate(count, source));
  }

  slice(first: number, count: number): Lanes {
    return this.pick((k) => first + k, count);
  }

  evens(): Lanes {
    return this.pick((k) => 2 * k, this.count / 2);
  }

  odds(): Lanes {
    return this.pick((k) => 2 * k + 1, this.count / 2);
  }

  /** Each lane changes places with its neighbour. */
  swapped(): Lanes {
    return this.pick((k) => k ^ 1);
  }

  /** The sums of lanes 2k and 2k + 1. */
  pairSums(): Lanes {
    return new Lanes({ kind: 'pairSums' }, [this], this.count / 2, {
      min: 2n * this.min,
      max: 2n * this.max,
    });
  }

  /** The lanes that `indices` number, which must all exist. */
  lookUp(indices: Lanes): Lanes {
    if (indices.values) return gather([this], indices.values.map(Number));
    return new Lanes({ kind: 'lookUp' }, [this, indices], indices.count, this);
  }

  /** A single lane, `count` times. */
  repeated(count: number): Lanes {
    return this.count === count ? this : this.pick(() => 0, count);
  }
}

export function input(
  name: string,
  type: IntegerType,
  count: number,
  interval = intervalOfType(type),
): Lanes {
  return new Lanes({ kind: 'input', name, type }, [], count, interval);
}

export function constant(...numbers: readonly (number | bigint)[]): Lanes {
  const values = numbers.map(BigInt);
  return new Lanes({ kind: 'constant', values }, [], values.length, spanOf(values));
}

/** `count` constants, of which lane `k` is `value(k)`. */
export function numbered(count: number, value = (k: number): number => k): Lanes {
  return constant(...tabulate(count, value));
}

/** The first row's lanes, then the next row's. */
export function joined(...rows: readonly Lanes[]): Lanes {
  const count = rows.reduce((total, row) => total + row.count, 0);
  return gather(rows, tabulate(count, Number));
}

/** Even lanes from one row, and odd lanes from the same places in another. */
export function alternating(even: Lanes, odd: Lanes): Lanes {
  return gather(
    [even, odd],
    tabulate(even.count, (k) => k + (k % 2) * even.count),
  );
}

/** Lanes of `type` from a function that the operators cannot express. */
export function mapped(
  type: IntegerType,
  args: readonly Operand[],
  compute: LaneFunction,
  host?: HostFloat,
): Lanes {
  const rows = sameLength(args);
  return new Lanes({ kind: 'function', compute, host }, rows, rows[0].count, intervalOfType(type));
}

function gather(rows: readonly Lanes[], indices: readonly number[]): Lanes {
  if (rows.every((row) => row.values)) {
    const values = rows.flatMap((row) => row.values ?? []);
    return constant(...indices.map((index) => values[index]));
  }
  const [{ origin, args }] = rows;
  if (rows.length === 1 && origin.kind === 'pick')
    return gather(
      args,
      indices.map((k) => origin.indices[k]),
    );
  return new Lanes({ kind: 'pick', indices }, rows, indices.length, unionOf(rows));
}

function sameLength(operands: readonly Operand[]): Lanes[] {
  const count = Math.max(...operands.map((operand) => (operand instanceof Lanes ? operand.count : 1)));
  return operands.map((operand) => {
    if (operand instanceof Lanes) return operand.repeated(count);
    const value = BigInt(operand);
    return new Lanes({ kind: 'constant', values: Array(count).fill(value) }, [], count, {
      min: value,
      max: value,
    });
  });
}

function apply(operator: Operator, ...operands: readonly Operand[]): Lanes {
  const args = sameLength(operands);
  const [{ count }] = args;
  if (args.some((arg) => !arg.values)) {
    return new Lanes({ kind: 'operator', operator }, args, count, intervalOf(operator, args));
  }
  const [a, b, c = b] = args.map((arg) => arg.values ?? []);
  return constant(...tabulate(count, (k) => OPERATORS[operator](a[k], b[k], c[k])));
}
