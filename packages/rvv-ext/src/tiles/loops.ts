// Loops and addresses for translated code. A count that is known at translation is a plain number,
// and then short loops are unrolled and offsets are folded into loads and stores.

import {
  type Code,
  type Expr,
  type I32,
  i32,
  type Load,
  type Store,
  select,
  type V128,
  type ValueType,
  v128,
} from '@lanewise/toolkit/wasm';
import type { HartTranslator } from '../translator.ts';

export type Count = number | I32;

export const VECTOR_BYTES = 16;

const MOST_PASSES_UNROLLED = 4;

/** Emits `body` for 0, `step`, ... below `end`. */
export function forEach(
  t: HartTranslator,
  end: Count,
  step: number,
  body: (index: Count) => void,
  mostUnrolled = MOST_PASSES_UNROLLED,
): void {
  if (typeof end !== 'number') t.when(end, () => t.repeat(end, step, body));
  else if (end > mostUnrolled * step) t.repeat(end, step, body);
  else for (let index = 0; index < end; index += step) body(index);
}

export function times(count: Count, factor: number): Count {
  return typeof count === 'number' ? count * factor : i32.mul(count, factor);
}

export function quotient(count: Count, divisor: number): Count {
  return typeof count === 'number' ? Math.floor(count / divisor) : i32.divU(count, divisor);
}

export function remainder(count: Count, divisor: number): Count {
  return typeof count === 'number' ? count % divisor : i32.remU(count, divisor);
}

/** How much of `end` lies beyond `index`, but at most `limit`. It is negative once `index` is past `end`. */
export function remaining(t: HartTranslator, end: Count, index: Count, limit: number): Count {
  if (typeof end === 'number' && typeof index === 'number') return Math.min(end - index, limit);
  const left = t.let(i32.sub(end, index));
  return t.let(select(i32.ltS(left, limit), left, i32.const(limit)));
}

/** Emits `body` twice: with the `usual` sizes as constants, and for any others. */
export function specialise<Name extends string>(
  t: HartTranslator,
  sizes: Readonly<Record<Name, I32>>,
  usual: Readonly<Record<Name, number>>,
  body: (sizes: Readonly<Record<Name, Count>>) => void,
): void {
  const differences = (Object.keys(sizes) as Name[]).map((name) => i32.xor(sizes[name], usual[name]));
  t.when(
    differences.reduce((all, bits) => i32.or(all, bits)),
    () => body(sizes),
    () => body(usual),
  );
}

/** An address in linear memory. */
export class Place {
  private readonly t: HartTranslator;
  private readonly emit: (store: Code) => void;
  private readonly base: Count;
  private readonly offset: number;

  private constructor(t: HartTranslator, emit: (store: Code) => void, base: Count, offset: number) {
    this.t = t;
    this.emit = emit;
    this.base = base;
    this.offset = offset;
  }

  /** Space that no instruction reads before it has written it, so a bail-out may follow a store. */
  static scratch(t: HartTranslator, offset: number): Place {
    return new Place(t, (store) => t.storeProgress(store), 0, offset);
  }

  /** `size` bytes of registers. */
  static state(t: HartTranslator, offset: number, size: number): Place {
    return new Place(t, (store) => t.store(store, { start: offset, end: offset + size }), 0, offset);
  }

  /** A guest address that has passed its check. */
  static guest(t: HartTranslator, address: I32): Place {
    return new Place(t, (store) => t.store(store), t.let(address), t.guestOffset);
  }

  plus(index: Count, scale = 1): Place {
    const { t, emit, base, offset } = this;
    if (typeof index === 'number') return new Place(t, emit, base, offset + index * scale);
    return new Place(t, emit, t.let(i32.add(base, times(index, scale))), offset);
  }

  load<Type extends ValueType>(load: Load<Type>): Expr<Type> {
    return load(this.base, this.offset);
  }

  store<Type extends ValueType>(store: Store<Type>, value: Expr<NoInfer<Type>>): void {
    this.emit(store(this.base, this.offset, value));
  }

  get(): V128 {
    return this.load(v128.load);
  }

  set(value: V128): void {
    this.store(v128.store, value);
  }
}
