import { type V128, v128 } from '@lanewise/toolkit/wasm';
import { binary } from './define.ts';

export type ElementBits = 8 | 16 | 32 | 64;

export const ELEMENT_LETTERS: Readonly<Record<ElementBits, string>> = { 8: 'b', 16: 'h', 32: 's', 64: 'd' };

/** An AdvSIMD arrangement such as `4s`, or a scalar such as `s`, which has one lane. */
export interface Shape {
  readonly name: string;
  readonly bits: ElementBits;
  readonly count: number;
  readonly isScalar: boolean;
  /** The `Q` bit, which scalar encodings have set. */
  readonly Q: 0 | 1;
  /** The two `size` bits. */
  readonly size: string;
  /** The operand for a register field, such as `<Vd>.4s` or `<Sd>`. */
  register(field: string): string;
  /** Bits 31:28 of a data-processing encoding. */
  top(U: number): string;
}

export function vectorShape(bits: ElementBits, Q: 0 | 1): Shape {
  const count = (Q ? 128 : 64) / bits;
  const name = `${count}${ELEMENT_LETTERS[bits]}`;
  const size = binary(Math.log2(bits / 8), 2);
  const register = (field: string): string => `<V${field}>.${name}`;
  return { name, bits, count, isScalar: false, Q, size, register, top: (U) => `0${Q}${U}0` };
}

export function scalarShape(bits: ElementBits): Shape {
  const name = ELEMENT_LETTERS[bits];
  const register = (field: string): string => `<${name.toUpperCase()}${field}>`;
  return { ...vectorShape(bits, 1), name, count: 1, isScalar: true, register, top: (U) => `01${U}1` };
}

/** The 64-bit and 128-bit arrangements of these element sizes. `1d` is left out, as it nearly always is. */
export function vectorShapes(...sizes: ElementBits[]): Shape[] {
  return sizes.flatMap((bits) =>
    bits === 64 ? [vectorShape(64, 1)] : [vectorShape(bits, 0), vectorShape(bits, 1)],
  );
}

export function scalarShapes(...sizes: ElementBits[]): Shape[] {
  return sizes.map(scalarShape);
}

/** Zeroes whatever lies above the shape's lanes. */
export function keepLanes(value: V128, { bits, count }: Shape): V128 {
  return bits * count === 128 ? value : v128.and(value, v128.const((1n << BigInt(bits * count)) - 1n));
}

/** The `Vm.T[index]` of a by-element instruction, and its bits: 21:16 (`L M Rm`) and 11 (`H`). */
export function indexedElement(bits: 16 | 32 | 64): { operand: string; LMRm: string; H: string } {
  const operand = `<Vm>.${ELEMENT_LETTERS[bits]}[<index>]`;
  if (bits === 16) return { operand, LMRm: 'index[1:0] mmmm', H: 'index[2]' };
  if (bits === 32) return { operand, LMRm: 'index[0] mmmmm', H: 'index[1]' };
  return { operand, LMRm: '0 mmmmm', H: 'index[0]' };
}
