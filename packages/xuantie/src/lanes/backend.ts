import type { IntegerType } from '@lanewise/numerics';
import type { HostFloat } from './lanes.ts';

/** Machine lanes: `count` integers modulo 2^`bits`. */
export interface Row {
  readonly bits: number;
  readonly count: number;
}

export type RingOperator = 'add' | 'subtract' | 'multiply' | 'and' | 'or' | 'xor';
export type OrderOperator = 'min' | 'max' | 'less' | 'equal';

/** Thrown for a formula that a backend cannot compute exactly. The reference semantics then run it. */
export class NotLowered extends Error {}

/** The fixed-width operations that formulas come down to. The rows of one call have the same width. */
export interface Backend<R extends Row> {
  /** The lane widths that it has, narrowest first. */
  readonly widths: readonly number[];
  /** In the narrowest width that holds the type. */
  input(name: string, type: IntegerType, count: number): R;
  constant(values: readonly bigint[], bits: number): R;
  /** Truncates, or extends by `signed`. */
  resize(row: R, bits: number, signed: boolean): R;
  ring(operator: RingOperator, a: R, b: R): R;
  order(operator: OrderOperator, a: R, b: R, signed: boolean): R;
  /** Every count is less than the width. */
  shift(direction: 'left' | 'signed' | 'unsigned', row: R, count: R | number): R;
  select(mask: R, then: R, otherwise: R): R;
  /** `indices` count through the rows, one after another. */
  pick(rows: readonly R[], indices: readonly number[]): R;

  lookUp?(table: R, indices: R): R;
  float?(operation: HostFloat, args: readonly R[]): R;

  // Short cuts, for what would otherwise be computed in wider lanes.
  saturating?(operator: 'add' | 'subtract', a: R, b: R, signed: boolean): R | undefined;
  /** The whole products, in lanes twice as wide. */
  multiplyLong?(a: R, b: R, signed: boolean): R;
  /** From signed 16-bit lanes, the 32-bit sums of neighbouring products. */
  pairDot?(a: R, b: R): R | undefined;
}
