import { bitLength, type FloatBits, type FloatEnvironment, type FloatFormat } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { INTEGER_LANES } from '@lanewise/toolkit/isa';
import { type FloatLanes, f32x4, f64x2, repeatedLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { HartForm } from '../../../define.ts';
import type { Plan } from '../../../plan.ts';
import { classMask } from '../../f/arithmetic.ts';
import { OP, OP_V } from '../encoding.ts';
import { FORMATS, floatInstruction } from './forms.ts';

// The manual gives the two estimates as tables of 128 entries. Each entry is the function at the middle
// of its interval, rounded to the nearest value with this many fraction bits.
const ESTIMATE_BITS = 7;
/** The root's table spends one bit of its index on the exponent. */
const ROOT_INDEX_BITS = ESTIMATE_BITS - 1;

const isFiniteNonZero = (format: FloatFormat, a: FloatBits): boolean =>
  ['normal', 'subnormal'].includes(format.classify(a));

/** |a| is about `middle` · 2^`exponent`, where `middle` keeps `bits` fraction bits and adds half a place. */
function interval(format: FloatFormat, a: FloatBits, bits: number): { middle: number; exponent: number } {
  const field = format.exponentField(a);
  const significand = format.fractionField(a) + (field === 0 ? 0 : 2 ** format.fractionBits);
  const top = bitLength(significand) - 1;
  return {
    middle: (Math.floor(significand * 2 ** (bits - top)) + 0.5) / 2 ** bits,
    exponent: Math.max(field, 1) - format.bias - format.fractionBits + top,
  };
}

/** `fraction` · 2^`exponent`, for a fraction between a half and 1. */
function estimate(
  format: FloatFormat,
  a: FloatBits,
  fraction: number,
  exponent: number,
  env: FloatEnvironment,
): FloatBits {
  const places = ESTIMATE_BITS + 1;
  return format.round(
    format.isNegative(a),
    Math.round(fraction * 2 ** places),
    exponent - places,
    false,
    env,
  );
}

function reciprocal(format: FloatFormat, a: FloatBits, env: FloatEnvironment): FloatBits {
  if (!isFiniteNonZero(format, a)) return format.divide(format.fromNumber(1), a, env);
  const { middle, exponent } = interval(format, a, ESTIMATE_BITS);
  return estimate(format, a, 1 / middle, -exponent, env);
}

function reciprocalRoot(format: FloatFormat, a: FloatBits, env: FloatEnvironment): FloatBits {
  if (!isFiniteNonZero(format, a) || format.isNegative(a))
    return reciprocal(format, format.squareRoot(a, env), env);
  const { middle, exponent } = interval(format, a, ROOT_INDEX_BITS);
  return estimate(format, a, 1 / Math.sqrt(middle * 2 ** (exponent & 1)), -(exponent >> 1), env);
}

/** Either estimate, where both the operand and the result are normal. */
function estimateLanes(a: V128, lanes: FloatLanes, isRoot: boolean): V128 {
  const { bits, translation: t } = lanes;
  if (bits === 16) {
    t.decline();
    return a;
  }
  const { bias, fractionBits } = FORMATS[bits];
  const host = bits === 32 ? f32x4 : f64x2;
  const magnitude = t.let(isRoot ? a : host.abs(a));
  const smallest = 2 ** (1 - bias);
  const isOrdinary = v128.and(
    host.ge(magnitude, lanes.constant(smallest)),
    host.lt(magnitude, lanes.constant(1 / smallest)),
  );
  lanes.bailIf(v128.not(isOrdinary));
  const halfPlace = (kept: number): V128 => repeatedLanes(bits, 1n << BigInt(fractionBits - kept - 1));
  const truncate = (value: V128, kept: number): V128 =>
    v128.and(value, repeatedLanes(bits, -1n << BigInt(fractionBits - kept)));
  const indexBits = isRoot ? ROOT_INDEX_BITS : ESTIMATE_BITS;
  const middle = v128.or(truncate(a, indexBits), halfPlace(indexBits));
  const exact = host.div(lanes.constant(1), isRoot ? host.sqrt(middle) : middle);
  return truncate(INTEGER_LANES[bits].add(exact, halfPlace(ESTIMATE_BITS)), ESTIMATE_BITS);
}

interface UnaryOperation {
  readonly name: string;
  readonly code: string;
  readonly summary: string;
  compute(format: FloatFormat, a: FloatBits, env: FloatEnvironment): FloatBits;
  simd?(a: V128, lanes: FloatLanes): V128;
}

// biome-ignore format: a table
const OPERATIONS: readonly UnaryOperation[] = [
  { name: 'vfsqrt',   code: '00000', summary: 'Square root', compute: (format, a, env) => format.squareRoot(a, env), simd: (a, lanes) => lanes.squareRoot(a) },
  { name: 'vfrsqrt7', code: '00100', summary: 'Estimate 1/√x to 7 bits', compute: reciprocalRoot, simd: (a, lanes) => estimateLanes(a, lanes, true) },
  { name: 'vfrec7',   code: '00101', summary: 'Estimate 1/x to 7 bits', compute: reciprocal, simd: (a, lanes) => estimateLanes(a, lanes, false) },
  { name: 'vfclass',  code: '10000', summary: 'Classify, as fclass does', compute: (format, a) => classMask(format, a) },
];

export function floatUnaries(plan: Plan): HartForm[] {
  return OPERATIONS.map(({ name, code, summary, compute, simd }) =>
    floatInstruction(plan, `${name}.v <vd>, <vs2>`, `010011 vm vs2 ${code} ${OP.FVV} vd ${OP_V}`, {
      summary,
      check: (rules, { vd, vs2, vm }) => rules.safeOverlap(rules.destination(vd, vm), rules.group(vs2)),
      run(floats, { vd, vs2, vm }) {
        const { unit, sew, env } = floats;
        unit.setEach(vd, sew, vm, (i) => {
          const a = floats.get(vs2, i, sew);
          const result = compute(FORMATS[sew], a, env);
          observer.active?.operands([FORMATS[sew].toNumber(a)]);
          return result;
        });
      },
      translate:
        simd &&
        ((floats, { vd, vs2, vm }) => {
          const { unit, sew } = floats;
          unit.setEachChunk(vd, sew, { vm, width: sew, mayBail: true }, (chunk) =>
            simd(floats.read(chunk, vs2, sew), floats.lanes(sew, chunk.count)),
          );
        }),
    }),
  );
}
