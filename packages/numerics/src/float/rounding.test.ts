import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { anyFloatEnvironment, FloatModel, INEXACT, INVALID } from '../../test/float-model.ts';
import * as exact from '../../test/rational.ts';
import { anyInteger, check, plus, ratio, times, twoTo } from '../../test/rational.ts';
import {
  bf16,
  createFloatEnvironment,
  defineFloatFormat,
  e4m3,
  e5m2,
  type FloatBits,
  type FloatEnvironment,
  type FloatFormat,
  f16,
  f16Alternative,
  f32,
  f64,
  tf32,
} from '../index.ts';

const RUNS = 300;
const e2m1 = defineFloatFormat({ name: 'e2m1', exponentBits: 2, fractionBits: 1, specials: 'none' });
const FORMATS: FloatFormat[] = [f16, bf16, f32, f64, tf32, e4m3, e5m2, f16Alternative, e2m1];

/** Runs the implementation and the model from the same environment, and compares all that they leave. */
function agree(
  settings: FloatEnvironment,
  actual: (env: FloatEnvironment) => FloatBits,
  expected: (env: FloatEnvironment) => bigint,
) {
  const [ours, theirs] = [createFloatEnvironment(settings), createFloatEnvironment(settings)];
  deepStrictEqual([BigInt(actual(ours)), ours], [expected(theirs), theirs]);
}

const zeroSumIsNegative = (first: boolean, second: boolean, env: FloatEnvironment) =>
  env.rounding === 'floor' ? first || second : first && second;

describe.each(FORMATS)('$name agrees with exact arithmetic', (format) => {
  const model = new FloatModel(format);
  const value = model.anyFinite();
  const held = (bits: bigint) => format.fromBits(bits);
  const sign = (bits: bigint) => model.isNegative(bits);

  test('add and subtract', () =>
    check(RUNS, [value, value, anyFloatEnvironment], (a, b, settings) => {
      const sum = (env: FloatEnvironment) =>
        model.write(
          plus(model.read(a, env), model.read(b, env)),
          zeroSumIsNegative(sign(a), sign(b), env),
          env,
        );
      agree(settings, (env) => format.add(held(a), held(b), env), sum);
      agree(settings, (env) => format.subtract(held(a), format.negate(held(b)), env), sum);
    }));

  test('multiply, divide and square root', () =>
    check(RUNS, [value, value, anyFloatEnvironment], (a, b, settings) => {
      const negative = sign(a) !== sign(b);
      agree(
        settings,
        (env) => format.multiply(held(a), held(b), env),
        (env) => model.write(times(model.read(a, env), model.read(b, env)), negative, env),
      );
      if (model.read(b, { ...settings }).n !== 0n) {
        agree(
          settings,
          (env) => format.divide(held(a), held(b), env),
          (env) => model.write(exact.over(model.read(a, env), model.read(b, env)), negative, env),
        );
      }
      agree(
        settings,
        (env) => format.squareRoot(format.abs(held(a)), env),
        (env) => model.write(exact.root(exact.magnitude(model.read(a, env))), false, env),
      );
    }));

  test('fused multiply-add, also scaled, and cancelling its own product', () => {
    const exponent = fc.constantFrom(0, 0, 0, -1, 7);
    check(RUNS, [value, value, value, exponent, anyFloatEnvironment], (a, b, other, scale, settings) => {
      const product = times(model.read(a, { ...settings }), model.read(b, { ...settings }));
      const cancelling = model.write(exact.negated(product), true, {
        ...settings,
        overflowResult: 'saturate',
      });
      for (const c of [other, cancelling]) {
        agree(
          settings,
          (env) => format.multiplyAdd(held(a), held(b), held(c), env, scale),
          (env) => {
            const sum = plus(times(model.read(a, env), model.read(b, env)), model.read(c, env));
            return model.write(
              times(sum, twoTo(scale)),
              zeroSumIsNegative(sign(a) !== sign(b), sign(c), env),
              env,
            );
          },
        );
      }
    });
  });

  test.each([f16, bf16, f32])('widening products of $name', (source) => {
    const from = new FloatModel(source);
    const factor = from.anyFinite();
    const product = (a: bigint, b: bigint, env: FloatEnvironment) =>
      times(from.read(a, env), from.read(b, env));
    const productSign = (a: bigint, b: bigint) => from.isNegative(a) !== from.isNegative(b);
    check(
      RUNS / 3,
      [factor, factor, factor, factor, value, anyFloatEnvironment],
      (a, b, c, d, addend, settings) => {
        agree(
          settings,
          (env) => format.sumOfProducts(source, Number(a), Number(b), Number(c), Number(d), env),
          (env) => {
            const negativeZero = zeroSumIsNegative(productSign(a, b), productSign(c, d), env);
            return model.write(plus(product(a, b, env), product(c, d, env)), negativeZero, env);
          },
        );
        agree(
          settings,
          (env) => format.multiplyAddWidening(source, Number(a), Number(b), held(addend), env),
          (env) => {
            const negativeZero = zeroSumIsNegative(productSign(a, b), sign(addend), env);
            return model.write(plus(product(a, b, env), model.read(addend, env)), negativeZero, env);
          },
        );
      },
    );
  });

  test('scale and round to integral', () => {
    const exponent = fc.integer({ min: -3 * model.bias, max: 3 * model.bias });
    check(RUNS, [value, exponent, anyFloatEnvironment], (a, power, settings) => {
      agree(
        settings,
        (env) => format.scale(held(a), power, env),
        (env) => model.write(times(model.read(a, env), twoTo(power)), sign(a), env),
      );
      const integral = (env: FloatEnvironment, signalsInexact: boolean) => {
        const x = model.read(a, env);
        if (signalsInexact && x.n % x.d !== 0n) env.flags |= INEXACT;
        return model.write(ratio(exact.round(x, env.rounding)), sign(a), env);
      };
      agree(
        settings,
        (env) => format.roundToIntegral(held(a), env),
        (env) => integral(env, false),
      );
      agree(
        settings,
        (env) => format.roundToIntegralExact(held(a), env),
        (env) => integral(env, true),
      );
    });
  });

  test('round an exact value that lies anywhere, or at an edge of the range', () => {
    const significand = fc.oneof(...[8, 53, 140].map((bits) => anyInteger({ bits, signed: false })));
    const edge = fc.constantFrom(
      0,
      model.bias,
      1 - model.bias,
      1 - model.bias - format.fractionBits,
      5000,
      -5000,
    );
    const top = fc.tuple(edge, fc.integer({ min: -3, max: 2 })).map(([base, offset]) => base + offset);
    check(
      RUNS,
      [fc.boolean(), significand, top, fc.boolean(), anyFloatEnvironment],
      (negative, digits, leading, sticky, settings) => {
        const exponent = leading - digits.toString(2).length + 1;
        const trace = sticky ? twoTo(digits === 0n ? -12_000 : -200) : ratio(0);
        const size = times(plus(ratio(digits), trace), twoTo(exponent));
        for (const given of digits < 2n ** 53n ? [digits, Number(digits)] : [digits]) {
          agree(
            settings,
            (env) => format.round(negative, given, exponent, sticky, env),
            (env) => model.write(negative ? exact.negated(size) : size, negative, env),
          );
        }
      },
    );
  });

  test('convert from every format, ignoring the half-precision flush switches', () => {
    const operand = fc.oneof(
      ...FORMATS.map((source) => fc.tuple(fc.constant(source), new FloatModel(source).anyFinite())),
    );
    check(RUNS, [operand, anyFloatEnvironment], ([source, a], settings) =>
      agree(
        settings,
        (env) => format.convertFrom(source, source.fromBits(a), env),
        (env) => {
          const from = new FloatModel(source);
          const converting = { ...env, flushHalfInputs: false, flushHalfOutputs: false };
          const result = model.write(from.read(a, converting), from.isNegative(a), converting);
          env.flags = converting.flags;
          return result;
        },
      ),
    );
  });

  test('convert to and from integers with fraction bits', () => {
    const type = fc.record({ bits: fc.constantFrom(4, 8, 16, 32, 53, 64), signed: fc.boolean() });
    const typed = type.chain((chosen) => fc.tuple(fc.constant(chosen), anyInteger(chosen)));
    const point = fc.oneof(fc.constant(0), fc.nat(64));
    check(
      RUNS,
      [value, typed, point, anyFloatEnvironment],
      (a, [integerType, integer], fractionBits, settings) => {
        const narrow = integerType.bits < 64;
        agree(
          settings,
          (env) => format.fromInteger(narrow ? Number(integer) : integer, env, fractionBits),
          (env) => model.write(times(ratio(integer), twoTo(-fractionBits)), false, env),
        );
        agree(
          settings,
          (env) =>
            format[narrow ? 'toInteger' : 'toIntegerBig'](held(a), integerType, env, undefined, fractionBits),
          (env) => {
            const x = times(model.read(a, env), twoTo(fractionBits));
            const rounded = exact.round(x, env.rounding);
            const result = exact.clamped(rounded, integerType);
            env.flags |= result !== rounded ? INVALID : x.n % x.d !== 0n ? INEXACT : 0;
            return result;
          },
        );
      },
    );
  });

  test('compare, and pass through a number unchanged', () =>
    check(RUNS, [value, value], (a, b) => {
      const env = createFloatEnvironment();
      const [x, y] = [model.read(a, env), model.read(b, env)];
      const order = exact.less(x, y) ? 'less' : exact.less(y, x) ? 'greater' : 'equal';
      deepStrictEqual(format.compareSignaling(held(a), held(b), env), order);
      deepStrictEqual(format.fromNumber(format.toNumber(held(a)), env), held(a));
      deepStrictEqual(env.flags, 0);
    }));
});
