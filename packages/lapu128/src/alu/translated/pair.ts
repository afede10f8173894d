import type { Translation } from '@lanewise/toolkit/isa';
import { type I32, type I64, i64 } from '@lanewise/toolkit/wasm';
import { ELEMENT_BYTES } from '../../state.ts';
import { ProductSum, saturatingAdd } from './saturating.ts';
import { areSmall } from './small.ts';

/** A complex value. Each part is a variable or a constant. */
export interface Pair {
  readonly re: I64;
  readonly im: I64;
}

/** Loads the lane that starts `at` bytes into a register. */
export type Vector = (at: I32) => Pair;

export class ComplexSum {
  private readonly re: ProductSum;
  private readonly im: ProductSum;

  constructor(t: Translation, terms?: number) {
    this.re = new ProductSum(t, terms);
    this.im = new ProductSum(t, terms);
  }

  addValue(a: Pair): this {
    this.re.addValue(a.re);
    this.im.addValue(a.im);
    return this;
  }

  addProduct(a: Pair, b: Pair): this {
    this.re.add(a.re, b.re).subtract(a.im, b.im);
    this.im.add(a.re, b.im).add(a.im, b.re);
    return this;
  }

  /** It is `a` that is conjugated. */
  addConjugateProduct(a: Pair, b: Pair): this {
    this.re.add(a.re, b.re).add(a.im, b.im);
    this.im.add(a.re, b.im).subtract(a.im, b.re);
    return this;
  }

  narrow(): Pair {
    return { re: this.re.narrow(), im: this.im.narrow() };
  }
}

/** Takes the quicker way to a product when its operands are small. */
export function bySize(
  t: Translation,
  factors: Pair[],
  addend: Pair | undefined,
  ways: Record<'small' | 'any', () => Pair>,
): Pair {
  const partsOf = ({ re, im }: Pair): I64[] => [re, im];
  const result = { re: t.let(i64.const(0)), im: t.let(i64.const(0)) };
  const take = (way: () => Pair) => (): void => {
    const { re, im } = way();
    t.set(result.re, re);
    t.set(result.im, im);
  };
  t.when(areSmall(factors.flatMap(partsOf), addend ? partsOf(addend) : []), take(ways.small), take(ways.any));
  return result;
}

export function squaredMagnitude(t: Translation, { re, im }: Pair): I64 {
  return new ProductSum(t).add(re, re).add(im, im).narrow();
}

export function eachLane(t: Translation, vlen: number, body: (at: I32) => void): void {
  t.repeat(vlen * ELEMENT_BYTES, ELEMENT_BYTES, body);
}

/** Adds the lanes from the first up, saturating after each. */
export function runningSum(t: Translation, vlen: number, terms: Vector): Pair {
  const [re, im] = [t.let(i64.const(0)), t.let(i64.const(0))];
  eachLane(t, vlen, (at) => {
    const term = terms(at);
    t.set(re, saturatingAdd(t, re, term.re));
    t.set(im, saturatingAdd(t, im, term.im));
  });
  return { re, im };
}
