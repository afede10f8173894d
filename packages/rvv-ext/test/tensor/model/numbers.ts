// Element types and exact arithmetic for the model. Nothing here comes from numerics or the extension.

export interface Type {
  name: string;
  /** Bits 63:59 of a descriptor. */
  code: number;
  bits: number;
  signed?: boolean;
  fractionBits?: number;
}

const integer = (code, bits) => {
  const signed = code % 2 === 1;
  return { name: `${signed ? '' : 'u'}int${bits}`, code, bits, signed };
};

export const [UINT4, INT4] = [integer(0x1a, 4), integer(0x1b, 4)];
export const [UINT8, INT8] = [integer(0x10, 8), integer(0x11, 8)];
export const [UINT16, INT16] = [integer(0x12, 16), integer(0x13, 16)];
export const [UINT32, INT32] = [integer(0x14, 32), integer(0x15, 32)];
const E5M2 = { name: 'e5m2', code: 0, bits: 8, fractionBits: 2 };
const E4M3 = { name: 'e4m3', code: 1, bits: 8, fractionBits: 3 };
export const F16 = { name: 'f16', code: 2, bits: 16, fractionBits: 10 };
export const BF16 = { name: 'bf16', code: 3, bits: 16, fractionBits: 7 };
export const F32 = { name: 'f32', code: 4, bits: 32, fractionBits: 23 };

export const INTEGERS: Type[] = [UINT4, INT4, UINT8, INT8, UINT16, INT16, UINT32, INT32];
export const FLOATS: Type[] = [E5M2, E4M3, F16, BF16, F32];

/** `cfg.round_mode` 0. */
export const HALF_EVEN = 0;

/** numerator / denominator as an integer, by a `cfg.round_mode` code. The denominator is positive. */
function roundRatio(numerator: bigint, denominator: bigint, mode: number): bigint {
  const remainder = ((numerator % denominator) + denominator) % denominator;
  const below = (numerator - remainder) / denominator;
  if (remainder === 0n) return below;
  const nearest = (upOnTie) => 2n * remainder > denominator || (2n * remainder === denominator && upOnTie);
  const goesUp = [
    nearest(below % 2n !== 0n),
    nearest(numerator > 0n),
    numerator < 0n,
    false,
    true,
    nearest(true),
    nearest(false),
  ][mode];
  return goesUp ? below + 1n : below;
}

/** value·2^count, rounded. No result depends on how far past 200 a count goes. */
export function shift(value: bigint, count: bigint, mode: number): bigint {
  if (count >= 0n) return value << (count < 200n ? count : 200n);
  return roundRatio(value, 1n << (count > -200n ? -count : 200n), mode);
}

export const wrap = (value: bigint, { bits }: Type) => Number(BigInt.asUintN(bits, value));

export const integerValue = (pattern: number, { bits, signed }: Type) =>
  (signed ? BigInt.asIntN : BigInt.asUintN)(bits, BigInt(pattern));

export function clamp(value: bigint, type: Type, symmetric: boolean) {
  const max = 2n ** BigInt(type.signed ? type.bits - 1 : type.bits) - 1n;
  const lowestSigned = symmetric ? -max : -max - 1n;
  const min = type.signed ? lowestSigned : 0n;
  if (value < min) return wrap(min, type);
  return wrap(value > max ? max : value, type);
}

export const biasOf = ({ bits, fractionBits }: Type) => 2 ** (bits - fractionBits - 2) - 1;

/** The pattern just above the largest finite one: infinity, or E4M3's NaN. */
const beyondFinite = (type: Type) => (type === E4M3 ? 0x7f : (2 * biasOf(type) + 1) * 2 ** type.fractionBits);

const quietNaN = (type: Type) => (type === E4M3 ? 0x7f : beyondFinite(type) + 2 ** (type.fractionBits - 1));

export function floatValue(pattern: number, type: Type): number {
  const sign = pattern >= 2 ** (type.bits - 1) ? -1 : 1;
  const magnitude = pattern % 2 ** (type.bits - 1);
  if (magnitude === beyondFinite(type) && type !== E4M3) return sign * Number.POSITIVE_INFINITY;
  if (magnitude >= beyondFinite(type)) return Number.NaN;
  const one = 2 ** type.fractionBits;
  const exponent = Math.floor(magnitude / one);
  const significand = (magnitude % one) + (exponent > 0 ? one : 0);
  return sign * significand * 2 ** (Math.max(exponent, 1) - biasOf(type) - type.fractionBits);
}

/** An exact result. `approximate` gives NaNs, infinities and the sign of a zero. */
export interface Exact {
  approximate: number;
  ratio(): [numerator: bigint, denominator: bigint];
}

/** Every double that the model meets is a whole number of 1 / UNIT. */
const UNIT = 2n ** 200n;
const units = (value: number) => BigInt(value * 2 ** 200);

export const exactly = (value: number): Exact => ({ approximate: value, ratio: () => [units(value), UNIT] });

export const fused = (a: number, b: number, c: number): Exact => ({
  approximate: a * b + c,
  ratio: () => [units(a) * units(b) + units(c) * UNIT, UNIT * UNIT],
});

export const product = (a: number, b: number) => fused(a, b, -0);
export const sum = (a: number, b: number) => fused(a, 1, b);

export function quotient(a: number, b: number): Exact {
  if (!Number.isFinite(b)) return exactly(a / b);
  return { approximate: a / b, ratio: () => (b < 0 ? [-units(a), -units(b)] : [units(a), units(b)]) };
}

/** The root to 300 bits, with a trace added if it is inexact. */
export function reciprocalRoot(a: number): Exact {
  if (!(a > 0 && Number.isFinite(a))) return exactly(1 / Math.sqrt(a));
  const scaled = UNIT << 600n;
  const square = scaled / units(a);
  let root = BigInt(Math.ceil(Math.sqrt(Number(square)) * 1.001));
  while (root * root > square) root = (root + square / root) / 2n;
  const trace = root * root * units(a) === scaled ? 0n : 1n;
  return { approximate: 1 / Math.sqrt(a), ratio: () => [2n * root + trace, 2n ** 301n] };
}

export function encodeFloat({ approximate, ratio }: Exact, type: Type, saturates: boolean, mode = HALF_EVEN) {
  if (Number.isNaN(approximate)) return quietNaN(type);
  const negative = approximate < 0 || Object.is(approximate, -0);
  const signed = (magnitude) => magnitude + (negative ? 2 ** (type.bits - 1) : 0);
  const largest = signed(beyondFinite(type) - 1);
  const infinite = type === E4M3 ? quietNaN(type) : signed(beyondFinite(type));
  if (!Number.isFinite(approximate)) return saturates && type.bits === 8 ? largest : infinite;

  const [numerator, denominator] = ratio();
  const size = negative ? -numerator : numerator;
  const over2To = (n: bigint, power: number): [bigint, bigint] =>
    power < 0 ? [n << BigInt(-power), denominator] : [n, denominator << BigInt(power)];
  const isBelow = (power) => over2To(size, power)[0] < over2To(size, power)[1];
  const lowest = 1 - biasOf(type);
  let exponent = Math.max(lowest, Math.floor(Math.log2(Math.abs(approximate))) + 1);
  while (exponent > lowest && isBelow(exponent)) exponent--;
  const significand = Math.abs(Number(roundRatio(...over2To(numerator, exponent - type.fractionBits), mode)));
  const magnitude = (exponent - lowest) * 2 ** type.fractionBits + significand;
  if (magnitude < beyondFinite(type)) return signed(magnitude);
  const roundsInward = mode === 2 || mode === (negative ? 4 : 3);
  return saturates || roundsInward ? largest : infinite;
}

export const wholeNumber = (value: number, mode: number) =>
  Number.isFinite(value) ? roundRatio(units(value), UNIT, mode) : BigInt(Math.sign(value) || 0) << 64n;

/** A number beats a NaN, and −0 is below +0. */
export function floatExtreme(which: 'max' | 'min', a: number, b: number) {
  if (Number.isNaN(a) || Number.isNaN(b)) return Number.isNaN(a) ? b : a;
  return Math[which](a, b);
}
