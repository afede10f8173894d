// What each instruction does to one lane, whatever the register file.

import {
  type FloatBits,
  type FloatEnvironment,
  FloatFlag,
  type FloatFormat,
  type FloatOrder,
  type IntegerType,
  roundToInteger,
} from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { type FloatLanes, type IntegralRounding, type V128, v128 } from '@lanewise/toolkit/wasm';

export interface LaneRule {
  readonly summary: string;
  /** Set where only the sign bit changes, so that FPCR has no say. */
  readonly ignoresFpcr?: boolean;
  run(format: FloatFormat, env: FloatEnvironment, ...operands: FloatBits[]): FloatBits;
  /** The same on 128 bits. Operands may be used more than once. */
  translate?(lanes: FloatLanes, ...operands: V128[]): V128;
}

/** A rule that has a translation. */
export interface FastRule extends LaneRule {
  translate(lanes: FloatLanes, ...operands: V128[]): V128;
}

export const FMOV: FastRule = {
  summary: 'Floating-point move',
  ignoresFpcr: true,
  run: (_format, _env, a) => a,
  translate: (_, a) => a,
};

export const FABS: FastRule = {
  summary: 'Floating-point absolute value',
  ignoresFpcr: true,
  run: (format, _, a) => format.abs(a),
  translate: (lanes, a) => lanes.abs(a),
};

export const FNEG: FastRule = {
  summary: 'Floating-point negate',
  ignoresFpcr: true,
  run: (format, _, a) => format.negate(a),
  translate: (lanes, a) => lanes.negate(a),
};

export const FSQRT: FastRule = {
  summary: 'Floating-point square root',
  run: (format, env, a) => format.squareRoot(a, env),
  translate: (lanes, a) => lanes.squareRoot(a),
};

function basic(
  summary: string,
  name: 'add' | 'subtract' | 'multiply' | 'divide' | 'minimum' | 'maximum',
): FastRule {
  return {
    summary,
    run: (format, env, a, b) => format[name](a, b, env),
    translate: (lanes, a, b) => lanes[name](a, b),
  };
}

export const FADD = basic('Floating-point add', 'add');
export const FSUB = basic('Floating-point subtract', 'subtract');
export const FMUL = basic('Floating-point multiply', 'multiply');
export const FDIV = basic('Floating-point divide', 'divide');
export const FMIN = basic('Floating-point minimum', 'minimum');
export const FMAX = basic('Floating-point maximum', 'maximum');

export const FMINNM: FastRule = {
  ...FMIN,
  summary: 'Floating-point minimum number',
  run: (format, env, a, b) => format.minNum(a, b, env),
};

export const FMAXNM: FastRule = {
  ...FMAX,
  summary: 'Floating-point maximum number',
  run: (format, env, a, b) => format.maxNum(a, b, env),
};

export const FABD: FastRule = {
  summary: 'Floating-point absolute difference',
  run: (format, env, a, b) => format.abs(format.subtract(a, b, env)),
  translate: (lanes, a, b) => lanes.abs(lanes.subtract(a, b)),
};

export const FNMUL: FastRule = {
  summary: 'Floating-point multiply-negate',
  run: (format, env, a, b) => format.negate(format.multiply(a, b, env)),
  translate: (lanes, a, b) => lanes.negate(lanes.multiply(a, b)),
};

/** The operands are the two factors, then the addend. Negation comes first, so it shows in a NaN. */
function fused(summary: string, negates: { product: boolean; addend: boolean }): FastRule {
  return {
    summary,
    run: (format, env, a, b, addend) =>
      format.multiplyAdd(
        negates.product ? format.negate(a) : a,
        b,
        negates.addend ? format.negate(addend) : addend,
        env,
      ),
    translate: (lanes, a, b, addend) =>
      lanes.multiplyAdd(
        negates.product ? lanes.negate(a) : a,
        b,
        negates.addend ? lanes.negate(addend) : addend,
      ),
  };
}

export const FMLA = fused('Floating-point fused multiply-add', { product: false, addend: false });
export const FMLS = fused('Floating-point fused multiply-subtract', { product: true, addend: false });
export const FNMLA = fused('Floating-point negated fused multiply-add', { product: true, addend: true });
export const FNMLS = fused('Floating-point negated fused multiply-subtract', {
  product: false,
  addend: true,
});

function isInfinityTimesZero(
  format: FloatFormat,
  env: FloatEnvironment,
  a: FloatBits,
  b: FloatBits,
): boolean {
  const x = Math.abs(format.toNumber(a, env));
  const y = Math.abs(format.toNumber(b, env));
  return Math.min(x, y) === 0 && Math.max(x, y) === Infinity;
}

export const FMULX: FastRule = {
  ...FMUL,
  summary: 'Floating-point multiply extended, where infinity times zero is 2',
  run(format, env, a, b) {
    if (!isInfinityTimesZero(format, env, a, b)) return format.multiply(a, b, env);
    return format.fromNumber(format.isNegative(a) === format.isNegative(b) ? 2 : -2);
  },
};

/** A Newton-Raphson step, (constant - a·b)·2^exponent, in which infinity times zero is zero. */
function newtonStep(summary: string, constant: number, exponent: number): FastRule {
  return {
    summary,
    run(format, env, a, b) {
      if (isInfinityTimesZero(format, env, a, b)) return format.fromNumber(constant * 2 ** exponent);
      return format.multiplyAdd(format.negate(a), b, format.fromNumber(constant), env, exponent);
    },
    translate(lanes, a, b) {
      // Only a half can be left so small by the subtraction that scaling it would round again.
      if (exponent !== 0 && lanes.bits === 16) lanes.translation.decline();
      const difference = lanes.multiplyAdd(lanes.negate(a), b, lanes.constant(constant));
      return exponent === 0 ? difference : lanes.multiply(difference, lanes.constant(2 ** exponent));
    },
  };
}

export const FRECPS = newtonStep('Floating-point reciprocal step', 2, 0);
export const FRSQRTS = newtonStep('Floating-point reciprocal square root step', 3, -1);

/** Gives all ones or zero. Only a test for equality lets a quiet NaN pass without raising invalid. */
function comparison(relation: string, orders: FloatOrder[], translate: FastRule['translate']): FastRule {
  const isQuiet = !orders.includes('less') && !orders.includes('greater');
  return {
    summary: `Floating-point compare ${relation}`,
    run(format, env, a, b) {
      const order = isQuiet ? format.compare(a, b, env) : format.compareSignaling(a, b, env);
      return format.fromBits(orders.includes(order) ? -1 : 0);
    },
    translate,
  };
}

export const FCMEQ = comparison('equal', ['equal'], (lanes, a, b) => lanes.compare('eq', a, b));
export const FCMLT = comparison('less than', ['less'], (lanes, a, b) => lanes.compare('lt', a, b));
export const FCMGT = comparison('greater than', ['greater'], (lanes, a, b) => lanes.compare('lt', b, a));
export const FCMLE = comparison('less than or equal', ['less', 'equal'], (lanes, a, b) =>
  lanes.compare('le', a, b),
);
export const FCMGE = comparison('greater than or equal', ['greater', 'equal'], (lanes, a, b) =>
  lanes.compare('le', b, a),
);

export const FACGT: FastRule = {
  summary: 'Floating-point absolute compare greater than',
  run: (format, env, a, b) => FCMGT.run(format, env, format.abs(a), format.abs(b)),
  translate: (lanes, a, b) => lanes.compare('lt', lanes.abs(b), lanes.abs(a)),
};

export const FACGE: FastRule = {
  summary: 'Floating-point absolute compare greater than or equal',
  run: (format, env, a, b) => FCMGE.run(format, env, format.abs(a), format.abs(b)),
  translate: (lanes, a, b) => lanes.compare('le', lanes.abs(b), lanes.abs(a)),
};

const ROUNDING_NAMES: Readonly<Record<IntegralRounding, string>> = {
  'half-even': 'to nearest with ties to even',
  'half-away': 'to nearest with ties away from zero',
  ceiling: 'toward plus infinity',
  floor: 'toward minus infinity',
  'toward-zero': 'toward zero',
};

/** The only value of FPCR.RMode under which anything is translated. */
const USUAL_ROUNDING = 'half-even';

const describeRounding = (rounding?: IntegralRounding): string =>
  rounding ? ROUNDING_NAMES[rounding] : 'in the current mode';

/** Without `rounding`, FPCR decides. */
function roundToIntegral(rounding?: IntegralRounding): FastRule {
  return {
    summary: `Floating-point round to integral, ${describeRounding(rounding)}`,
    run: (format, env, a) => format.roundToIntegral(a, env, rounding),
    translate: (lanes, a) => lanes.roundToIntegral(a, rounding ?? USUAL_ROUNDING),
  };
}

export const FRINTN = roundToIntegral('half-even');
export const FRINTA = roundToIntegral('half-away');
export const FRINTP = roundToIntegral('ceiling');
export const FRINTM = roundToIntegral('floor');
export const FRINTZ = roundToIntegral('toward-zero');
export const FRINTI = roundToIntegral();

export const FRINTX: FastRule = {
  summary: 'Floating-point round to integral in the current mode, raising inexact',
  run: (format, env, a) => format.roundToIntegralExact(a, env),
  translate: (lanes, a) => lanes.roundToIntegralExact(a, USUAL_ROUNDING),
};

/** FRINT32 and FRINT64: a value that a signed integer cannot hold gives the most negative one. */
function roundToIntegerSize(bits: number, rounding?: IntegralRounding): FastRule {
  const limit = 2 ** (bits - 1);
  return {
    summary: `Floating-point round to a ${bits}-bit integer, ${describeRounding(rounding)}`,
    run(format, env, a) {
      const value = format.toNumber(a, env);
      const integral = Number.isFinite(value) ? roundToInteger(value, rounding ?? env.rounding) : value;
      if (integral >= -limit && integral < limit) return format.roundToIntegralExact(a, env, rounding);
      env.flags |= FloatFlag.invalid;
      if (Number.isNaN(value)) observer.active?.note('nan');
      else observer.active?.note('saturated', -limit, integral);
      observer.active?.operands([value]);
      return format.fromNumber(-limit);
    },
    translate(lanes, operand) {
      const integral = lanes.roundToIntegralExact(operand, rounding ?? USUAL_ROUNDING);
      const isTooLarge = lanes.compare('le', lanes.constant(limit), integral);
      lanes.bailIf(v128.or(isTooLarge, lanes.compare('lt', integral, lanes.constant(-limit))));
      return integral;
    },
  };
}

export const FRINT32Z = roundToIntegerSize(32, 'toward-zero');
export const FRINT32X = roundToIntegerSize(32);
export const FRINT64Z = roundToIntegerSize(64, 'toward-zero');
export const FRINT64X = roundToIntegerSize(64);

const describeInteger = (signed: boolean, isFixedPoint: boolean): string =>
  `${signed ? 'signed' : 'unsigned'} ${isFixedPoint ? 'fixed-point' : 'integer'}`;

/** FCVTZS and its kin, to integers as wide as the lanes. */
export function convertToInteger(signed: boolean, rounding: IntegralRounding, fractionBits = 0): FastRule {
  return {
    summary: `Floating-point convert to ${describeInteger(signed, fractionBits > 0)}, ${ROUNDING_NAMES[rounding]}`,
    run(format, env, a) {
      const type: IntegerType = { bits: format.width, signed };
      const convert = type.bits === 64 ? 'toIntegerBig' : 'toInteger';
      return format.fromBits(format[convert](a, type, env, rounding, fractionBits));
    },
    translate: (lanes, a) => lanes.toInteger(a, signed, rounding, fractionBits),
  };
}

/** SCVTF and UCVTF, from integers as wide as the lanes. */
export function convertFromInteger(signed: boolean, fractionBits = 0): FastRule {
  return {
    summary: `Convert ${describeInteger(signed, fractionBits > 0)} to floating-point`,
    run: (format, env, a) =>
      format.fromInteger(signed ? BigInt.asIntN(format.width, BigInt(a)) : a, env, fractionBits),
    translate: (lanes, a) => lanes.fromInteger(a, signed, fractionBits),
  };
}
