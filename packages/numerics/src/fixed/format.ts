import type { FixedEnvironment } from '../integer/environment.ts';
import type { IntegerType } from '../integer/types.ts';

/** A fixed-point value times 2^fractionBits. It is negative if the value is: not a bit pattern. */
export type QRaw = number | bigint;

/** The values of a format on each side of a real number. They are equal if it is representable. */
export interface QNeighbors<Raw extends QRaw> {
  /** Undefined if the number is below the format's range. */
  readonly below: Raw | undefined;
  /** Undefined if the number is above the format's range. */
  readonly above: Raw | undefined;
}

/**
 * An exact sum of products, like a DSP's accumulator with unlimited guard bits. For a format that holds
 * numbers, it is exact for at least a million full-scale products.
 *
 * @example
 * q15.createAccumulator().add(x0, h0).add(x1, h1).round(env);
 */
export interface QAccumulator<Raw extends QRaw> {
  /** Starts again from `value`, or from zero. */
  reset(value?: Raw): this;
  /** Adds a·b. */
  add(a: Raw, b: Raw): this;
  /** Subtracts a·b. */
  subtract(a: Raw, b: Raw): this;
  /** The sum in the format. The accumulator keeps its exact value. */
  round(env: FixedEnvironment): Raw;
}

/**
 * A Qm.n format and its arithmetic. Operands are raw values from `min` to `max`. Each operation computes
 * exactly, rounds once, and then saturates or wraps, as its environment says.
 *
 * @example
 * const env = createFixedEnvironment('half-up', 'saturate');
 * q15.multiply(q15.parse('0.5'), q15.parse('-0.25'), env); // -4096
 */
export interface QFormat<Raw extends QRaw = QRaw> extends IntegerType {
  /** Such as `Q1.15` or `UQ8.8`. */
  readonly name: string;
  /** The m of Qm.n, which counts the sign bit. */
  readonly integerBits: number;
  readonly fractionBits: number;
  readonly min: Raw;
  readonly max: Raw;

  add(a: Raw, b: Raw, env: FixedEnvironment): Raw;
  subtract(a: Raw, b: Raw, env: FixedEnvironment): Raw;
  negate(a: Raw, env: FixedEnvironment): Raw;
  abs(a: Raw, env: FixedEnvironment): Raw;
  multiply(a: Raw, b: Raw, env: FixedEnvironment): Raw;
  /** a·b + addend. */
  multiplyAdd(a: Raw, b: Raw, addend: Raw, env: FixedEnvironment): Raw;
  /** A zero divisor throws a RangeError. */
  divide(a: Raw, b: Raw, env: FixedEnvironment): Raw;
  /** A negative operand throws a RangeError. */
  squareRoot(a: Raw, env: FixedEnvironment): Raw;
  createAccumulator(): QAccumulator<Raw>;

  /** The raw value that the low `bits` bits of `pattern` hold. */
  fromBits(pattern: number | bigint): Raw;
  /** Narrows value / 2^fractionBits, where `value` is a safe integer or a bigint. */
  fromInteger(value: number | bigint, env: FixedEnvironment, fractionBits?: number): Raw;
  /** Converts from the `source` format to this one. */
  convertFrom<Source extends QRaw>(source: QFormat<Source>, a: Source, env: FixedEnvironment): Raw;
  /** NaN throws a RangeError. An infinity saturates, or wraps to zero. */
  fromNumber(value: number, env: FixedEnvironment): Raw;
  /** Exact up to 53 significant bits; beyond that, the nearest number. */
  toNumber(a: Raw): number;

  /**
   * Reads a decimal such as `-1.25e-3`, or a whole number such as `0x10`. Without `env` it must be
   * representable, or a RangeError names the nearest values. Other text throws a SyntaxError; more than
   * 10,000 characters, or an exponent beyond ±10,000, a RangeError.
   */
  parse(text: string, env?: FixedEnvironment): Raw;
  /** The values on each side of a number written as for {@link parse}. */
  neighbors(text: string): QNeighbors<Raw>;
  /** Every digit of the value, with no exponent and no trailing zeros. */
  toExactString(a: Raw): string;
  /** The shortest decimal that gives `a` back when parsed with `half-even` rounding. */
  toShortestString(a: Raw): string;
}
