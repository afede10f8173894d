import { wrapSigned } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { widener } from './floats.ts';
import type { Operation } from './operation.ts';
import { broadcast, integerOf, requireSameWidth } from './sources.ts';
import type { Tensor } from './tensor.ts';

/** An operand's value at a dense index of `out`. */
export type Elements = (index: number) => number;

/** The operands of an element-wise instruction, each broadcast to the shape of `out`. */
export class ElementWise {
  readonly out: Tensor;
  /** The integer operands that the rule has asked for, for the numerics report. */
  readonly operands: Elements[] = [];
  private readonly operation: Operation;

  constructor(operation: Operation) {
    this.operation = operation;
    this.out = operation.tensor('out');
  }

  /** In the operand's own type. */
  integers(role: string): Elements {
    const source = this.operation.source(role);
    const values = broadcast(source, this.out);
    const { type } = source;
    const elements: Elements = (index) => integerOf(values[index], type);
    this.operands.push(elements);
    return elements;
  }

  /** Whatever the operand's subtype says. */
  signedIntegers(role: string): Elements {
    const values = this.integers(role);
    const bits = this.widthOf(role);
    return (index) => wrapSigned(values(index), bits);
  }

  /** As binary32 patterns. */
  floats(role: string): Elements {
    const source = this.operation.source(role);
    const widen = widener(source);
    const values = broadcast(source, this.out);
    return (index) => widen(values[index]);
  }

  /** Bits that go to `out` as they are. */
  patterns(role: string): Elements {
    requireSameWidth(this.operation.source(role), this.out);
    return this.integers(role);
  }

  widthOf(role: string): number {
    return this.operation.source(role).type.bits;
  }

  /** The channel of a dense index. */
  channelOf(index: number): number {
    const [, channels, height, width] = this.out.shape;
    return Math.floor(index / (height * width)) % channels;
  }
}

/** Semantics from a rule that reads its operands, and then gives each element of `out`. */
export function elementWise(
  rule: (each: ElementWise, operation: Operation) => Elements,
): (operation: Operation) => void {
  return (operation) => {
    const each = new ElementWise(operation);
    const elementAt = rule(each, operation);
    const observed: Elements = (index) => {
      const element = elementAt(index);
      observer.active?.operands(each.operands.map((operand) => operand(index)));
      return element;
    };
    each.out.fill(observer.active ? observed : elementAt);
  };
}
