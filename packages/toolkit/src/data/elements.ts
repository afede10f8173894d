import {
  bf16,
  type FloatBits,
  type FloatFormat,
  f16,
  f32,
  f64,
  type QFormat,
  q7,
  q15,
  q31,
  q32_32,
} from '@lanewise/numerics';
import { LanewiseError } from '../errors.ts';

export const ELEMENT_TYPES = [
  'i8',
  'i16',
  'i32',
  'i64',
  'u8',
  'u16',
  'u32',
  'u64',
  'f16',
  'bf16',
  'f32',
  'f64',
  'q7',
  'q15',
  'q31',
  'q32.32',
] as const;

export type ElementType = (typeof ELEMENT_TYPES)[number];

/** Elements as a guest holds them: little-endian, with the last index changing fastest. */
export interface DataArray {
  readonly bytes: Uint8Array;
  /** Undefined for plain bytes. */
  readonly type?: ElementType;
  /** Undefined for a flat list. */
  readonly shape?: readonly number[];
  /** Each item that `shape` counts is two elements: the real part, then the imaginary one. */
  readonly complex?: boolean;
}

export function isElementType(name: string): name is ElementType {
  return (ELEMENT_TYPES as readonly string[]).includes(name);
}

export function elementBytes(type: ElementType): number {
  return (fixedFormatOf(type)?.bits ?? Number(type.replace(/^\D+/, ''))) / 8;
}

export function itemBytes(type: ElementType, complex = false): number {
  return elementBytes(type) * (complex ? 2 : 1);
}

const FLOAT_FORMATS: Partial<Record<ElementType, FloatFormat>> = { f16, bf16, f32, f64 };

export function floatFormatOf(type: ElementType): FloatFormat | undefined {
  return FLOAT_FORMATS[type];
}

const FIXED_FORMATS: Partial<Record<ElementType, QFormat>> = { q7, q15, q31, 'q32.32': q32_32 };

export function fixedFormatOf(type: ElementType): QFormat | undefined {
  return FIXED_FORMATS[type];
}

export function hasFractions(type: ElementType): boolean {
  return type in FLOAT_FORMATS || type in FIXED_FORMATS;
}

export function isSigned(type: ElementType): boolean {
  return type.startsWith('i') || type in FIXED_FORMATS;
}

export interface IntegerRange {
  readonly min: bigint;
  readonly max: bigint;
}

export function integerRange(type: ElementType): IntegerRange {
  const values = 1n << BigInt(8 * elementBytes(type));
  return isSigned(type) ? { min: -values / 2n, max: values / 2n - 1n } : { min: 0n, max: values - 1n };
}

/** A value that cannot be read, or does not fit. The reader of each format adds the place. */
export class ValueError extends Error {}

export function requireInRange(value: bigint, { min, max }: IntegerRange, type: ElementType): bigint {
  if (value < min || value > max) throw new ValueError(`is outside the range of ${type}, ${min} to ${max}`);
  return value;
}

/** Indexed access to the elements in some bytes: an integer's value, a raw fixed-point value, or a float's bit pattern. */
export class ElementView {
  readonly length: number;
  private readonly view: DataView;
  private readonly size: number;
  private readonly isSigned: boolean;

  constructor(bytes: Uint8Array, type: ElementType) {
    this.size = elementBytes(type);
    if (bytes.length % this.size !== 0) {
      throw new LanewiseError(`${bytes.length} bytes are not a whole number of ${type} elements`);
    }
    this.length = bytes.length / this.size;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.isSigned = isSigned(type);
  }

  /** A `bigint` for 64-bit types, and a `number` for the rest. */
  get(index: number): FloatBits {
    const { view, size, isSigned } = this;
    const offset = index * size;
    if (size === 1) return isSigned ? view.getInt8(offset) : view.getUint8(offset);
    if (size === 2) return isSigned ? view.getInt16(offset, true) : view.getUint16(offset, true);
    if (size === 4) return isSigned ? view.getInt32(offset, true) : view.getUint32(offset, true);
    return isSigned ? view.getBigInt64(offset, true) : view.getBigUint64(offset, true);
  }

  set(index: number, value: number | bigint): void {
    const { view, size } = this;
    const offset = index * size;
    if (size === 1) view.setUint8(offset, Number(value));
    else if (size === 2) view.setUint16(offset, Number(value), true);
    else if (size === 4) view.setUint32(offset, Number(value), true);
    else view.setBigUint64(offset, BigInt(value), true);
  }
}
