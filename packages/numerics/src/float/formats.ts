import { DoubleFormat } from './double.ts';
import type { FloatFormat, FloatLayout } from './format.ts';
import { NarrowFormat } from './narrow.ts';

/**
 * A format of your own, with 2 to 8 exponent bits, 1 to 23 fraction bits and at most 32 bits in all.
 * Unless told otherwise it has no padding, IEEE's infinities and NaNs, and the standard flush switches.
 * @example defineFloatFormat({ name: 'e2m1', exponentBits: 2, fractionBits: 1, specials: 'none' })
 */
export function defineFloatFormat(
  layout: Pick<FloatLayout, 'name' | 'exponentBits' | 'fractionBits'> & Partial<FloatLayout>,
): FloatFormat<number> {
  const {
    name,
    exponentBits,
    fractionBits,
    paddingBits = 0,
    specials = 'ieee',
    flushing = 'standard',
  } = layout;
  const requireRange = (field: string, value: number, min: number, max: number): void => {
    if (Number.isInteger(value) && value >= min && value <= max) return;
    throw new RangeError(`${name}: ${field} must be an integer from ${min} to ${max}, not ${value}`);
  };
  requireRange('exponentBits', exponentBits, 2, 8);
  requireRange('fractionBits', fractionBits, 1, 23);
  requireRange('paddingBits', paddingBits, 0, 31 - exponentBits - fractionBits);
  return new NarrowFormat({ name, exponentBits, fractionBits, paddingBits, specials, flushing });
}

/** IEEE binary16. */
export const f16 = /* @__PURE__ */ defineFloatFormat({
  name: 'f16',
  exponentBits: 5,
  fractionBits: 10,
  flushing: 'half',
});

/** bfloat16: the top half of an f32. */
export const bf16 = /* @__PURE__ */ defineFloatFormat({ name: 'bf16', exponentBits: 8, fractionBits: 7 });

/** IEEE binary32. */
export const f32 = /* @__PURE__ */ defineFloatFormat({ name: 'f32', exponentBits: 8, fractionBits: 23 });

/** IEEE binary64. */
export const f64: FloatFormat<bigint> = /* @__PURE__ */ new DoubleFormat();

/** TensorFloat-32, held as an f32 whose low 13 bits are zero. */
export const tf32 = /* @__PURE__ */ defineFloatFormat({
  name: 'tf32',
  exponentBits: 8,
  fractionBits: 10,
  paddingBits: 13,
});

/** OCP 8-bit E4M3: values up to 448, and no infinity. */
export const e4m3 = /* @__PURE__ */ defineFloatFormat({
  name: 'e4m3',
  exponentBits: 4,
  fractionBits: 3,
  specials: 'ocp-nan',
  flushing: 'never',
});

/** OCP 8-bit E5M2: the top half of an f16. */
export const e5m2 = /* @__PURE__ */ defineFloatFormat({
  name: 'e5m2',
  exponentBits: 5,
  fractionBits: 2,
  specials: 'ocp-infinity',
  flushing: 'never',
});

/** Arm's alternative half precision (FPCR.AHP): values up to 131008, and no infinity or NaN. */
export const f16Alternative = /* @__PURE__ */ defineFloatFormat({
  name: 'f16Alternative',
  exponentBits: 5,
  fractionBits: 10,
  specials: 'none',
  flushing: 'half',
});
