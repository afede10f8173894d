import { bf16, type FloatFormat, f16, f32, f64 } from '@lanewise/numerics';

/** An integer's value or a float's bit pattern. It is a bigint if, and only if, it is 64 bits wide. */
export type Element = number | bigint;

export interface ElementType {
  readonly bits: number;
  readonly signed: boolean;
  /** Undefined for an integer. */
  readonly format?: FloatFormat;
}

export interface FloatType extends ElementType {
  readonly bits: 16 | 32 | 64;
  readonly format: FloatFormat;
}

export const signed = (bits: number): ElementType => ({ bits, signed: true });
export const unsigned = (bits: number): ElementType => ({ bits, signed: false });

export const BFLOAT: FloatType = { bits: 16, signed: false, format: bf16 };

/** The binary formats of IEEE 754, by width. */
export const IEEE: Readonly<Record<number, FloatType>> = {
  16: { bits: 16, signed: false, format: f16 },
  32: { bits: 32, signed: false, format: f32 },
  64: { bits: 64, signed: false, format: f64 },
};

export function readElement(view: DataView, offset: number, { bits, signed }: ElementType): Element {
  if (bits === 8) return signed ? view.getInt8(offset) : view.getUint8(offset);
  if (bits === 16) return signed ? view.getInt16(offset, true) : view.getUint16(offset, true);
  if (bits === 32) return signed ? view.getInt32(offset, true) : view.getUint32(offset, true);
  return signed ? view.getBigInt64(offset, true) : view.getBigUint64(offset, true);
}

/** Writes the low `bits` of a value. */
export function writeElement(view: DataView, offset: number, bits: number, value: Element): void {
  if (bits === 8) view.setUint8(offset, Number(value));
  else if (bits === 16) view.setUint16(offset, Number(value), true);
  else if (bits === 32) view.setUint32(offset, Number(value), true);
  else view.setBigUint64(offset, BigInt(value), true);
}
