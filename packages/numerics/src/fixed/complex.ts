import type { FixedEnvironment } from '../integer/environment.ts';
import { wrapUnsigned, wrapUnsignedBig } from '../integer/overflow.ts';
import { divideRoundedBig } from '../integer/rounding.ts';
import { integerSquareRootBig } from '../integer/square-root.ts';
import type { Complex, ComplexFormat, ComplexOrder } from './complex-format.ts';
import type { QAccumulator, QFormat, QRaw } from './format.ts';
import { GUARD_BITS, guardedRoot } from './root.ts';

/**
 * Complex numbers whose parts have a signed Q format.
 * @example
 * const env = createFixedEnvironment('half-up', 'saturate');
 * defineComplexFormat(q15).multiply({ re: 0, im: 0x4000 }, { re: 0, im: 0x4000 }, env); // re -0x2000, im 0
 */
export function defineComplexFormat<Raw extends QRaw>(part: QFormat<Raw>): ComplexFormat<Raw> {
  if (!part.signed) throw new RangeError(`complex parts must be signed, and ${part.name} is not`);
  return new ComplexArithmetic(part);
}

function complex<Raw extends QRaw>(re: Raw, im: Raw, out?: Complex<Raw>): Complex<Raw> {
  if (!out) return { re, im };
  out.re = re;
  out.im = im;
  return out;
}

class ComplexArithmetic<Raw extends QRaw> implements ComplexFormat<Raw> {
  readonly part: QFormat<Raw>;
  // Scratch sums. Every operation starts them afresh.
  private readonly re: QAccumulator<Raw>;
  private readonly im: QAccumulator<Raw>;

  constructor(part: QFormat<Raw>) {
    this.part = part;
    this.re = part.createAccumulator();
    this.im = part.createAccumulator();
  }

  add(a: Complex<Raw>, b: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw> {
    return complex(this.part.add(a.re, b.re, env), this.part.add(a.im, b.im, env), out);
  }

  subtract(a: Complex<Raw>, b: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw> {
    return complex(this.part.subtract(a.re, b.re, env), this.part.subtract(a.im, b.im, env), out);
  }

  negate(a: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw> {
    return complex(this.part.negate(a.re, env), this.part.negate(a.im, env), out);
  }

  conjugate(a: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw> {
    return complex(a.re, this.part.negate(a.im, env), out);
  }

  scale(a: Complex<Raw>, factor: Raw, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw> {
    return complex(this.part.multiply(a.re, factor, env), this.part.multiply(a.im, factor, env), out);
  }

  multiply(a: Complex<Raw>, b: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw> {
    return this.start().addProduct(a, b).finish(env, out);
  }

  multiplyConjugate(
    a: Complex<Raw>,
    b: Complex<Raw>,
    env: FixedEnvironment,
    out?: Complex<Raw>,
  ): Complex<Raw> {
    return this.start().addConjugateProduct(a, b).finish(env, out);
  }

  multiplyAdd(
    a: Complex<Raw>,
    b: Complex<Raw>,
    addend: Complex<Raw>,
    env: FixedEnvironment,
    out?: Complex<Raw>,
  ): Complex<Raw> {
    return this.start(addend).addProduct(a, b).finish(env, out);
  }

  multiplyConjugateAdd(
    a: Complex<Raw>,
    b: Complex<Raw>,
    addend: Complex<Raw>,
    env: FixedEnvironment,
    out?: Complex<Raw>,
  ): Complex<Raw> {
    return this.start(addend).addConjugateProduct(a, b).finish(env, out);
  }

  dot(
    a: readonly Complex<Raw>[],
    b: readonly Complex<Raw>[],
    env: FixedEnvironment,
    out?: Complex<Raw>,
  ): Complex<Raw> {
    requireSameLength(a, b);
    this.start();
    for (let i = 0; i < a.length; i++) this.addProduct(a[i], b[i]);
    return this.finish(env, out);
  }

  dotConjugate(
    a: readonly Complex<Raw>[],
    b: readonly Complex<Raw>[],
    env: FixedEnvironment,
    out?: Complex<Raw>,
  ): Complex<Raw> {
    requireSameLength(a, b);
    this.start();
    for (let i = 0; i < a.length; i++) this.addConjugateProduct(a[i], b[i]);
    return this.finish(env, out);
  }

  private start(addend?: Complex<Raw>): this {
    this.re.reset(addend?.re);
    this.im.reset(addend?.im);
    return this;
  }

  private addProduct(a: Complex<Raw>, b: Complex<Raw>): this {
    this.re.add(a.re, b.re).subtract(a.im, b.im);
    this.im.add(a.im, b.re).add(a.re, b.im);
    return this;
  }

  private addConjugateProduct(a: Complex<Raw>, b: Complex<Raw>): this {
    this.re.add(a.re, b.re).add(a.im, b.im);
    this.im.add(a.im, b.re).subtract(a.re, b.im);
    return this;
  }

  private finish(env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw> {
    return complex(this.re.round(env), this.im.round(env), out);
  }

  divide(a: Complex<Raw>, b: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw> {
    const { fractionBits } = this.part;
    const divisor = this.exactMagnitudeSquared(b);
    const quotient = (dividend: bigint): Raw => {
      const raw = divideRoundedBig(dividend << BigInt(fractionBits), divisor, env.rounding);
      return this.part.fromInteger(raw, env, fractionBits);
    };
    const [aRe, aIm, bRe, bIm] = [a.re, a.im, b.re, b.im].map(BigInt);
    return complex(quotient(aRe * bRe + aIm * bIm), quotient(aIm * bRe - aRe * bIm), out);
  }

  squareRoot(a: Complex<Raw>, env: FixedEnvironment, out?: Complex<Raw>): Complex<Raw> {
    // The parts are the roots of (|a| ± re) / 2. Four times that, in raw units, is (|a| ± re) << scale.
    const { fractionBits } = this.part;
    const scale = BigInt(fractionBits + 1);
    const squared = this.exactMagnitudeSquared(a) << (2n * scale);
    const magnitude = integerSquareRootBig(squared);
    const sticky = magnitude * magnitude !== squared;
    const real = BigInt(a.re) << scale;
    const re = guardedRoot(magnitude + real, sticky);
    const im = guardedRoot(magnitude - real, sticky);
    return complex(
      this.part.fromInteger(re, env, fractionBits + GUARD_BITS),
      this.part.fromInteger(a.im < 0 ? -im : im, env, fractionBits + GUARD_BITS),
      out,
    );
  }

  exactMagnitudeSquared(a: Complex<Raw>): bigint {
    const re = BigInt(a.re);
    const im = BigInt(a.im);
    return re * re + im * im;
  }

  magnitudeSquared(a: Complex<Raw>, env: FixedEnvironment): Raw {
    return this.re.reset().add(a.re, a.re).add(a.im, a.im).round(env);
  }

  magnitude(a: Complex<Raw>, env: FixedEnvironment): Raw {
    const root = guardedRoot(4n * this.exactMagnitudeSquared(a));
    return this.part.fromInteger(root, env, this.part.fractionBits + GUARD_BITS);
  }

  pack(a: Complex<Raw>, order: ComplexOrder): number {
    const { bits, name } = this.part;
    if (bits > 16) throw new RangeError(`a complex ${name} value needs packBig`);
    const re = wrapUnsigned(Number(a.re), bits);
    const im = wrapUnsigned(Number(a.im), bits);
    return (order === 'real-high' ? (re << bits) | im : (im << bits) | re) >>> 0;
  }

  packBig(a: Complex<Raw>, order: ComplexOrder): bigint {
    const { bits } = this.part;
    const re = wrapUnsignedBig(BigInt(a.re), bits);
    const im = wrapUnsignedBig(BigInt(a.im), bits);
    return order === 'real-high' ? (re << BigInt(bits)) | im : (im << BigInt(bits)) | re;
  }

  unpack(word: number | bigint, order: ComplexOrder, out?: Complex<Raw>): Complex<Raw> {
    const { bits } = this.part;
    const low = this.part.fromBits(word);
    const fitsInWord = typeof word === 'number' && bits <= 16;
    const high = this.part.fromBits(fitsInWord ? word >>> bits : BigInt(word) >> BigInt(bits));
    return order === 'real-high' ? complex(high, low, out) : complex(low, high, out);
  }
}

function requireSameLength(a: readonly unknown[], b: readonly unknown[]): void {
  if (a.length !== b.length)
    throw new RangeError(`a dot product cannot pair ${a.length} values with ${b.length}`);
}
