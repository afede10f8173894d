// Runs numerics operations by the names that SoftFloat gives them: `f32_mulAdd`, `ui64_to_f16`.

import {
  bf16,
  createFloatEnvironment,
  e4m3,
  e5m2,
  type FloatBits,
  type FloatEnvironment,
  type FloatFormat,
  type FloatOrder,
  f16,
  f32,
  f64,
  type IntegerType,
  type Rounding,
  tf32,
  wrapSignedBig,
  wrapUnsignedBig,
} from '@lanewise/numerics';
import { LanewiseError } from '@lanewise/toolkit';

interface Operation {
  readonly arity: number;
  /** The width of each argument. */
  readonly width: number;
  readonly run: (args: readonly bigint[], env: FloatEnvironment) => FloatBits;
}

const FORMATS: readonly FloatFormat[] = [f16, bf16, f32, f64, tf32, e4m3, e5m2];

const ROUNDINGS = new Map<unknown, Rounding>([
  ['rne', 'half-even'],
  ['rtz', 'toward-zero'],
  ['rdn', 'floor'],
  ['rup', 'ceiling'],
  ['rmm', 'half-away'],
  ['rod', 'odd'],
]);

// As in the vectors' conversions to integer, SoftFloat's `exact` argument is taken to be true.
const UNARY = new Map<string, 'squareRoot' | 'roundToIntegralExact'>([
  ['sqrt', 'squareRoot'],
  ['roundToInt', 'roundToIntegralExact'],
]);

// `min` and `max` are RISC-V's, like the rest of the policy.
const BINARY = new Map<
  string,
  'add' | 'subtract' | 'multiply' | 'divide' | 'minimumNumber' | 'maximumNumber'
>([
  ['add', 'add'],
  ['sub', 'subtract'],
  ['mul', 'multiply'],
  ['div', 'divide'],
  ['min', 'minimumNumber'],
  ['max', 'maximumNumber'],
]);

const COMPARISONS = new Map<string, { method: 'compare' | 'compareSignaling'; holdsFor: FloatOrder[] }>([
  ['eq', { method: 'compare', holdsFor: ['equal'] }],
  ['lt', { method: 'compareSignaling', holdsFor: ['less'] }],
  ['le', { method: 'compareSignaling', holdsFor: ['less', 'equal'] }],
  ['eq_signaling', { method: 'compareSignaling', holdsFor: ['equal'] }],
  ['lt_quiet', { method: 'compare', holdsFor: ['less'] }],
  ['le_quiet', { method: 'compare', holdsFor: ['less', 'equal'] }],
]);

/**
 * Calls one operation on bit patterns, or gives undefined if there is none of that name.
 * `config` may set `rounding` and `tininess`; the returned flags include `flagsBefore`.
 */
export function callNumerics(
  name: string,
  args: readonly bigint[],
  config: Readonly<Record<string, unknown>>,
  flagsBefore: number,
): { result: bigint; flags: number } | undefined {
  const operation = findOperation(name);
  if (!operation) return undefined;
  const { arity, width, run } = operation;
  if (args.length !== arity) {
    throw new LanewiseError(`${name} takes ${arity} argument${arity === 1 ? '' : 's'}, not ${args.length}`);
  }
  const tooWide = args.findIndex((arg) => wrapUnsignedBig(arg, width) !== arg);
  if (tooWide >= 0)
    throw new LanewiseError(`argument ${tooWide + 1} of ${name} does not fit in ${width} bits`);
  const env = createEnvironment(config, flagsBefore);
  const result = BigInt(run(args, env));
  return { result, flags: env.flags };
}

function createEnvironment(config: Readonly<Record<string, unknown>>, flags: number): FloatEnvironment {
  const { rounding: roundingName = 'rne', tininess = 'after', ...others } = config;
  const [unknownKey] = Object.keys(others);
  if (unknownKey !== undefined) {
    throw new LanewiseError(
      `numerics has no config key ${JSON.stringify(unknownKey)}, only rounding and tininess`,
    );
  }
  const rounding = ROUNDINGS.get(roundingName);
  if (!rounding) {
    const names = [...ROUNDINGS.keys()].join(', ');
    throw new LanewiseError(`rounding must be one of ${names}, not ${JSON.stringify(roundingName)}`);
  }
  if (tininess !== 'before' && tininess !== 'after') {
    throw new LanewiseError(`tininess must be before or after, not ${JSON.stringify(tininess)}`);
  }
  return createFloatEnvironment({ rounding, tininess, flags });
}

function findOperation(name: string): Operation | undefined {
  const conversion = /^([a-z0-9]+)_to_([a-z0-9]+)(_r_minMag)?$/.exec(name);
  if (conversion) return findConversion(conversion[1], conversion[2], conversion[3] !== undefined);
  const [formatName, ...rest] = name.split('_');
  const format = findFormat(formatName);
  return format && findArithmetic(format, rest.join('_'));
}

function findFormat(name: string): FloatFormat | undefined {
  return FORMATS.find((format) => format.name === name);
}

function findIntegerType(name: string): IntegerType | undefined {
  const match = /^(u?)i(8|16|32|64)$/.exec(name);
  return match ? { bits: Number(match[2]), signed: match[1] === '' } : undefined;
}

/** An operation whose arguments are all of one float format. */
function onFloats(
  format: FloatFormat,
  arity: number,
  run: (operands: FloatBits[], env: FloatEnvironment) => FloatBits,
): Operation {
  const toOperands = (args: readonly bigint[]): FloatBits[] => args.map((arg) => format.fromBits(arg));
  return { arity, width: format.width, run: (args, env) => run(toOperands(args), env) };
}

function findArithmetic(format: FloatFormat, name: string): Operation | undefined {
  const unary = UNARY.get(name);
  if (unary) return onFloats(format, 1, ([a], env) => format[unary](a, env));
  const binary = BINARY.get(name);
  if (binary) return onFloats(format, 2, ([a, b], env) => format[binary](a, b, env));
  const comparison = COMPARISONS.get(name);
  if (comparison) {
    const { method, holdsFor } = comparison;
    return onFloats(format, 2, ([a, b], env) => Number(holdsFor.includes(format[method](a, b, env))));
  }
  if (name === 'mulAdd') return onFloats(format, 3, ([a, b, c], env) => format.multiplyAdd(a, b, c, env));
  if (name === 'isSignalingNaN')
    return onFloats(format, 1, ([a]) => Number(format.classify(a) === 'signaling-nan'));
  return undefined;
}

function findConversion(from: string, to: string, truncates: boolean): Operation | undefined {
  const source = findFormat(from);
  const integerResult = findIntegerType(to);
  if (source && integerResult) {
    return onFloats(source, 1, ([a], env) => {
      const integer = source.toIntegerBig(a, integerResult, env, truncates ? 'toward-zero' : env.rounding);
      return wrapUnsignedBig(integer, integerResult.bits);
    });
  }
  const destination = findFormat(to);
  if (!destination || truncates) return undefined;
  if (source) return onFloats(source, 1, ([a], env) => destination.convertFrom(source, a, env));
  const integerSource = findIntegerType(from);
  if (!integerSource) return undefined;
  const { bits, signed } = integerSource;
  return {
    arity: 1,
    width: bits,
    run: ([a], env) => destination.fromInteger(signed ? wrapSignedBig(a, bits) : a, env),
  };
}
