import { ARM_FLOAT_POLICY, bf16, createFloatEnvironment, FloatFlag, f16, f32, f64 } from '@lanewise/numerics';
import { describe, expect, test } from 'vitest';
import { tuneV8ForTranslation } from '../cli/v8-flags.ts';
import { planLayout } from '../memory/layout.ts';
import { Random } from '../testing/random.ts';
import { returnValue } from '../wasm/control.ts';
import { encodeModule } from '../wasm/module.ts';
import { i32, i64 } from '../wasm/scalar.ts';
import { i64x2, v128 } from '../wasm/simd.ts';
import { narrowFloats, widenFloats } from './float-convert.ts';
import { floatLanes, singleSumToOdd } from './float-lanes.ts';
import { Frame } from './frame.ts';
import { hostFeatures } from './host-features.ts';
import { Translation } from './translation.ts';

tuneV8ForTranslation();

const DEPTH = Number(process.env.DEPTH ?? 1);
const RESULT = 48;
const layout = planLayout(64, 0);
const memory = new WebAssembly.Memory({ initial: layout.wasmPages, maximum: layout.wasmPages });
const VIEWS = {
  16: new Uint16Array(memory.buffer),
  32: new Uint32Array(memory.buffer),
  64: new BigUint64Array(memory.buffer),
};

/** Compiles an operation. The function takes each lane's operands, and gives undefined if it bails out. */
function compile({ from, to = from, translate, onHost = false }, options) {
  const frame = new Frame(layout);
  const t = new Translation({
    frame,
    address: 0,
    length: 4,
    alignment: 4,
    mode: 0,
    bail: returnValue(i32.const(1)),
  });
  const operands = [0, 16, 32].map((offset) => t.let(v128.load(0, offset)));
  hostFeatures.fusesMultiplyAdd = onHost ? undefined : false;
  t.store(v128.store(0, RESULT, translate(t, options, ...operands)));
  hostFeatures.fusesMultiplyAdd = undefined;
  const main = frame.locals.define('i32', [t.finish().code(new Map()), i32.const(0).code]);
  const module = new WebAssembly.Module(encodeModule(main, [], layout.wasmPages));
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
  const run = new WebAssembly.Instance(module, { host: { memory, table } }).exports.main;
  return (lanes) => {
    lanes.forEach((values, lane) => {
      for (const [i, value] of values.entries()) VIEWS[from.width][(128 * i) / from.width + lane] = value;
    });
    return run(0) ? undefined : lanes.map((_, lane) => VIEWS[to.width][(8 * RESULT) / to.width + lane]);
  };
}

/** Fractions with few bits, long runs or one stray bit make ties, and values that only just miss one. */
function awkwardFraction(random, { fractionBits }) {
  const bit = () => 1n << BigInt(random.below(fractionBits));
  const kept = random.below(fractionBits + 1);
  const short = random.bits(kept) << BigInt(fractionBits - kept);
  const choices = [
    0n,
    short,
    short,
    short ^ 1n,
    bit() | bit(),
    bit() - 1n,
    -bit(),
    random.bits(fractionBits),
  ];
  return Number(BigInt.asUintN(fractionBits, random.pick(choices)));
}

function awkward(random, format, exponent) {
  const field = Math.max(0, Math.min(2 * format.bias, exponent + format.bias));
  return format.fromFields(random.chance(0.5), field, awkwardFraction(random, format));
}

/** Three operands whose products, quotients and sums tie, cancel or lie at an end of some format's range. */
function hardOperands(random, format) {
  const { bias, fractionBits } = format;
  const near = (centre, reach = 2) => centre - reach + random.below(2 * reach + 1);
  const edge = random.pick([format, format, format, f16, f32]);
  const bottom = near(-edge.bias + random.pick([-1, 0, 0, 1, 2]) * edge.fractionBits, 4);
  const target = random.pick([
    near(0),
    near(0, 12),
    near(edge.bias),
    near(random.pick([15, 31, 63])),
    bottom,
  ]);
  const first = random.pick([near(0), target, target, near(0, bias), near(-bias)]);
  const a = awkward(random, format, first);
  const second = random.pick([target - first, target - first, first - target, near(first, fractionBits + 2)]);
  const b = awkward(random, format, second);
  const product = format.multiply(a, b, createFloatEnvironment());
  const gap = random.pick([0, 1, 1, 2, 3]) * random.pick([-1, 1]) * (fractionBits + 1);
  const c = random.chance(0.25)
    ? format.fromBits(BigInt(format.negate(product)) + BigInt(near(0)))
    : awkward(random, format, near(first + second + gap));
  const special = () => format.fromBits(random.edgeFloat(format));
  return [a, b, c].map((value) => (random.chance(0.06) ? special() : value));
}

/** Their product is below the normal range, but rounds up into it. */
function barelyTinyOperands(format) {
  const unit = 2 ** -format.fractionBits;
  return [format.fromFields(false, 1, 1), format.fromNumber(1 - unit), format.zero()];
}

const ROUNDINGS = ['half-even', 'half-away', 'floor', 'ceiling', 'toward-zero'];
const RELATIONS = { eq: ['equal'], lt: ['less'], le: ['less', 'equal'] };

const integerOperands = (random, format) => [format.fromBits(random.integer(format.width))];
const integerOf = (bits, width, signed) => (signed ? BigInt.asIntN : BigInt.asUintN)(width, BigInt(bits));

function operationsOn(format) {
  const { width } = format;
  const on = (name, translate, reference, more = {}) => ({
    name: `${format.name} ${name}`,
    from: format,
    translate: (t, options, ...operands) => translate(floatLanes(t, width, options), ...operands),
    reference,
    ...more,
  });
  const alike = (name, arity, ...rest) =>
    on(
      [name, ...rest].join(' '),
      (lanes, ...operands) => lanes[name](...operands.slice(0, arity), ...rest),
      (env, ...operands) => format[name](...operands.slice(0, arity), env, ...rest),
      { weight: arity === 3 ? 10 : 1 },
    );
  const integers = (signed, fractionBits, rounding) => [
    on(
      `toInteger ${[signed, rounding, fractionBits]}`,
      (lanes, a) => lanes.toInteger(a, signed, rounding, fractionBits),
      (env, a) =>
        format.fromBits(format.toIntegerBig(a, { bits: width, signed }, env, rounding, fractionBits)),
    ),
    on(
      `fromInteger ${[signed, fractionBits]}`,
      (lanes, a) => lanes.fromInteger(a, signed, fractionBits),
      (env, a) => format.fromInteger(integerOf(a, width, signed), env, fractionBits),
      { operands: integerOperands },
    ),
    ...[32, 64].flatMap((bits) => [
      on(
        `toScalarInteger ${[bits, signed, rounding, fractionBits]}`,
        (lanes, a) => {
          const integer = lanes.toScalarInteger(a, { bits, signed }, rounding, fractionBits);
          return i64x2.splat(bits === 64 ? integer : i64.extendU(integer));
        },
        (env, a) =>
          BigInt.asUintN(bits, format.toIntegerBig(a, { bits, signed }, env, rounding, fractionBits)),
        { to: f64, isScalar: true },
      ),
      on(
        `fromScalarInteger ${[bits, signed, fractionBits]}`,
        (lanes, a) =>
          lanes.fromScalarInteger(
            bits === 64 ? i64x2.extract(a, 0) : i32.wrap(i64x2.extract(a, 0)),
            signed,
            fractionBits,
          ),
        (env, a) => format.fromInteger(integerOf(a, bits, signed), env, fractionBits),
        { from: f64, to: format, isScalar: true, operands: (random) => [random.integer(bits)] },
      ),
    ]),
  ];
  return [
    ...['add', 'subtract', 'multiply', 'divide', 'minimum', 'maximum'].map((name) => alike(name, 2)),
    alike('squareRoot', 1),
    alike('multiplyAdd', 3),
    ...ROUNDINGS.map((rounding) => alike('roundToIntegral', 1, rounding)),
    alike('roundToIntegralExact', 1, 'half-even'),
    ...Object.entries(RELATIONS).map(([relation, orders]) =>
      on(
        `compare ${relation}`,
        (lanes, a, b) => lanes.compare(relation, a, b),
        (env, a, b) => format.fromBits(orders.includes(format.compareSignaling(a, b, env)) ? -1 : 0),
      ),
    ),
    ...integers(true, 0, 'half-away'),
    ...integers(false, 0, 'toward-zero'),
    ...integers(true, 16, 'floor'),
  ];
}

function conversion(from, to) {
  const narrow = from.width < to.width ? from : to;
  return {
    name: `${from.name} to ${to.name}`,
    from,
    to,
    weight: 3,
    translate: (t, options, a) => (narrow === from ? widenFloats : narrowFloats)(t, narrow.name, a, options),
    reference: (env, a) => to.convertFrom(from, a, env),
  };
}

const OPERATIONS = [
  ...[f16, f32, f64].flatMap(operationsOn),
  ...[f32, f64]
    .flatMap(operationsOn)
    .filter(({ name }) => name.endsWith('multiplyAdd'))
    .map((operation) => ({
      ...operation,
      name: `${operation.name}, fused by a host that can`,
      onHost: true,
    })),
  ...[
    [f16, f32],
    [bf16, f32],
    [f32, f64],
  ].flatMap(([narrow, wide]) => [conversion(narrow, wide), conversion(wide, narrow)]),
  {
    name: 'f32 sum to odd',
    from: f32,
    translate: (t, { count }, a, b) => singleSumToOdd(t, a, b, count),
    reference: (_, a, b) => f32.add(a, b, createFloatEnvironment({ rounding: 'odd' })),
  },
];

/** The flags that are already set, and whether the guest flushes. */
const STATES = [
  { flags: 0 },
  { flags: FloatFlag.inexact },
  { flags: FloatFlag.inexact | FloatFlag.underflow },
  { flags: 0, flushing: true },
  { flags: FloatFlag.inexact | FloatFlag.underflow, flushing: true },
];

const optionsFor = ({ flags, flushing }, count) => ({
  count,
  flushing,
  inexactSet: (flags & FloatFlag.inexact) !== 0,
  underflowSet: i32.const(flags & FloatFlag.underflow),
});

const show = (values) => values.map((value) => value.toString(16)).join(' ');

test.each(OPERATIONS)('$name bails out, or gives what numerics does and no new flag', (operation) => {
  const { name, from, to = from, reference, operands = hardOperands, weight = 1, isScalar } = operation;
  const random = new Random(name);
  const cases = Array.from({ length: 200 * weight * DEPTH }, () => operands(random, from));
  cases.push(barelyTinyOperands(from));
  const failures = [];
  let kept = 0;
  for (const state of STATES) {
    const count = isScalar ? 1 : random.pick([1, 128 / Math.max(from.width, to.width)]);
    const run = compile(operation, optionsFor(state, count));
    // One hard lane at a time, so that no other lane can hide a fault by bailing out.
    const easy = Array(3).fill(operands === hardOperands ? from.fromNumber(1) : from.zero());
    for (const values of cases) {
      const lane = random.below(count);
      const actual = run(Array.from({ length: count }, (_, i) => (i === lane ? values : easy)))?.[lane];
      if (actual === undefined) continue;
      kept++;
      const { flags, flushing } = state;
      const env = createFloatEnvironment({
        ...ARM_FLOAT_POLICY,
        flags,
        flushInputs: flushing,
        flushOutputs: flushing,
      });
      const expected = reference(env, ...values);
      if (actual !== expected || env.flags !== flags) {
        failures.push(
          `${show(values)} in ${JSON.stringify(state)}: ${show([actual])}, not ${show([expected, env.flags])}`,
        );
      }
    }
  }
  expect(failures.slice(0, 5)).toEqual([]);
  expect(kept).toBeGreaterThan(cases.length / 4);
});

describe.each([f16, f32, f64])('$name stays on the fast path', (format) => {
  const unit = 2 ** -format.fractionBits;

  function keeps(name, flags, ...numbers) {
    const operation = OPERATIONS.find((it) => it.name === `${format.name} ${name}`);
    const count = 128 / format.width;
    const values = numbers.map((number) => format.fromNumber(number));
    const expected = operation.reference(createFloatEnvironment(), ...values);
    const actual = compile(operation, optionsFor({ flags }, count))(Array(count).fill(values));
    expect(actual, `${name} ${numbers}`).toEqual(Array(count).fill(expected));
  }

  test.each([0, FloatFlag.inexact])('for zeros and exact results, with flags %i', (flags) => {
    for (const operands of [
      [0, 3, 0],
      [-0, 3, -0],
      [3, 0, 5],
      [3, 5, 0],
      [3, 5, -15],
      [1.5, 2.5, 7],
    ]) {
      for (const name of ['multiplyAdd', 'multiply', 'add', 'maximum']) keeps(name, flags, ...operands);
    }
    keeps('subtract', flags, 3, 3);
    keeps('add', flags, -Infinity, 3);
    keeps('minimum', flags, Infinity, 3);
    keeps('divide', flags, 0, 3);
    keeps('divide', flags, 15, 3);
    keeps('squareRoot', flags, 0);
    keeps('squareRoot', flags, 6.25);
  });

  test('for exact ties', () => {
    keeps('multiplyAdd', FloatFlag.inexact, 0.5, unit, 1);
    keeps('multiplyAdd', FloatFlag.inexact, 1.5, unit, 1);
    keeps('multiplyAdd', FloatFlag.inexact, 1.5, 1 + unit, 0);
  });
});
