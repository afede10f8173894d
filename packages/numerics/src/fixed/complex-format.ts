import type { FixedEnvironment } from '../integer/environment.ts';
import type { QFormat, QRaw } from './format.ts';

/** A pair of raw fixed-point values. */
export interface Complex<Raw extends QRaw = QRaw> {
  re: Raw;
  im: Raw;
}

/** Which half of a packed word holds the real part. */
export type ComplexOrder = 'real-high' | 'real-low';

/**
 * Complex arithmetic over one Q format. Each part of a result is computed exactly and narrowed once.
 * A method that is given `out` fills and returns it in place of a new object; it may be an operand.
 * In every `Conjugate` method, it is `b` that is conjugated, exactly.
 */
export interface ComplexFormat<Raw extends QRaw = QRaw> {
  readonly part: QFormat<Raw>;

  add(a: Complex<Raw>, b: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw>;
  subtract(a: Complex<Raw>, b: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw>;
  negate(a: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw>;
  conjugate(a: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw>;
  /** `a` times a real factor. */
  scale(a: Complex<Raw>, factor: Raw, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw>;
  multiply(a: Complex<Raw>, b: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw>;
  multiplyConjugate(
    a: Complex<Raw>,
    b: Complex<Raw>,
    env: FixedEnvironment,
    out?: Complex<Raw>,
  ): Complex<Raw>;
  /** a·b + addend. */
  multiplyAdd(
    a: Complex<Raw>,
    b: Complex<Raw>,
    addend: Complex<Raw>,
    env: FixedEnvironment,
    out?: Complex<Raw>,
  ): Complex<Raw>;
  multiplyConjugateAdd(
    a: Complex<Raw>,
    b: Complex<Raw>,
    addend: Complex<Raw>,
    env: FixedEnvironment,
    out?: Complex<Raw>,
  ): Complex<Raw>;
  /** The sum of a[i]·b[i], for lists of one length. */
  dot(
    a: readonly Complex<Raw>[],
    b: readonly Complex<Raw>[],
    env: FixedEnvironment,
    out?: Complex<Raw>,
  ): Complex<Raw>;
  dotConjugate(
    a: readonly Complex<Raw>[],
    b: readonly Complex<Raw>[],
    env: FixedEnvironment,
    out?: Complex<Raw>,
  ): Complex<Raw>;
  /** A zero divisor throws a RangeError. */
  divide(a: Complex<Raw>, b: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw>;
  /** The root whose real part is not negative. That of a negative real has a positive imaginary part. */
  squareRoot(a: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw>;

  /** The exact re² + im², which has twice the fraction bits. It orders magnitudes without rounding. */
  exactMagnitudeSquared(a: Complex<Raw>): bigint;
  magnitudeSquared(a: Complex<Raw>, env: FixedEnvironment): Raw;
  magnitude(a: Complex<Raw>, env: FixedEnvironment): Raw;

  /** Both parts as one unsigned word, for parts of up to 16 bits. */
  pack(a: Complex<Raw>, order: ComplexOrder): number;
  packBig(a: Complex<Raw>, order: ComplexOrder): bigint;
  unpack(word: number | bigint, order: ComplexOrder, out?: Complex<Raw>): Complex<Raw>;
}
