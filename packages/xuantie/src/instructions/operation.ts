import type { IntegerType } from '@lanewise/numerics';
import type { Feature } from '../config.ts';
import { constant, input, type Lanes } from '../lanes/lanes.ts';
import type { Range } from '../syntax/operands.ts';

/** A C type, as lanes. A scalar has one lane. */
export interface ValueType extends IntegerType {
  readonly count: number;
  readonly isFloat?: boolean;
  readonly cName: string;
}

/** Z is the destination, X, Y and K are vectors, R is a general register, and the rest are immediates. */
export type Letter = 'z' | 'x' | 'y' | 'k' | 'r' | 'n' | 'i' | 'j';

/** An argument of an intrinsic, and the operand of the instruction that it becomes. */
export interface Parameter {
  readonly name: Letter;
  readonly type: ValueType;
  readonly holder: 'vector' | 'general' | 'immediate';
  /** The bits of the instruction that hold it. */
  readonly places: string;
  readonly range?: Range;
  /** The intrinsic's range, where that is wider. */
  readonly rangeInC?: Range;
  /** For an immediate whose high bits are folded into the opcode: the opcode bits for each of their values. */
  readonly windows?: readonly number[];
  /** Only the instruction has it. The intrinsic uses zero. */
  readonly isImplicit?: boolean;
  /** Its later registers are not always used, so it may start at vr15. */
  readonly isLoose?: boolean;
}

export interface Shape {
  readonly result: Parameter;
  readonly parameters: readonly Parameter[];
}

/** `t` is the lane type in the operation's name. */
export type Operands = Readonly<Record<Letter, Lanes>> & { readonly t: IntegerType };

/** Gives the result's lanes. They wrap to share out the result's bits evenly. */
export type Rule = (operands: Operands) => Lanes;

/** One computation, which is an instruction, an intrinsic, or usually both. */
export interface Operation extends Shape {
  readonly mnemonic: string;
  readonly intrinsic?: string;
  readonly summary: string;
  readonly feature: Feature;
  readonly word: number;
  readonly ignored?: number;
  readonly laneType: IntegerType;
  readonly rule: Rule;
}

export function bitsOf({ bits, count }: ValueType): number {
  return bits * count;
}

export function typeName({ bits, signed }: IntegerType): string {
  return `${signed ? 's' : 'u'}${bits}`;
}

const generalFormulas = new WeakMap<Operation, Lanes>();

/** The operation's formula for any immediates. */
export function formulaOf(operation: Operation): Lanes {
  const formula = generalFormulas.get(operation) ?? formulaWith(operation, {});
  generalFormulas.set(operation, formula);
  return formula;
}

export function formulaWith(operation: Operation, immediates: Readonly<Record<string, number>>): Lanes {
  const operands = operation.parameters.map(({ name, type, range }) => {
    if (name in immediates) return [name, constant(immediates[name])];
    // Every immediate fits in a byte, and narrow inputs make for narrow lanes.
    if (range)
      return [
        name,
        input(name, { bits: 8, signed: false }, 1, { min: BigInt(range.min), max: BigInt(range.max) }),
      ];
    return [name, input(name, type, type.count)];
  });
  return operation.rule({ ...Object.fromEntries(operands), t: operation.laneType });
}
