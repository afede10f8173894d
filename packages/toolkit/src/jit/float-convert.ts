import { bf16, f16, f32 } from '@lanewise/numerics';
import type { V128 } from '../wasm/code.ts';
import { f32x4, f64x2, i16x8, i32x4, shuffleLanes, v128 } from '../wasm/simd.ts';
import type { FloatOptions } from './float.ts';
import { HostLanes } from './float-host.ts';
import type { Translation } from './translation.ts';

/** A format that converts to and from the one of twice its width. */
export type NarrowFloat = 'f16' | 'bf16' | 'f32';

const HALF_SHIFT = f32.fractionBits - f16.fractionBits;
/** A half's fields, in a single's places, are too small by this factor. That holds for subnormals too. */
const HALF_SCALE = 2 ** (f32.bias - f16.bias);
const HALF_MIN_NORMAL = 2 ** (1 - f16.bias);
/** The value that a half's infinity would have as an ordinary number. */
const HALF_LIMIT = 2 ** (f16.bias + 1);
const HALF_SIGN = 0x8000;
const BFLOAT_SHIFT = f32.width - bf16.width;

/** The low or the high four halves as singles. NaNs stay NaNs, and nothing bails out. */
export function halvesToSingles(singles: HostLanes, halves: V128, part: 0 | 1): V128 {
  const signExtended = (part === 0 ? i32x4.extendLowS : i32x4.extendHighS)(halves);
  const signAndFields = singles.pattern((HALF_SIGN << 16) | ((HALF_SIGN - 1) << HALF_SHIFT));
  const fields = v128.and(i32x4.shl(signExtended, HALF_SHIFT), signAndFields);
  const value = singles.let(f32x4.mul(fields, singles.constant(HALF_SCALE)));
  return singles.let(
    v128.or(value, v128.andNot(singles.constant(Infinity), singles.isBelow(value, HALF_LIMIT))),
  );
}

/** Rounds singles to halves, each in the low 16 bits of its lane. */
export function singlesToHalves(singles: HostLanes, value: V128): V128 {
  const { add, sub, mul, ne, pmin, pmax } = f32x4;
  const infinity = singles.constant(Infinity);
  const a = singles.let(value);
  const magnitude = singles.let(pmin(f32x4.abs(a), singles.constant(HALF_LIMIT)));
  // Adding a power of two whose last place is the half's last place makes the host round there.
  const binade = pmax(v128.and(magnitude, infinity), singles.constant(HALF_MIN_NORMAL));
  const rounder = singles.let(mul(binade, singles.constant(2 ** HALF_SHIFT)));
  const rounded = singles.let(sub(add(magnitude, rounder), rounder));

  const overflowsOrIsNaN = v128.andNot(
    ne(f32x4.abs(a), infinity),
    f32x4.lt(rounded, singles.constant(HALF_LIMIT)),
  );
  const isInexact = ne(rounded, magnitude);
  if (singles.options.inexactSet) {
    const isTiny = f32x4.lt(magnitude, singles.constant(HALF_MIN_NORMAL));
    singles.bailIfInvalidOrTiny(overflowsOrIsNaN, v128.and(isTiny, isInexact));
  } else {
    singles.bailIf(v128.or(overflowsOrIsNaN, isInexact));
  }
  const fields = i32x4.shrU(mul(rounded, singles.constant(1 / HALF_SCALE)), HALF_SHIFT);
  return singles.let(v128.or(fields, v128.and(i32x4.shrU(a, 16), singles.pattern(HALF_SIGN))));
}

/** Rounds singles to bfloats, each in the low 16 bits of its lane. */
function singlesToBfloats(singles: HostLanes, a: V128): V128 {
  const half = 1 << (BFLOAT_SHIFT - 1);
  const lastKeptBit = v128.and(i32x4.shrU(a, BFLOAT_SHIFT), singles.pattern(1));
  const rounded = singles.let(i32x4.add(a, i32x4.add(lastKeptBit, singles.pattern(half - 1))));
  const overflows = v128.andNot(singles.isNotFinite(rounded), singles.isNotFinite(a));
  const isInvalid = v128.or(singles.isNaN(a), overflows);
  const isInexact = i32x4.ne(i32x4.shl(a, 32 - BFLOAT_SHIFT), v128.const(0n));
  if (singles.options.inexactSet)
    singles.bailIfInvalidOrTiny(isInvalid, v128.and(singles.isTiny(a), isInexact));
  else singles.bailIf(v128.or(isInvalid, isInexact));
  return i32x4.shrU(rounded, BFLOAT_SHIFT);
}

function doublesToSingles(doubles: HostLanes, a: V128): V128 {
  const singles = new HostLanes(doubles.translation, 32, doubles.options);
  const rounded = singles.unflushed(f32x4.demote(a));
  const back = doubles.let(f64x2.promoteLow(rounded));
  const isInexact = doubles.let(f64x2.ne(back, a));
  if (doubles.options.inexactSet) {
    const isTiny = doubles.isBelow(a, singles.minNormal);
    doubles.bailIfInvalidOrTiny(v128.and(isInexact, doubles.isNotFinite(back)), v128.and(isInexact, isTiny));
  } else {
    doubles.bailIf(isInexact);
  }
  return rounded;
}

/** Converts the lanes in the low 64 bits to the format of twice the width. A NaN bails out. */
export function widenFloats(t: Translation, from: NarrowFloat, value: V128, options: FloatOptions): V128 {
  const singles = new HostLanes(t, 32, options);
  const widened = {
    f16: () => halvesToSingles(singles, value, 0),
    bf16: () => singles.unflushed(shuffleLanes(2, v128.const(0n), value, [0, 8, 1, 9, 2, 10, 3, 11])),
    f32: () => singles.unflushed(value),
  }[from]();
  singles.bailIf(singles.isNaN(widened));
  return from === 'f32' ? t.let(f64x2.promoteLow(widened)) : widened;
}

/** Rounds lanes of twice the width. The results are in the low 64 bits, and the high 64 are zero. */
export function narrowFloats(t: Translation, to: NarrowFloat, value: V128, options: FloatOptions): V128 {
  const wide = new HostLanes(t, to === 'f32' ? 64 : 32, options);
  const a = wide.unflushed(value);
  if (to === 'f32') return doublesToSingles(wide, a);
  return t.let(i16x8.narrowU((to === 'f16' ? singlesToHalves : singlesToBfloats)(wide, a), v128.const(0n)));
}
