// libcc-rt, the small soft-float library of the E902, E906 and E907. The manual's section 4.2.3 gives
// its five departures from IEEE 754. Values are bit patterns.

import { createFloatEnvironment, type FloatFormat, f32, f64, i32, u32 } from '@lanewise/numerics';
import type { ValueType } from '../instructions/operation.ts';
import { INT, scalarType } from '../instructions/types.ts';
import { type CatalogueEntry, namedArguments } from './definition.ts';

/** Departure 1: a result that underflows is zero. */
const environment = (): ReturnType<typeof createFloatEnvironment> =>
  createFloatEnvironment({ flushOutputs: true });

/** `mantissa`·2^`exponent`, where the mantissa is a float of ordinary size, so that no range limits it. */
interface Unbounded {
  readonly mantissa: number | bigint;
  readonly exponent: number;
}

const isZero = (format: FloatFormat, bits: number | bigint): boolean => format.classify(bits) === 'zero';

/** Departure 3: every exponent field but that of a zero is an ordinary one, so there is no infinity or NaN. */
function unpack(format: FloatFormat, pattern: bigint): Unbounded {
  const bits = format.fromBits(pattern);
  const exponent = format.exponentField(bits) - format.bias;
  if (isZero(format, bits)) return { mantissa: bits, exponent };
  return {
    mantissa: format.fromFields(format.isNegative(bits), format.bias, format.fractionField(bits)),
    exponent,
  };
}

/** Departure 2: an exponent that overflows carries on, into the sign bit if need be. */
function pack(format: FloatFormat, { mantissa, exponent }: Unbounded): bigint {
  if (exponent <= 0 || isZero(format, mantissa))
    return BigInt(format.scale(mantissa, exponent, environment()));
  return BigInt.asUintN(format.width, BigInt(mantissa) + (BigInt(exponent) << BigInt(format.fractionBits)));
}

/** Both mantissas at the larger exponent. Far below the last place, only a value's presence matters. */
function aligned(
  format: FloatFormat,
  a: bigint,
  b: bigint,
): { mantissas: (number | bigint)[]; exponent: number } {
  const terms = [unpack(format, a), unpack(format, b)];
  const exponent = Math.max(terms[0].exponent, terms[1].exponent);
  const farthest = -2 * format.fractionBits;
  const mantissas = terms.map((term) =>
    format.scale(term.mantissa, Math.max(term.exponent - exponent, farthest), environment()),
  );
  return { mantissas, exponent };
}

/** Departure 4: a sum that cancels exactly has the first operand's sign. */
function add(format: FloatFormat, a: bigint, b: bigint): bigint {
  const {
    mantissas: [x, y],
    exponent,
  } = aligned(format, a, b);
  const mantissa = format.add(x, y, environment());
  return pack(format, {
    mantissa: isZero(format, mantissa) ? format.zero(format.isNegative(x)) : mantissa,
    exponent,
  });
}

function subtract(format: FloatFormat, a: bigint, b: bigint): bigint {
  return add(format, a, BigInt(format.negate(format.fromBits(b))));
}

function multiply(format: FloatFormat, a: bigint, b: bigint): bigint {
  const [x, y] = [unpack(format, a), unpack(format, b)];
  return pack(format, {
    mantissa: format.multiply(x.mantissa, y.mantissa, environment()),
    exponent: x.exponent + y.exponent,
  });
}

/** Departure 5: dividing by zero gives zero, as multiplying by it does. */
function divide(format: FloatFormat, a: bigint, b: bigint): bigint {
  const [x, y] = [unpack(format, a), unpack(format, b)];
  if (isZero(format, y.mantissa)) return multiply(format, a, b);
  return pack(format, {
    mantissa: format.divide(x.mantissa, y.mantissa, environment()),
    exponent: x.exponent - y.exponent,
  });
}

/** Nothing is unordered. */
function compare(format: FloatFormat, a: bigint, b: bigint): bigint {
  const [x, y] = aligned(format, a, b).mantissas;
  const order = format.compare(x, y, environment());
  return BigInt.asUintN(32, order === 'less' ? -1n : BigInt(order === 'greater'));
}

function convert(from: FloatFormat, to: FloatFormat, a: bigint): bigint {
  const { mantissa, exponent } = unpack(from, a);
  return pack(to, { mantissa: to.convertFrom(from, mantissa, environment()), exponent });
}

/** Departure 2 again: an integer that does not fit keeps its low bits. */
function truncate(format: FloatFormat, a: bigint): bigint {
  const { mantissa, exponent } = unpack(format, a);
  // From here on, the low 32 bits are all zero.
  const limited = Math.min(exponent, format.fractionBits + 32);
  return BigInt.asUintN(32, BigInt(Math.trunc(format.toNumber(mantissa) * 2 ** limited)));
}

function routine(
  name: string,
  summary: string,
  result: ValueType,
  types: readonly ValueType[],
  compute: (a: bigint, b: bigint) => bigint,
): CatalogueEntry {
  const parameters = types.map((type, k) => ({ name: 'ab'[k], type }));
  return {
    name,
    summary: `${summary}, as libcc-rt does`,
    parameters,
    result,
    evaluate(args) {
      const { a, b } = namedArguments(name, parameters, args);
      return compute(a, b);
    },
  };
}

export function libccRt(): CatalogueEntry[] {
  const single: ValueType = { bits: 32, signed: false, count: 1, isFloat: true, cName: 'float' };
  const double: ValueType = { ...single, bits: 64, cName: 'double' };
  const ofFormat = (mode: string, format: FloatFormat, type: ValueType): CatalogueEntry[] => [
    routine(`__add${mode}3`, 'Add', type, [type, type], (a, b) => add(format, a, b)),
    routine(`__sub${mode}3`, 'Subtract', type, [type, type], (a, b) => subtract(format, a, b)),
    routine(`__mul${mode}3`, 'Multiply', type, [type, type], (a, b) => multiply(format, a, b)),
    routine(`__div${mode}3`, 'Divide', type, [type, type], (a, b) => divide(format, a, b)),
    routine(`__cmp${mode}2`, 'Compare, giving -1, 0 or 1', INT, [type, type], (a, b) =>
      compare(format, a, b),
    ),
    routine(`__fix${mode}si`, 'Truncate to an integer', scalarType(i32), [type], (a) => truncate(format, a)),
    routine(`__fixuns${mode}si`, 'Truncate to an unsigned integer', scalarType(u32), [type], (a) =>
      truncate(format, a),
    ),
  ];
  return [
    ...ofFormat('sf', f32, single),
    ...ofFormat('df', f64, double),
    routine('__extendsfdf2', 'Widen', double, [single], (a) => convert(f32, f64, a)),
    routine('__truncdfsf2', 'Narrow', single, [double], (a) => convert(f64, f32, a)),
  ];
}
