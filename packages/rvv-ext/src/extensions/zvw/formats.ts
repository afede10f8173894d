import { countLeadingSignBits, saturateSigned, wrapSigned } from '@lanewise/numerics';
import { clamp } from '@lanewise/numerics/internal';
import { i32x4, repeatedLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { VectorTranslator } from '../v/index.ts';
import { PART_BITS, pack, unpack } from './sc16.ts';
import { packParts } from './simd/complex.ts';
import { laneShifts, roundNegated } from './simd/rounding.ts';
import type { ZvwUnit } from './unit.ts';

/** How an element is kept in memory. */
export interface StoredFormat {
  readonly description: string;
  readonly bytes: 1 | 2;
  /** `stored` is sign-extended. */
  expand(stored: number, unit: ZvwUnit): number;
  compress(element: number, unit: ZvwUnit): number;
  /** `expand`, for lanes of SEW bits. */
  expandLanes(stored: V128, unit: VectorTranslator): V128;
}

export function integerFormat(bytes: 1 | 2): StoredFormat {
  return {
    description: `int${8 * bytes}`,
    bytes,
    expand: (stored) => stored,
    compress: (element, { vector }) => saturateSigned(element, 8 * bytes, vector),
    expandLanes: (stored) => stored,
  };
}

/** A complex number in 16 bits: from the top, a shared exponent, then the imaginary and real mantissas. */
export function compressedComplex(mantissaBits: number): StoredFormat {
  const exponentBits = 16 - 2 * mantissaBits;
  const largestExponent = 2 ** exponentBits - 1;
  const mantissaMask = 2 ** mantissaBits - 1;
  const spareBits = PART_BITS - mantissaBits;
  return {
    description: `CFL ${mantissaBits}/${mantissaBits}/${exponentBits}`,
    bytes: 2,
    expand(stored, unit) {
      const exponent = (stored >> (2 * mantissaBits)) & largestExponent;
      const part = (low: number): number =>
        unit.round(wrapSigned(stored >> low, mantissaBits) << spareBits, exponent);
      return pack(part(0), part(mantissaBits));
    },
    compress(element, unit) {
      const { re, im } = unpack(element);
      const magnitude = clamp(Math.max(Math.abs(re), Math.abs(im)), 0, 2 ** (PART_BITS - 1) - 1);
      const exponent = Math.min(countLeadingSignBits(magnitude, PART_BITS), largestExponent);
      const mantissa = (part: number): number =>
        unit.scale(part << exponent, spareBits, mantissaBits) & mantissaMask;
      return (exponent << (2 * mantissaBits)) | (mantissa(im) << mantissaBits) | mantissa(re);
    },
    expandLanes(stored, unit) {
      const exponents = v128.and(i32x4.shrU(stored, 2 * mantissaBits), repeatedLanes(32, largestExponent));
      const shift = laneShifts(unit, exponents, exponentBits);
      const part = (low: number): V128 => {
        const mantissa = i32x4.shrS(i32x4.shl(stored, 32 - mantissaBits - low), 32 - mantissaBits);
        return i32x4.neg(roundNegated(unit, i32x4.neg(i32x4.shl(mantissa, spareBits)), shift));
      };
      return packParts(part(0), part(mantissaBits));
    },
  };
}
